"""Prices, and the exercise boundary."""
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


class _Column:
    def __init__(self, index: int, keyword: str = "") -> None:
        self._index, self._keyword = index, keyword

    def __get__(self, prices: "Prices", owner: Any = None) -> Floats:
        if prices is None:
            return self
        if self._index >= len(prices._numbers):
            raise AttributeError(f"this needs {self._keyword}=True")
        column: Floats = prices._numbers[self._index]
        return column


class Prices:
    """Arrays in the shape of the arguments, named as the command line's columns are.

    Check the status of each row. A value that the command line leaves empty, such as the price of an error, is NaN.
    """

    price = _Column(0)
    error_estimate = _Column(1)
    delta = _Column(4, "greeks")
    gamma = _Column(5, "greeks")
    vega = _Column(6, "greeks")
    time_decay = _Column(7, "greeks")
    implied_vol = _Column(8, "greeks")
    d_v0 = _Column(9, "risk")
    d_kappa = _Column(10, "risk")
    d_theta = _Column(11, "risk")
    d_sigma = _Column(12, "risk")
    d_rho = _Column(13, "risk")
    d_rate = _Column(14, "risk")
    d_dividend = _Column(15, "risk")
    vanna = _Column(16, "risk")
    volga = _Column(17, "risk")
    american_vol = _Column(18, "risk")

    def __init__(self, reply: Reply, shape: tuple[int, ...]) -> None:
        self._numbers = reply.numbers.reshape((len(reply.numbers), *shape))
        self._facts: Mapping[str, Any] = reply.facts or {}

    @property
    def status(self) -> NDArray[np.str_]:
        """"ok" if the price is believed to be within the tolerance; otherwise "inexact" or "error"."""
        return _STATUSES.take(self._numbers[2].astype(int))  # type: ignore[no-any-return]

    @property
    def method(self) -> NDArray[np.str_]:
        """"pde", "fourier" or "rom"; empty for an error."""
        return _METHODS.take(self._numbers[3].astype(int))  # type: ignore[no-any-return]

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
