"""Works out which of price's keywords have a value for each row, and broadcasts those against each other."""
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import PLAIN
from ._library import Arrays
from ._values import as_array, entries, is_collection, library_of, moments, text

_SCHEDULES = {"exercise_times", "barrier_times", "cash_dividends", "average_times", "past_fixings", "autocall_times",
              "autocall_level", "coupon_level", "reset_times"}
_FOR_ALL_ROWS = {"sensitivities", "where", "ignore", "column", "map"}
_LEVELS = {"autocall_level", "coupon_level"}
_PIECEWISE = {"kappa", "theta", "sigma", "rho"}


class Rows(NamedTuple):
    """The columns, their shape, and the library and index of the data frame that they came from, if any."""

    arrays: Arrays
    shape: tuple[int, ...]
    library: str = ""
    labels: Any = None


ONE_ROW = Rows({}, ())


def take_rows(keywords: dict[str, Any]) -> Rows:
    """Takes out the keywords that vary by row. The others stay, and serve all rows."""
    collections = {name: value for name, value in keywords.items()
                   if type(value) not in PLAIN and name not in _FOR_ALL_ROWS and is_collection(value)}
    if not collections:
        return ONE_ROW
    varying = {name: _cells(name, value) for name, value in collections.items() if name not in _SCHEDULES}
    shape = _broadcast(varying)
    for name in _SCHEDULES.intersection(collections):
        items = keywords[name] = entries(name, collections[name])
        if _varies(name, collections[name], items, shape):
            varying[name] = np.array([text(name, schedule).encode() for schedule in items], "S")
        shape = _broadcast(varying)
    for name in varying:
        del keywords[name]
    arrays = {name: np.ascontiguousarray(values if values.shape == shape else np.broadcast_to(values, shape))
              for name, values in varying.items()}
    return Rows(arrays, shape, *_origin({name: collections[name] for name in varying}, shape))


def _broadcast(arrays: Arrays) -> tuple[int, ...]:
    shapes = {values.shape for values in arrays.values()}
    try:
        return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise ValueError(f"the shapes do not broadcast together: {listed}") from None


def _origin(columns: dict[str, Any], shape: tuple[int, ...]) -> tuple[str, Any]:
    """Rows are matched by position, so the same labels in two orders have two readings."""
    framed = {name: column for name, column in columns.items()
              if not isinstance(column, (list, np.ndarray)) and library_of(column)}
    if not framed:
        return "", None
    indexes = {name: column.index for name, column in framed.items() if hasattr(column, "iloc")}
    first, labels = next(iter(indexes.items()), ("", None))
    for name, index in indexes.items():
        if not index.equals(indexes[first]):
            if len(index) == len(indexes[first]) and index.isin(indexes[first]).all():
                raise ValueError(f"{first} and {name} have the same labels in different orders; reindex one of them")
            labels = None
    library = next(map(library_of, framed.values()))
    return library, labels if labels is not None and shape == (len(labels),) else None


def _varies(name: str, schedules: Any, items: list[Any], others: tuple[int, ...]) -> bool:
    """Whether a collection holds a schedule for each row, and not the times of one schedule."""
    if name == "cash_dividends":
        if all(is_collection(pair) and len(pair) == 2 and not is_collection(entries(name, pair)[0]) for pair in items):
            return False
        if any(not is_collection(item) and text(name, item) and ":" not in text(name, item) for item in items):
            raise ValueError("cash_dividends must be (time, amount) pairs, such as [(0.25, 1), (0.75, 1)]")
        return True
    is_series = hasattr(schedules, "iloc")
    if any(is_collection(time) or not text(name, time) or _has_several(time) for time in items):
        return is_series or not _holds_numbers(schedules) or any(map(is_collection, items))
    fits_rows = others[-1:] == (len(items),)
    if is_series and (fits_rows or len(items) <= 1):
        return True
    if name in _LEVELS and fits_rows and len(items) > 1:
        raise ValueError(f"{name} could be one level for each date, or one for each of {len(items)} rows; "
                         "give a text such as '100 95' for the first, or a list of lists for the second")
    is_column = hasattr(schedules, "__array__") and not _holds_numbers(schedules)
    if is_series or (is_column and fits_rows and len(items) > 1):
        raise ValueError(f"{name} could be one schedule, or one time for each of {len(items)} rows; "
                         "give a list for the first, or a list of lists for the second")
    return False


def _holds_numbers(schedule: Any) -> bool:
    """Whether it is an array of numbers, dates or durations, which is always one schedule."""
    is_typed = isinstance(schedule, np.ndarray) or library_of(schedule) == "pandas"
    return is_typed and schedule.dtype.kind in "iufMm"


def _has_several(times: Any) -> bool:
    """Whether a text lists several times. The time of day after a date is no second one."""
    return isinstance(times, str) and sum(":" not in word or "T" in word for word in times.split()) > 1


def _cells(name: str, collection: Any) -> NDArray[Any]:
    """Doubles where all entries are numbers, and else UTF-8 texts."""
    values = as_array(name, collection)
    kind = values.dtype.kind
    if kind in "iuf":
        return values.astype(np.float64, copy=False)
    if kind == "O" and any(map(is_collection, values.flat)):
        return _nested(name, collection, list(values))
    if kind in "UM":
        # NumPy keeps four bytes for a character, and its own conversion is slower than pricing a row.
        values = moments(values) if kind == "M" else values
        letters = np.ascontiguousarray(values, values.dtype.newbyteorder("=")).view(np.uint32)
        if letters.max(initial=0) < 128 and name not in ("rate", "dividend"):
            return letters.astype(np.uint8).view(f"S{values.itemsize // 4}")
    return _texts(name, values)


def _texts(name: str, values: NDArray[Any]) -> NDArray[Any]:
    """A rate that is missing stays visible, so that it is an error and does not become the default."""
    missing = "nan" if name in ("rate", "dividend") else ""
    return np.array([(text(name, item) or missing).encode() for item in values.flat], "S").reshape(values.shape)


def _nested(name: str, collection: Any, rows: list[Any]) -> NDArray[Any]:
    """An array of more dimensions. In a data frame's column, a list is one row's pieces."""
    if name in _PIECEWISE and library_of(collection):
        return np.array([text(name, pieces).encode() for pieces in rows], "S")
    if name in _PIECEWISE and all(isinstance(row, tuple) and len(row) == 2 for row in rows):
        raise ValueError(f"{name} could be (until, value) pairs or an array of {len(rows)} by 2; "
                         "give a dictionary for the first, or a NumPy array for the second")
    parts = [_cells(name, row) for row in rows if is_collection(row)]
    if len(parts) < len(rows) or len({part.shape for part in parts}) > 1:
        raise ValueError(f"{name} has rows of different lengths")
    is_mixed = len({part.dtype.kind for part in parts}) > 1
    return np.array([_texts(name, part) for part in parts] if is_mixed else parts)
