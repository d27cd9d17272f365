"""The types of the keywords. None leaves any of them at its default."""
import datetime
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, Union

import numpy as np

if TYPE_CHECKING:
    from ._fits import Fit
    from ._trained import TrainedModel


class HasArray(Protocol):
    """An array, or a column of pandas, polars or pyarrow."""

    def __array__(self) -> Any: ...


Path = str | os.PathLike[str]

#: Text such as "5%" serves for any number.
Number = float | str | np.number[Any] | None
Time = Number | datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64

#: One value for all rows, or one for each.
Each = HasArray | Iterable[Any]
Numbers = Number | Each
Times = Time | Each
Texts = str | Each | None

#: A path, an open file, a data frame, or a dictionary of columns.
Table = Any

#: What a column of a book may hold.
Column = Times | bool

#: One value, several, or a text that lists them.
Items = Number | Iterable[Any]

#: A value for each of some names.
Pairs = Mapping[Any, Any] | str | Sequence[str] | None

Model = Union["Fit", Mapping[str, Any], Path, None]
Trained = Union["TrainedModel", Path, None]
Range = Number | Sequence[float]
Case = Literal["european", "butterfly", "digital"]
Frames = Literal["pandas", "polars", "pyarrow"] | None
