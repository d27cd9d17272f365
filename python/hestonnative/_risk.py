"""The risk of a book of positions."""
import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _arguments, _frames
from ._fits import Fit
from ._interrupts import call_long
from ._library import as_keywords, warn
from ._types import Frames, Number, Path, Table
from ._values import is_collection

_TABLES = ("rows", "subtotals", "vega_by_expiry", "ladder", "scenarios")


class Risk:
    """The totals and the tables of a book's risk. Each key of risk.json is an attribute."""

    def __init__(self, facts: dict[str, Any]) -> None:
        #: The value, delta, gamma, time_decay and vega_per_point, with the rows that are unpriced or inexact.
        self.total: dict[str, Any] = facts["total"]
        #: The same for each group of each column in by.
        self.subtotals: list[dict[str, Any]] = facts["subtotals"]
        #: The maturity and vega_per_point of each of the fit's expiries.
        self.vega_by_expiry: list[dict[str, Any]] = facts["vega_by_expiry"]
        #: The pnl of each spot_change and vol_change.
        self.ladder: list[dict[str, Any]] = facts["ladder"]
        #: The name and pnl of each scenario.
        self.scenarios: list[dict[str, Any]] = facts["scenarios"]
        #: The actual change since the earlier fit, and its time, spot, rates, volatility and unexplained parts.
        self.explain: dict[str, float] | None = facts["explain"]
        #: Each position's own cells and results.
        self.rows: list[dict[str, Any]] = facts["rows"]
        #: The reasons to doubt the totals.
        self.warnings: list[str] = [as_keywords(text) for text in facts["warnings"]]
        #: How the files were understood.
        self.notes: list[str] = [as_keywords(text) for text in facts["notes"]]

    def to_frame(self, table: str = "rows", library: Frames = None) -> Any:
        """One of rows, subtotals, vega_by_expiry, ladder and scenarios as a data frame."""
        if table not in _TABLES:
            raise ValueError(f"table is '{table}'; it must be one of {', '.join(_TABLES)}")
        return _frames.frame(_frames.by_column(getattr(self, table)), library)

    def __repr__(self) -> str:
        figures = [f"{name}={value:.6g}" for name, value in self.total.items() if isinstance(value, (int, float))]
        return f"Risk({', '.join(figures)}, unpriced={len(self.total['unpriced'])})"


def risk(book: Table, /, *, model: Fit | Mapping[str, Any] | Path | None = None, scenarios: Table = None,
         since: Fit | Mapping[str, Any] | Path | None = None, by: Sequence[str] | str | None = None,
         ladder_spots: Sequence[Number] | str | None = None, ladder_vols: Sequence[Number] | str | None = None,
         no_vega: bool | None = None, **terms: Any) -> Risk:
    """Totals a book of positions, with vega by expiry, a ladder, scenarios and the change since an earlier fit.

    >>> risk("positions.csv", model=fit, scenarios={"name": ["crash"], "spot_change": [-0.2]}, by="desk").total

    A bad argument raises ValueError. A row that cannot be priced is named in the total and in a HestonWarning.

    Parameters
    ----------
    book
        What price takes, with a quantity or a notional, and perhaps a side and a multiplier.
    model, since
        Today's fit, and an earlier one since which the change in value is explained.
    scenarios
        A table with a name and any of spot_change, vol_change, days, rate_change, v0_change and their like.
    by
        The columns that get subtotals.
    ladder_spots, ladder_vols
        The ladder's changes of the spot as shares of it, and of all the quotes, where 0.01 is a point.
    no_vega
        Leave out vega by expiry.
    terms
        The keywords of price, and quantity, notional, side and multiplier, with one value for all rows.
    """
    keywords = _arguments.given(locals() | {"other": {}}, "book", "terms")
    keywords |= {name: value for name, value in terms.items() if value is not None}
    for name in ("model", "since"):
        if isinstance(fit := keywords.get(name), Fit):
            keywords[name] = fit.to_dict()
    for name in ("ladder_spots", "ladder_vols"):
        if is_collection(keywords.get(name)) and not len(keywords[name]):
            keywords[name] = "none"
    files, (source, contents) = _arguments.take_files(keywords), _frames.source(book)
    if not isinstance(keywords.get("scenarios", ""), (str, os.PathLike)):
        files["scenarios_file"] = _frames.contents(keywords.pop("scenarios"))
    result = Risk(call_long("heston_risk", _arguments.settings(keywords | source), files | contents).facts)
    warn(result.warnings)
    return result
