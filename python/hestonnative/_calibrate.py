"""Calibration."""
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from . import _arguments, _frames
from ._fits import Fit
from ._interrupts import call_long
from ._library import Arrays, Reply, warn
from ._trained import TrainedModel, take_model
from ._types import Backend, CurveType, Number, Path, Table, Texts, Time, Times


def calibrate(chain: Table, /, *, exercise: str | None = None, type: str | None = None, spot: Number = None,
              valuation_date: Time = None, expiry: Time = None, maturity: Time = None, rate: Number = None,
              dividend: Number = None, curve: Table = None, curve_type: CurveType = None,
              compounding: str | None = None, rate_unit: str | None = None, curve_name: str | None = None,
              points_scale: Number = None, cash_dividends: Texts = None,
              fix: Mapping[str, Number] | str | None = None, start: Mapping[str, Number] | str | None = None,
              prior: Fit | Mapping[str, Any] | Path | None = None, weights: str | None = None, pieces: Times = None,
              feller: bool | None = None, leverage: bool | None = None, mixing: Number = None,
              tolerance: Number = None, rom: TrainedModel | Path | None = None, min_maturity: Time = None,
              max_maturity: Time = None, min_moneyness: Number = None, max_moneyness: Number = None,
              delta_type: str | None = None, atm: str | None = None, butterfly: str | None = None,
              price_unit: str | None = None, maturity_unit: str | None = None, strike_scale: Number = None,
              column: Mapping[str, str | int] | str | None = None, range: str | None = None,
              map: Mapping[str, Mapping[Any, Any]] | str | None = None, skip_unreadable: bool | None = None,
              encoding: str | None = None, sheet: str | None = None,
              decimal: Literal["point", "comma"] | None = None,
              date_order: Literal["dmy", "mdy"] | None = None, backend: Backend = None, lapack: str | None = None,
              threads: int | None = None, tenors: str | None = None, jumps: bool | None = None,
              **other: Any) -> Fit:
    """Fits Heston's parameters to an option chain.

    >>> calibrate("chain.csv", exercise="american", fix={"kappa": 2}, pieces=[0.25, 0.5])

    A bad argument or an unreadable chain raises ValueError. Each reason to doubt the fit is also a HestonWarning.

    Parameters
    ----------
    chain
        A path, an open file, a data frame or a dictionary of columns, with prices or implied volatilities.
    exercise, type, spot, valuation_date, expiry, maturity, rate, dividend, curve, cash_dividends
        What the chain does not say, as for price. Rates that are missing are implied from put-call parity.
    curve_type, compounding, rate_unit, curve_name, points_scale
        How to read the curve, where it does not say.
    fix, start, prior
        Parameters to hold, parameters to start from, and an earlier fit to stay near where the quotes say little.
    weights
        "equal", "spread", or the name of a column.
    pieces, feller
        The times at which the parameters may change, and whether to impose 2 kappa theta >= sigma squared.
    jumps
        Also fit Bates's jump_rate, jump_mean and jump_vol.
    leverage, mixing

        Also fit a local leverage, after multiplying sigma by a mixing from 0 to 1.
    tolerance, rom
        The accuracy of American or leveraged model prices, and a trained model to speed an American fit up.
    min_maturity, max_maturity, min_moneyness, max_moneyness
        Which quotes to keep. Moneyness is the spot over the strike.
    delta_type, atm, butterfly
        The conventions of quotes by delta.
    price_unit, maturity_unit, tenors, strike_scale, column, range, map, encoding, sheet, decimal, date_order

        How to read the chain, where it does not say. A map such as {"type": {"CAL": "call"}} says what texts mean.
    skip_unreadable
        Go on even if most of the chain, or all of one side, cannot be read.
    backend, lapack, threads
        The numerical libraries, and the most threads to use.
    """
    keywords = _arguments.given(locals(), "chain")
    trained, files = take_model(keywords), _arguments.take_files(keywords)
    source, contents = _frames.source(chain)
    settings = _arguments.settings(keywords | source | {"labels": True})
    reply = call_long("heston_calibrate", settings, files | contents, trained)
    fit = Fit(reply.facts, _take_residuals(reply))
    warn(fit.warnings)
    return fit


def _take_residuals(reply: Reply) -> Arrays:
    is_put, *figures, spread, weight = reply.numbers
    columns = dict(zip(("strike", "maturity", "market_price", "model_price", "market_vol", "model_vol"), figures))
    mid = np.where(spread > 0, columns["market_price"], np.nan)
    return {"type": np.where(is_put, "put", "call"), **columns,
            "symbol": np.array(reply.facts.pop("symbols")), "expiry": np.array(reply.facts.pop("expiries")),
            "bid": mid - spread / 2, "ask": mid + spread / 2, "weight": weight}
