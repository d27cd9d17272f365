"""A fitted model."""
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frames
from ._types import Frames

_PARAMETERS = ("v0", "kappa", "theta", "sigma", "rho")
_JUMPS = ("jump_rate", "jump_mean", "jump_vol")


class Fit:
    """A fitted model, which price takes as model=fit. With pieces, kappa, theta, sigma and rho are the first's.

    Each key of model.json is an attribute. What a file that was loaded does not say is None or empty.
    """

    def __init__(self, facts: dict[str, Any], residuals: dict[str, NDArray[Any]]) -> None:
        self._facts = facts
        self._contents = json.dumps(facts).encode()
        self.format: str = facts["format"]
        self.version: int = facts["version"]
        #: The spot, valuation_date, curve and cash_dividends that serve the rows which have none of their own.
        self.market: dict[str, Any] | None = facts["market"]
        #: A column for each of the maturity, rate and dividend of that curve, as price takes it with curve=fit.rates.
        self.rates: dict[str, NDArray[np.float64]] = {
            name: np.array([pillar[name] for pillar in self.market["curve"]] if self.market else [], float)
            for name in ("maturity", "rate", "dividend")}
        #: The start, kappa, theta, sigma and rho of each piece; empty for a constant model.
        self.pieces: list[dict[str, float]] = facts.get("pieces", [])
        first = self.pieces[0] if self.pieces else facts
        self.v0: float = facts["v0"]
        self.kappa: float = first["kappa"]
        self.theta: float = first["theta"]
        self.sigma: float = first["sigma"]
        self.rho: float = first["rho"]
        #: None unless it was fitted with jumps=True.
        self.jump_rate: float | None = facts.get("jump_rate")
        self.jump_mean: float | None = facts.get("jump_mean")
        self.jump_vol: float | None = facts.get("jump_vol")
        self.rmse_vol_points: float | None = facts.get("rmse_vol_points")
        #: The share of the quotes that are priced between bid and ask; None if the chain has no spreads.
        self.inside_spread: float | None = facts.get("inside_spread")
        #: The maturity, spots and values of each period of a fit with leverage=True; otherwise empty.
        self.leverage: list[dict[str, Any]] = facts.get("leverage", [])
        self.quotes_used: int | None = facts.get("quotes_used")
        #: How many quotes were left out, by reason.
        self.quotes_skipped: dict[str, int] = facts.get("quotes_skipped", {})
        #: None for a parameter that was fixed, or that the quotes do not determine.
        self.standard_errors: dict[str, float | None] = facts.get("standard_errors", {})
        #: The names of the parameters that were held.
        self.fixed: list[str] = facts.get("fixed", [])
        #: The reasons not to trust the fit.
        self.warnings: list[str] = list(facts.get("warnings", []))
        #: How the file was understood.
        self.notes: list[str] = list(facts.get("notes", []))
        #: The quotes and options with which risk fits the model again.
        self.fit_inputs: dict[str, Any] | None = facts.get("fit_inputs")
        #: A column for each figure of each quote. model.json does not keep them, so a loaded fit has none.
        self.residuals = residuals

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes model.json, which load opens, price takes as model=path and the command line as --model."""
        Path(path).write_text(json.dumps(self._facts, indent=2) + "\n", encoding="utf-8")

    def to_dict(self) -> dict[str, Any]:
        """A copy of the contents of model.json."""
        return dict(json.loads(self._contents))

    def to_frame(self, library: Frames = None) -> Any:
        """The residuals, with a row for each quote."""
        return _frames.frame(self.residuals, library)

    def __repr__(self) -> str:
        figures = [f"{name}={value:.5g}"
                   for name in (*_PARAMETERS, *_JUMPS, "rmse_vol_points", "inside_spread", "quotes_used")
                   if isinstance(value := getattr(self, name), (int, float))]
        parts = [f"{name}=<{len(periods)} periods>" for name in ("pieces", "leverage")
                 if (periods := getattr(self, name))]
        return f"Fit({', '.join(figures + parts)})"
