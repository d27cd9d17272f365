"""What price gives."""
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frames
from ._library import Floats, Reply, call
from ._rows import Rows
from ._types import Frames

_STATUSES = np.array(["error", "inexact", "ok"])
_METHODS = np.array(["", "pde", "fourier", "rom", "simulation"])


@functools.cache
def _places(asked: str) -> dict[str, int]:
    """Where the library puts each column, given the settings that ask for sensitivities."""
    return {name: place for place, name in enumerate(call("heston_columns", asked).facts)}


class _Column:
    """The column that has the attribute's name, and the keyword that asks for it if it need not be named."""

    def __init__(self, keyword: str = "") -> None:
        self._keyword, self._name = keyword, ""

    def __set_name__(self, owner: Any, name: str) -> None:
        self._name = name

    def __get__(self, prices: "Prices", owner: Any = None) -> Floats:
        if prices is None:
            return self
        if _places(prices._asked).get(self._name, len(prices._numbers)) >= len(prices._numbers):
            remedy = f"{self._keyword}=True" if self._keyword else f'sensitivities="{self._name}"'
            raise AttributeError(f"this needs {remedy}")
        column: Floats = prices._numbers[_places(prices._asked)[self._name]]
        return column


class Prices:
    """Arrays in the shape of the arguments, named as the command line's columns are.

    Check the status of each row. A value that the command line leaves empty, such as the price of an error, is NaN.
    """

    _asked = "risk=true"  # unless sensitivities were named, the columns are the first of these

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
    d_jump_rate = _Column()
    d_jump_mean = _Column()
    d_jump_vol = _Column()
    d_rate = _Column("risk")
    d_dividend = _Column("risk")
    vanna = _Column("risk")
    volga = _Column("risk")
    american_vol = _Column("risk")

    def __init__(self, reply: Reply, rows: Rows, asked: str | None = None) -> None:
        if asked is not None:
            self._asked = asked
        self._numbers = reply.numbers.reshape((len(reply.numbers), *rows.shape))
        self._library, self._labels = rows.library, rows.labels
        self._facts: Mapping[str, Any] = reply.facts or {}

    @property
    def status(self) -> NDArray[np.str_]:
        """"ok" if the price is believed to be within the tolerance; otherwise "inexact" or "error"."""
        return _STATUSES.take(self._numbers[_places("")["status"]].astype(int))  # type: ignore[no-any-return]

    @property
    def method(self) -> NDArray[np.str_]:
        """"pde", "fourier", "rom" or "simulation"; empty for an error."""
        return _METHODS.take(self._numbers[_places("")["method"]].astype(int))  # type: ignore[no-any-return]

    @property
    def message(self) -> NDArray[np.object_]:
        """Why a row is not ok, or what was assumed for it; otherwise empty."""
        messages = np.full(self._numbers.shape[1:], "", object)
        for row, message in self._facts.get("messages", {}).items():
            messages.flat[int(row)] = message
        return messages[()]

    @property
    def notes(self) -> list[str]:
        """Which column of a book or a curve became what."""
        return list(self._facts.get("notes", []))

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Every column that was asked for, under its name."""
        names = [*list(_places(self._asked))[:len(self._numbers)], "message"]
        return {name: getattr(self, name) for name in names}

    def to_frame(self, library: Frames = None) -> Any:
        """The same as a frame of the input's library, with its index. An array of more dimensions is flattened."""
        columns = {name: np.ravel(np.asarray(values, object if name == "message" else None))
                   for name, values in self.to_dict().items()}
        return _frames.frame(columns, library or self._library, self._labels)

    def __repr__(self) -> str:
        def line(name: str, values: NDArray[Any]) -> str:
            listed = np.array2string(np.asarray(values), 120, precision=6, threshold=8, prefix=" " * 16)
            return f"{name:>14}: {listed}"

        statuses, counts = np.unique(self.status, return_counts=True)
        summary = ", ".join(f"{count} {status}" for status, count in zip(statuses, counts))
        shown = [line(name, values) for name, values in self.to_dict().items()
                 if name != "message" or "messages" in self._facts and self._facts["messages"]]
        return "\n".join([f"Prices(shape={self._numbers.shape[1:]}, {summary or 'empty'})", *shown])
