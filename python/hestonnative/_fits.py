"""Calibration."""
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments
from ._library import Reply, as_keywords, call_long, warn
from ._trained import take_model

_PARAMETERS = ("v0", "kappa", "theta", "sigma", "rho")
_OF_MODEL = ("version", "pieces", "market", "leverage", *_PARAMETERS)


class Fit:
    """A fitted model, which price takes as model=fit. With pieces, kappa, theta, sigma and rho are the first's."""

    def __init__(self, reply: Reply) -> None:
        facts = self._facts = reply.facts
        self._model_text = json.dumps({key: facts[key] for key in _OF_MODEL if key in facts})
        #: The spot, valuation_date, curve and cash_dividends that serve the rows which have none of their own.
        self.market: dict[str, Any] = facts["market"]
        #: The start, kappa, theta, sigma and rho of each piece; empty for a constant model.
        self.pieces: list[dict[str, float]] = facts.get("pieces", [])
        first = self.pieces[0] if self.pieces else facts
        self.v0: float = facts["v0"]
        self.kappa: float = first["kappa"]
        self.theta: float = first["theta"]
        self.sigma: float = first["sigma"]
        self.rho: float = first["rho"]
        self.rmse_vol_points: float = facts["rmse_vol_points"]
        #: The share of the quotes that are priced between bid and ask; None if the chain has no spreads.
        self.inside_spread: float | None = facts["inside_spread"]
        #: The maturity, spots and values of each period of a fit with leverage=True; otherwise empty.
        self.leverage: list[dict[str, Any]] = facts.get("leverage", [])
        self.quotes_used: int = facts["quotes_used"]
        #: How many quotes were left out, by reason.
        self.quotes_skipped: dict[str, int] = facts["quotes_skipped"]
        #: None for a parameter that was fixed, or that the quotes do not determine.
        self.standard_errors: dict[str, float | None] = facts["standard_errors"]
        #: The reasons not to trust the fit.
        self.warnings: list[str] = [as_keywords(text) for text in facts["warnings"]]
        #: How the file was understood.
        self.notes: list[str] = [as_keywords(text) for text in facts["notes"]]
        names = ("strike", "maturity", "market_price", "model_price", "market_vol", "model_vol")
        #: A column for each of type, strike, maturity, market_price, model_price, market_vol and model_vol.
        self.residuals: dict[str, NDArray[Any]] = {
            "type": np.where(reply.numbers[0] == 0, "call", "put"), **dict(zip(names, reply.numbers[1:]))}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes model.json, which price takes as model=path and the command line as --model."""
        Path(path).write_text(json.dumps(self._facts, indent=2) + "\n", encoding="utf-8")

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={getattr(self, name):.5g}" for name in (*_PARAMETERS, "rmse_vol_points"))
        return f"Fit({values})"


def calibrate(chain: Any, /, **keywords: Any) -> Fit:
    """Fits Heston's parameters to an option chain, which is a path, an open file or a DataFrame.

    >>> calibrate("chain.csv", exercise="american", fix={"kappa": 2}, pieces=[0.25, 0.5])

    A bad argument or an unreadable chain raises ValueError. Each reason to doubt the fit is also a HestonWarning.
    """
    trained = take_model(keywords)
    if isinstance(keywords.get("prior"), Fit):
        keywords["prior"] = keywords["prior"]._model_text
    source, contents = _arguments.table(chain)
    fit = Fit(call_long("heston_calibrate", _arguments.settings(keywords | source), contents, trained))
    warn(fit.warnings)
    return fit
