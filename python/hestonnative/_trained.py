"""Trained reduced-order models."""
import os
from typing import Any

from . import _arguments
from ._library import Handle, Reply, call, call_long, warn

_RANGES = ("v0", "kappa", "theta", "sigma", "rho", "rate", "dividend", "maturity", "moneyness")


class TrainedModel:
    """A model for one kind of option in a box of parameters, which price and calibrate take as rom=model."""

    def __init__(self, reply: Reply) -> None:
        self._handle, facts = reply.made, reply.facts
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
        call("heston_save", _arguments.settings({"rom": path}), subject=self._handle)


def train(**keywords: Any) -> TrainedModel:
    """Trains a model. Each range is a keyword of its own, or an entry of range={...}; the others keep their defaults.

    >>> train(type="put", exercise="american", kappa=(1, 3), sigma=(0.3, 0.6), tolerance=2e-4)
    """
    ranges = {name: keywords.pop(name) for name in _RANGES if name in keywords}
    settings = _arguments.settings({"range": ranges}) + "\n" + _arguments.settings(keywords)
    model = TrainedModel(call_long("heston_train", settings))
    if not model.meets_tolerance:
        warn([f"the model answers {model.answered_share:.1%} of the box with a worst error of "
              f"{model.measured_error:.1e}; narrow the ranges or loosen the tolerance"])
    return model


def load(path: str | os.PathLike[str]) -> TrainedModel:
    """Opens a trained model of any version."""
    return TrainedModel(call("heston_load", _arguments.settings({"rom": path})))


def take_model(keywords: dict[str, Any]) -> Handle | None:
    """Takes an open model out of the keywords. A path stays, for the library to read."""
    if not isinstance(keywords.get("rom"), TrainedModel):
        return None
    model: TrainedModel = keywords.pop("rom")
    return model._handle
