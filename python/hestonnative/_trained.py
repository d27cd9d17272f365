"""Trained reduced-order models."""
import base64
import os
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arguments, _keywords
from ._interrupts import call_long
from ._library import Handle, Remade, Reply, call, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

_RANGES = ("v0", "kappa", "theta", "sigma", "rho", "rate", "dividend", "maturity", "moneyness")


class TrainedModel:
    """A model for one kind of option in a box of parameters, which price and calibrate take as rom=model."""

    def __init__(self, reply: Reply) -> None:
        contents, facts = base64.b64decode(call("heston_save", subject=reply.made).facts), reply.facts
        self._model = Remade(reply, _open, contents)
        self.type: str = facts["type"]
        self.exercise: str = facts["exercise"]
        self.tolerance: float = facts["tolerance"]
        #: The worst error on rows that training did not see, per unit of strike.
        self.measured_error: float = facts["measured_error"]
        #: The share of the box that it answers itself. The full solver prices the rest.
        self.answered_share: float = facts["answered_share"]
        self.meets_tolerance: bool = facts["meets_tolerance"]
        #: How much faster pricing was with it than without; None for a model that was loaded.
        self.speedup: float | None = facts["speedup"]
        self.ranges: dict[str, tuple[float, float]] = {
            name: (low, high) for name, (low, high) in facts["ranges"].items()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that load and the command line's --rom read."""
        call("heston_save", _arguments.settings({"rom": path}), subject=self._model.handle)

    def __repr__(self) -> str:
        return (f"TrainedModel({self.exercise} {self.type}, tolerance={self.tolerance:g}, "
                f"measured_error={self.measured_error:.2g}, answered_share={self.answered_share:.4g})")


@_arguments.takes(_keywords.Train)
def train(**options: "Unpack[_keywords.Train]") -> TrainedModel:
    """Trains a reduced model for one kind of option in a box of parameters.

    >>> train(type="put", exercise="american", kappa=(1, 3), sigma=(0.3, 0.6), tolerance=2e-4)
    """
    keywords = _arguments.given(options, _keywords.Train)
    ranges = {name: keywords.pop(name) for name in _RANGES if name in keywords}
    settings = _arguments.settings({"range": ranges}) + "\n" + _arguments.settings(keywords)
    model = TrainedModel(call_long("heston_train", settings))
    if not model.meets_tolerance:
        warn([f"the model answers {model.answered_share:.1%} of the box with a worst error of "
              f"{model.measured_error:.1e}; narrow the ranges or loosen the tolerance"])
    return model


def take_model(keywords: dict[str, Any]) -> Handle | None:
    """Takes an open model out of the keywords. A path stays, for the library to read."""
    if not isinstance(keywords.get("rom"), TrainedModel):
        return None
    model: TrainedModel = keywords.pop("rom")
    return model._model.handle


def _open(contents: bytes) -> Reply:
    return call("heston_load", "", {"rom_file": np.frombuffer(contents, "S1")})
