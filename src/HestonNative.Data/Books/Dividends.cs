using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>Cash dividends as a cell of time:amount pairs.</summary>
internal static class Dividends
{
    /// <summary>Those whose date has passed are left out.</summary>
    public static CashDividend[] Read(Cell list, Func<Cell, double> years) =>
        [
            .. from pair in ListText.Pairs(list, "time:amount pairs separated by spaces, such as 0.25:2 0.75:2")
            let time = years(pair.Time)
            where time > 0 || pair.Time.Years is not null
            select new CashDividend(time, Require.Amount(list.Field, pair.Value.Amount)),
        ];
}
