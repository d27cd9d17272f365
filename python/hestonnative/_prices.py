"""Prices, and the exercise boundary."""
from typing import TYPE_CHECKING

from . import _arguments, _frames, _keywords
from ._interrupts import call_long, call_short
from ._library import Floats, warn
from ._results import Prices
from ._rows import ONE_ROW, Rows, take_rows
from ._trained import take_model
from ._types import Table
from ._values import library_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


@_arguments.takes(_keywords.Price)
def price(book: Table = None, /, **options: "Unpack[_keywords.Price]") -> Prices:
    """Prices the contracts that the keywords give, broadcast against each other, or the rows of a book.

    >>> price(type="put", exercise="american", spot=100, strike=[90, 100], maturity=1, model=fit, risk=True)

    The book is a path, an open file, a data frame or a dictionary of columns, and keywords fill in what it lacks. A
    list of times is one schedule for all rows, and a list of lists has one for each. Pairs may be a dictionary, a
    table may be a data frame, and a model may be a fit or a dictionary of parameters.

    A bad argument raises InvalidInput, a ValueError. A bad row gets the status "error", and the others are priced.
    """
    keywords = _arguments.given(options, _keywords.Price)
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


@_arguments.takes(_keywords.Price)
def exercise_boundary(**options: "Unpack[_keywords.Price]") -> dict[str, Floats]:
    """The time, variance and spot of points at which one American or Bermudan is exercised. It is for plotting.

    The keywords are those of price, with one value each.
    """
    keywords = _arguments.given(options, _keywords.Price)
    files = _arguments.take_files(keywords)
    numbers = call_long("heston_boundary", _arguments.settings(keywords), files).numbers
    return dict(zip(("time", "variance", "spot"), numbers))
