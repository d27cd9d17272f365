using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>Cash dividends as a cell of time:amount pairs.</summary>
internal static class Dividends
{
    public const string OfToday =
        "a cash dividend dated today was left out, as if the spot had already dropped by it; if it has not, give both dates a time of day";

    /// <summary>Those whose date has passed are left out, and so is one of today.</summary>
    public static CashDividend[] Read(Cell list, Func<Cell, double> years, Action<string> warn) => ToCome(All(list, years, warn));

    /// <summary>Each with its time, which is 0 or less only for a date. One of today brings a warning, as the spot may not have dropped yet.</summary>
    public static (double Time, double Amount)[] All(Cell list, Func<Cell, double> years, Action<string> warn)
    {
        double Time(Cell item)
        {
            double time = years(item);
            if (item.Years is not null)
            {
                return Require.Positive("cash_dividends time", time);
            }

            if (time == 0)
            {
                warn(OfToday);
            }

            return time;
        }

        return
        [
            .. from pair in ListText.Pairs(list, "time:amount pairs separated by spaces, such as 0.25:2 0.75:2")
            select (Time(pair.Time), Require.Amount(list.Field, pair.Value.Amount)),
        ];
    }

    public static CashDividend[] ToCome(IEnumerable<(double Time, double Amount)> all) =>
        [.. all.Where(paid => paid.Time > 0).Select(paid => new CashDividend(paid.Time, paid.Amount))];
}
