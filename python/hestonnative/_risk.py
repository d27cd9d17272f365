"""The risk of a book of positions."""
from typing import TYPE_CHECKING, Any

from . import _arguments, _frames, _keywords
from ._interrupts import call_long
from ._library import warn
from ._types import Frames, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

_TABLES = ("rows", "subtotals", "vega_by_expiry", "vega_by_quote", "hedge", "ladder", "scenarios")


class Risk:
    """The totals and the tables of a book's risk. Each key of risk.json is an attribute."""

    def __init__(self, facts: dict[str, Any]) -> None:
        #: The valuation_date, spot, model and mixing, each None unless all rows share it.
        self.valued_in: dict[str, Any] = facts["valued_in"]
        #: The value and the Greeks, also in cash, with the rows that are unpriced or inexact.
        self.total: dict[str, Any] = facts["total"]
        #: What stays fixed in its delta and gamma, in the ladder and in the scenarios.
        self.smile: str = facts["smile"]
        #: The total's delta with each fixed: model, sticky_strike and sticky_moneyness.
        self.deltas: dict[str, float | None] | None = facts["deltas"]
        #: A total for each group of each column in by.
        self.subtotals: list[dict[str, Any]] = facts["subtotals"]
        #: The maturity and vega_per_point of each of the fit's expiries.
        self.vega_by_expiry: list[dict[str, Any]] = facts["vega_by_expiry"]
        #: The maturity, strike and vega_per_point of each of its quotes.
        self.vega_by_quote: list[dict[str, Any]] = facts["vega_by_quote"]
        #: The type, expiry, strike and quantity of each option to trade, and then of the shares.
        self.hedge: list[dict[str, Any]] = facts["hedge"]
        #: The delta, gamma, vega_per_point and gross_vega that the hedge leaves.
        self.hedged: dict[str, float] | None = facts["hedged"]
        #: The pnl of each spot_change and vol_change.
        self.ladder: list[dict[str, Any]] = facts["ladder"]
        #: The name and pnl of each scenario.
        self.scenarios: list[dict[str, Any]] = facts["scenarios"]
        #: The level, value_at_risk and expected_shortfall, if var asked for them.
        self.var: dict[str, float] | None = facts["var"]
        #: The actual change since the earlier fit, and its time, cash, spot, rates, volatility and unexplained parts.
        self.explain: dict[str, float] | None = facts["explain"]
        #: Each position's own cells and results.
        self.rows: list[dict[str, Any]] = facts["rows"]
        #: The reasons to doubt the totals.
        self.warnings: list[str] = list(facts["warnings"])
        #: How the files were understood.
        self.notes: list[str] = list(facts["notes"])

    def to_frame(self, table: str = "rows", library: Frames = None) -> Any:
        """One of rows, subtotals, vega_by_expiry, vega_by_quote, hedge, ladder and scenarios as a data frame."""
        if table not in _TABLES:
            raise ValueError(f"table is '{table}'; it must be one of {', '.join(_TABLES)}")
        return _frames.frame(_frames.by_column(getattr(self, table)), library)

    def __repr__(self) -> str:
        figures = [f"{name}={value:.6g}" for name, value in self.total.items() if isinstance(value, (int, float))]
        return f"Risk({', '.join(figures)}, unpriced={len(self.total['unpriced'])})"


@_arguments.takes(_keywords.Risk)
def risk(book: Table, /, **options: "Unpack[_keywords.Risk]") -> Risk:
    """Totals a book of positions, with vega by quote, a hedge, a ladder, scenarios and the change since an earlier fit.

    >>> risk("positions.csv", model=fit, scenarios={"name": ["crash"], "spot_change": [-0.2]}, by="desk").total

    The book is what price takes, with a quantity or a notional. A keyword has one value for all its rows.

    A bad argument raises InvalidInput. A row that cannot be priced is named in the total and in a HestonWarning.
    """
    keywords = _arguments.given(options, _keywords.Risk)
    files = _arguments.take_files(keywords)
    source, contents = _frames.source(book)
    result = Risk(call_long("heston_risk", _arguments.settings(keywords | source), files | contents).facts)
    warn(result.warnings)
    return result
