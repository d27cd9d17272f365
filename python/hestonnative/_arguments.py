"""Turns Python values into the library's settings and arrays. The library reads and checks them."""
import datetime
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

# A list given for one of these is a single schedule, and not a value for each row.
_SCHEDULES = {"exercise_times", "barrier_times", "cash_dividends", "pieces"}

# These are dictionaries of named values.
_NAMED = {"column", "fix", "start", "range"}

_PLAIN = {float, int, bool}


def text(value: Any) -> str:
    """A value as a cell of a book. Lists are separated by spaces, and pairs by a colon."""
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, bytes):
        return value.decode()
    if _is_missing(value):
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return f"{np.timedelta64(value) / np.timedelta64(1, 'D')}d"
    if isinstance(value, Mapping):
        return text(list(value.items()))
    if isinstance(value, (list, tuple, range)) or np.ndim(value) > 0:
        return " ".join(text(item).replace(" ", ":" if _is_list(item) else "T") for item in value)
    return str(value.item() if isinstance(value, np.generic) else value)


def settings(keywords: Mapping[str, Any]) -> str:
    """One NAME=VALUE line for each keyword that is not None."""
    return "\n".join([f"{name}={value}" if type(value) in _PLAIN else _line(name, value)
                      for name, value in keywords.items() if value is not None])


def split(keywords: Mapping[str, Any]) -> tuple[str, Arrays, tuple[int, ...]]:
    """The settings that all rows share, the arrays broadcast against each other, and the shape of those."""
    varying = {name: _cells(name, value) for name, value in keywords.items()
               if type(value) not in _PLAIN and _varies(name, value)}
    if not varying:
        return settings(keywords), {}, ()
    try:
        shape = np.broadcast_shapes(*(values.shape for values in varying.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in varying.items())
        raise ValueError(f"the shapes do not broadcast together: {shapes}") from None
    arrays = {name: np.ascontiguousarray(values if values.shape == shape else np.broadcast_to(values, shape))
              for name, values in varying.items()}
    return settings({name: value for name, value in keywords.items() if name not in varying}), arrays, shape


def table(source: Any) -> tuple[dict[str, Any], Arrays]:
    """The setting or the array that gives the library a file, an open file or a data frame."""
    if isinstance(source, (str, os.PathLike)):
        return {"file": source}, {}
    if hasattr(source, "to_csv"):
        # Row numbers say nothing, but the index of a matrix holds its strikes or maturities.
        is_matrix = not any(isinstance(label, str) for label in source.columns)
        contents = source.to_csv(index=is_matrix or any(source.index.names) or source.index.dtype.kind not in "iu")
    elif hasattr(source, "read"):
        contents = source.read()
    else:
        raise ValueError(f"a table must be a path, an open file or a DataFrame, not {type(source).__name__}")
    return {}, {"file": np.frombuffer(contents.encode() if isinstance(contents, str) else contents, "S1")}


def _line(name: str, value: Any) -> str:
    if name in _NAMED and isinstance(value, Mapping):
        return "\n".join(_line(name, f"{key}={text([item] if _is_list(item) else item)}")
                         for key, item in value.items())
    return f"{name}={text(value) or ('nan' if _is_missing(value) else '')}".replace("\n", " ")


def _is_missing(value: Any) -> bool:
    return value is None or (not _is_list(value) and str(value) in ("nan", "NaT", "<NA>"))


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or getattr(value, "ndim", 0) > 0


def _varies(name: str, value: Any) -> bool:
    """Whether a value has an entry for each row. Schedules do if they are a data frame's column, or lists of lists."""
    if not _is_list(value):
        return False
    if name not in _SCHEDULES or hasattr(value, "iloc"):
        return True
    if name == "cash_dividends":
        return not all(_is_list(pair) and len(pair) == 2 and not _is_list(pair[0]) for pair in value)
    is_text_array = isinstance(value, np.ndarray) and value.dtype.kind in "OSU"
    return is_text_array or any(_is_list(time) or not text(time) or _has_several(time) for time in value)


def _has_several(times: Any) -> bool:
    """Whether a text lists several times. The time of day after a date is no second one."""
    return isinstance(times, str) and sum(":" not in word or "T" in word for word in times.split()) > 1


def _cells(name: str, value: Any) -> NDArray[Any]:
    """Doubles where all entries are numbers, and else UTF-8 texts."""
    if name in _SCHEDULES:
        return np.array([text(schedule).encode() for schedule in value], "S")
    values = np.asarray(value)
    if values.dtype.kind in "iuf":
        return values.astype(np.float64, copy=False)
    if values.dtype.kind == "U":
        # NumPy keeps four bytes for a character, and its own conversion is slower than pricing a row.
        letters = np.ascontiguousarray(values, values.dtype.newbyteorder("=")).view(np.uint32)
        if letters.max(initial=0) < 128:
            return letters.astype(np.uint8).view(f"S{values.itemsize // 4}")
    # A rate that is missing stays visible, so that it is an error and does not become the default.
    missing = "nan" if name in ("rate", "dividend") else ""
    return np.array([(text(item) or missing).encode() for item in values.flat], "S").reshape(values.shape)
