"""Calibration."""
from typing import TYPE_CHECKING

import numpy as np

from . import _arguments, _frames, _keywords
from ._fits import Fit
from ._interrupts import call_long
from ._library import Arrays, Reply, warn
from ._trained import take_model
from ._types import Table

if TYPE_CHECKING:
    from typing_extensions import Unpack


@_arguments.takes(_keywords.Calibrate)
def calibrate(chain: Table, /, **options: "Unpack[_keywords.Calibrate]") -> Fit:
    """Fits Heston's parameters to an option chain.

    >>> calibrate("chain.csv", exercise="american", fix={"kappa": 2}, pieces=[0.25, 0.5])

    The chain is a path, an open file, a data frame or a dictionary of columns, with prices or implied volatilities.
    Keywords say what it does not, and rates that are missing are implied from put-call parity.

    A bad argument or an unreadable chain raises InvalidInput. Each reason to doubt the fit is also a HestonWarning.
    """
    keywords = _arguments.given(options, _keywords.Calibrate)
    trained, files = take_model(keywords), _arguments.take_files(keywords)
    source, contents = _frames.source(chain)
    settings = _arguments.settings(keywords | source | {"labels": True})
    reply = call_long("heston_calibrate", settings, files | contents, trained)
    fit = Fit(reply.facts, _take_residuals(reply))
    warn(fit.warnings)
    return fit


def _take_residuals(reply: Reply) -> Arrays:
    is_put, *figures, spread, weight, market_american, model_american = reply.numbers
    columns = dict(zip(("strike", "maturity", "market_price", "model_price", "market_vol", "model_vol"), figures))
    has_americans = np.isfinite(market_american).any()
    american = {"market_american_vol": market_american, "model_american_vol": model_american} if has_americans else {}
    mid = np.where(spread > 0, columns["market_price"], np.nan)
    return {"type": np.where(is_put, "put", "call"), **columns,
            "symbol": np.array(reply.facts.pop("symbols")), "expiry": np.array(reply.facts.pop("expiries")),
            "bid": mid - spread / 2, "ask": mid + spread / 2, "weight": weight, **american}
