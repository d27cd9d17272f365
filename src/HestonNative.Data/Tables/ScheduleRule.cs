namespace HestonNative.Data;

/// <summary>A word that stands for dates some days or some months apart.</summary>
/// <param name="Days">The step in days, or 0.</param>
/// <param name="Months">The step in months, or 0.</param>
internal readonly record struct ScheduleRule(int Days, int Months)
{
    /// <summary>The step in years where no calendar is known. A year then has 252 business days.</summary>
    public double Years => Days == 1 ? 1 / 252.0 : Days / 365.0 + Months / 12.0;

    /// <summary>A first period shorter than a week, and than half a step, joins the next.</summary>
    public bool IsTooShort(double firstPeriod) => firstPeriod < Math.Min(7 / 365.0, Years / 2) - Models.Require.SameTime;

    /// <summary>The date some steps before the expiry. Months keep to the month's end if the expiry is one.</summary>
    public DateOnly Before(DateOnly expiry, int steps)
    {
        if (Months == 0)
        {
            return expiry.AddDays(-steps * Days);
        }

        DateOnly next = expiry.AddDays(1);
        return next.Day == 1 ? next.AddMonths(-steps * Months).AddDays(-1) : expiry.AddMonths(-steps * Months);
    }

    public static ScheduleRule? Of(Cell cell) =>
        cell.Number is not null || !char.IsLetter(cell.Text.FirstOrDefault())
            ? null
            : HeaderName.Letters(cell.Text) switch
            {
                "daily" => new(1, 0),
                "weekly" => new(7, 0),
                "monthly" => new(0, 1),
                "quarterly" => new(0, 3),
                "semiannual" or "semiannually" => new(0, 6),
                "annual" or "annually" or "yearly" => new(0, 12),
                _ => null,
            };
}
