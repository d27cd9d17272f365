"""Prices, and the exercise boundary."""
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from . import _arguments, _frames
from ._fits import Fit
from ._interrupts import call_long, call_short
from ._library import Floats, warn
from ._results import Prices
from ._rows import ONE_ROW, Rows, take_rows
from ._trained import TrainedModel, take_model
from ._types import Backend, CurveType, Number, Numbers, Path, Table, Texts, Time, Times
from ._values import library_of


def price(book: Table = None, /, *, type: Texts = None, exercise: Texts = None, spot: Numbers = None,
          strike: Numbers = None, maturity: Times = None, expiry: Times = None, valuation_date: Times = None,
          rate: Numbers = None, dividend: Numbers = None, v0: Numbers = None, kappa: Numbers = None,
          theta: Numbers = None, sigma: Numbers = None, rho: Numbers = None, wing: Numbers = None,
          exercise_times: Times = None, lower_barrier: Numbers = None, upper_barrier: Numbers = None,
          knock: Texts = None, rebate: Numbers = None, barrier_times: Times = None, barrier_start: Times = None,
          barrier_end: Times = None, barrier: Numbers = None, barrier_type: Texts = None, paid: Texts = None,
          average: Texts = None, average_times: Times = None, past_fixings: Numbers = None, strike_time: Times = None,
          autocall_times: Times = None, autocall_level: Numbers = None, coupon: Numbers = None,
          coupon_level: Numbers = None, memory: Texts | bool = None, missed_coupons: Numbers = None,
          jump_rate: Numbers = None, jump_mean: Numbers = None, jump_vol: Numbers = None,
          start_date: Times = None,
          touched: Texts | bool = None, settlement_days: Numbers = None, tenors: Texts = None, holidays: Table = None,
          cash_dividends: Texts = None, leverage: Table = None, curve: Table = None, curve_type: CurveType = None,
          compounding: str | None = None, rate_unit: str | None = None, curve_name: str | None = None,
          points_scale: Number = None, model: Fit | Mapping[str, Any] | Path | None = None, tolerance: Number = None,
          greeks: bool | None = None, risk: bool | None = None, sensitivities: Sequence[str] | str | None = None,
          method: Literal["auto", "pde", "fourier", "rom"] | None = None, rom: TrainedModel | Path | None = None,
          maturity_unit: str | None = None, strike_scale: Number = None, price_unit: str | None = None,
          delta_type: str | None = None, atm: str | None = None, butterfly: str | None = None,
          column: Mapping[str, str | int] | str | None = None, range: str | None = None,
          map: Mapping[str, Mapping[Any, Any]] | str | None = None, skip_unreadable: bool | None = None,
          encoding: str | None = None, sheet: str | None = None, decimal: Literal["point", "comma"] | None = None,
          date_order: Literal["dmy", "mdy"] | None = None, backend: Backend = None, lapack: str | None = None,
          threads: int | None = None, **other: Any) -> Prices:
    """Prices the contracts that the keywords give, broadcast against each other, or the rows of a book.

    >>> price(type="put", exercise="american", spot=100, strike=[90, 100], maturity=1, model=fit, risk=True)

    A bad argument raises ValueError. A bad row gets the status "error", and the others are still priced.

    Parameters
    ----------
    book
        A path, an open file, a data frame or a dictionary of columns. Keywords fill in what it lacks.
    type, exercise
        "call", "put", "digital-call", "digital-put", "asset-call", "asset-put", "butterfly", "one-touch", "no-touch" or
        "autocall"; and "european", "american" or "bermudan".
    spot, strike, wing
        The last is a butterfly's distance to its outer strikes.
    maturity, expiry, valuation_date
        Years, a tenor such as "3m" or a timedelta; or two dates, which are counted Actual/365.
    rate, dividend, curve
        Continuously compounded, and 0 by default. A curve is a table, or a rate for each maturity.
    curve_type, compounding, rate_unit, curve_name, points_scale
        How to read a curve, where it does not say.
    cash_dividends
        (time, amount) pairs for all rows, or a list of those for each.
    v0, kappa, theta, sigma, rho
        Heston's parameters. A dictionary of until: value makes any but v0 change over time.
    model, leverage
        A fit, its dictionary or its file, which also brings its market; and a table of maturity, spot and leverage.
    exercise_times, barrier_times
        One schedule for all rows, or a list of lists with one for each; or a rule such as "weekly".
    start_date
        The day on which the trade began, after which the dates of a rule lie.
    touched, settlement_days, tenors, holidays
        Whether the barrier was hit before today; the business days to payment; "calendar" for calendar months; and
        the weekdays that are closed.
    lower_barrier, upper_barrier, knock, rebate, barrier_start, barrier_end, paid
        knock is "out" or "in". The two times make a window. A one-touch is paid at the "hit" or at "expiry".
    barrier, barrier_type
        One barrier in other words, with a type such as "down-and-out".
    average, average_times, past_fixings
        An Asian's "arithmetic" or "geometric" mean, its fixings to come, and the spots that are fixed already.
    strike_time
        When a forward start's strike is set, to strike times the spot.
    autocall_times, autocall_level, coupon, coupon_level, memory, missed_coupons
        A note's terms. A list of levels has one for each date; give a list of lists for each row's own.
    jump_rate, jump_mean, jump_vol
        Bates's jumps: how many a year, and the mean and the deviation of the logarithm of their factor.
    tolerance
        The error allowed per unit of strike; 1e-5 by default.
    greeks, risk, sensitivities
        Add the Greeks; or those and the sensitivity to every parameter; or only the columns that you name.
    method, rom
        The way to price, and a trained model or its path.
    maturity_unit, column, range, map, encoding, sheet, decimal, date_order
        How to read a book, where it does not say. A map such as {"type": {"CAL": "call"}} says what texts mean.
    strike_scale, price_unit, delta_type, atm, butterfly, skip_unreadable
        How to read a book that is a chain, as for calibrate.
    backend, lapack, threads
        The numerical libraries, and the most threads to use.
    """
    keywords = _arguments.given(locals(), "book")
    if _arguments.are_plain(keywords):
        trained, files, rows = None, {}, ONE_ROW
    else:
        trained, files, rows = take_model(keywords), _arguments.take_files(keywords), take_rows(keywords)
    if book is None:
        reply = call_short("heston_price", _arguments.settings(keywords), rows.arrays | files, trained)
    else:
        source, contents = _frames.source(book)
        arrays = rows.arrays | files | contents
        reply = call_long("heston_price", _arguments.settings(keywords | source), arrays, trained)
        has_labels = hasattr(book, "iloc") and len(book) == reply.numbers.shape[1]
        rows = Rows({}, (-1,), library_of(book), book.index if has_labels else None)
    if reply.facts:
        warn(reply.facts["warnings"])
    if "sensitivities" not in keywords:
        return Prices(reply, rows)
    asked = {name: keywords.get(name) for name in ("greeks", "risk", "sensitivities")}
    return Prices(reply, rows, _arguments.settings(asked))


def exercise_boundary(*, type: str | None = None, exercise: str | None = None, spot: Number = None,
                      strike: Number = None, maturity: Time = None, expiry: Time = None, valuation_date: Time = None,
                      rate: Number = None, dividend: Number = None, v0: Number = None, kappa: Numbers = None,
                      theta: Numbers = None, sigma: Numbers = None, rho: Numbers = None, wing: Number = None,
                      exercise_times: Times = None, lower_barrier: Number = None, upper_barrier: Number = None,
                      knock: str | None = None, rebate: Number = None, barrier_times: Times = None,
                      barrier_start: Time = None, barrier_end: Time = None, barrier: Number = None,
                      barrier_type: str | None = None, paid: str | None = None, cash_dividends: Texts = None,
                      leverage: Table = None, curve: Table = None, curve_type: CurveType = None,
                      compounding: str | None = None, rate_unit: str | None = None, curve_name: str | None = None,
                      points_scale: Number = None,
                      model: Fit | Mapping[str, Any] | Path | None = None, tolerance: Number = None,
                      backend: Backend = None, lapack: str | None = None, threads: int | None = None,
                      **other: Any) -> dict[str, Floats]:
    """The time, variance and spot of points at which one American or Bermudan is exercised. It is for plotting.

    The keywords are those of price, with one value each.
    """
    keywords = _arguments.given(dict.fromkeys(price.__annotations__) | locals())
    files = _arguments.take_files(keywords)
    numbers = call_long("heston_boundary", _arguments.settings(keywords), files).numbers
    return dict(zip(("time", "variance", "spot"), numbers))
