"""Prices, and the exercise boundary."""
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments
from ._fits import Fit
from ._library import Floats, Reply, as_keywords, call, call_long, warn
from ._trained import take_model

# So few rows are priced soon enough for Ctrl-C, and a thread would take as long to start.
_MOST_ROWS_INLINE = 16

_STATUSES = np.array(["error", "inexact", "ok"])
_METHODS = np.array(["", "pde", "fourier", "rom"])


@functools.cache
def _places() -> dict[str, int]:
    """Where the library puts each column."""
    return {name: place for place, name in enumerate(call("heston_columns", "risk=true").facts)}


class _Column:
    """The column that has the attribute's name, and the keyword that asks for it."""

    def __init__(self, keyword: str = "") -> None:
        self._keyword, self._name = keyword, ""

    def __set_name__(self, owner: Any, name: str) -> None:
        self._name = name

    def __get__(self, prices: "Prices", owner: Any = None) -> Floats:
        if prices is None:
            return self
        if _places()[self._name] >= len(prices._numbers):
            raise AttributeError(f"this needs {self._keyword}=True")
        column: Floats = prices._numbers[_places()[self._name]]
        return column


class Prices:
    """Arrays in the shape of the arguments, named as the command line's columns are.

    Check the status of each row. A value that the command line leaves empty, such as the price of an error, is NaN.
    """

    price = _Column()
    error_estimate = _Column()
    delta = _Column("greeks")
    gamma = _Column("greeks")
    vega = _Column("greeks")
    time_decay = _Column("greeks")
    implied_vol = _Column("greeks")
    d_v0 = _Column("risk")
    d_kappa = _Column("risk")
    d_theta = _Column("risk")
    d_sigma = _Column("risk")
    d_rho = _Column("risk")
    d_rate = _Column("risk")
    d_dividend = _Column("risk")
    vanna = _Column("risk")
    volga = _Column("risk")
    american_vol = _Column("risk")

    def __init__(self, reply: Reply, shape: tuple[int, ...]) -> None:
        self._numbers = reply.numbers.reshape((len(reply.numbers), *shape))
        self._facts: Mapping[str, Any] = reply.facts or {}

    @property
    def status(self) -> NDArray[np.str_]:
        """"ok" if the price is believed to be within the tolerance; otherwise "inexact" or "error"."""
        return _STATUSES.take(self._numbers[_places()["status"]].astype(int))  # type: ignore[no-any-return]

    @property
    def method(self) -> NDArray[np.str_]:
        """"pde", "fourier" or "rom"; empty for an error."""
        return _METHODS.take(self._numbers[_places()["method"]].astype(int))  # type: ignore[no-any-return]

    @property
    def message(self) -> NDArray[np.object_]:
        """Why a row is not ok, or what was assumed for it; otherwise empty."""
        messages = np.full(self._numbers.shape[1:], "", object)
        for row, message in self._facts.get("messages", {}).items():
            messages.flat[int(row)] = as_keywords(message)
        return messages[()]

    @property
    def notes(self) -> list[str]:
        """Which column of a book or a curve became what."""
        return [as_keywords(note) for note in self._facts.get("notes", [])]

    def __repr__(self) -> str:
        return f"Prices(price={self.price}, status={self.status})"


def price(book: Any = None, /, **keywords: Any) -> Prices:
    """Prices the contracts that the keywords give, broadcast against each other, or the rows of a file or a DataFrame.

    >>> price(type="put", exercise="american", spot=100, strike=[90, 100], maturity=1, model=fit, risk=True)

    model is a Fit or the path of model.json, and rom is a TrainedModel or its path. A list of exercise_times or
    barrier_times, or of (time, amount) pairs for cash_dividends, is one schedule for all rows. A dictionary of
    until: value makes kappa, theta, sigma or rho change over time.

    A bad argument raises ValueError. A bad row gets the status "error", and the others are still priced.
    """
    trained = take_model(keywords)
    source, contents = ({}, {}) if book is None else _arguments.table(book)
    settings, arrays, shape = _arguments.split(_with_fit(keywords) | source)
    is_short = book is None and all(values.size <= _MOST_ROWS_INLINE for values in arrays.values())
    request = "heston_price", settings, arrays | contents, trained
    reply = call(*request) if is_short else call_long(*request)
    if reply.facts:
        warn(reply.facts["warnings"])
    return Prices(reply, shape if book is None else (-1,))


def exercise_boundary(**keywords: Any) -> dict[str, Floats]:
    """The time, variance and spot of points at which one American or Bermudan is exercised. It is for plotting."""
    numbers = call("heston_boundary", _arguments.settings(_with_fit(keywords))).numbers
    return dict(zip(("time", "variance", "spot"), numbers))


def _with_fit(keywords: dict[str, Any]) -> dict[str, Any]:
    model = keywords.get("model")
    return keywords | {"model": model._model_text} if isinstance(model, Fit) else keywords
