namespace HestonNative.Data;

/// <summary>What serves the rows of a book where neither a cell nor a flag does.</summary>
/// <param name="Curves">The rates that the user gave.</param>
/// <param name="Tables">The leverages that cells name.</param>
internal sealed record Fallbacks(Curves? Curves, LeverageFiles Tables)
{
    /// <summary>The model of a fit, which gives each parameter that a row lacks.</summary>
    public HestonModel? Model { get; init; }

    /// <summary>The leverage of the rows that name none.</summary>
    public Leverage? Leverage { get; init; }

    /// <summary>The market of a fit. It comes after the curves.</summary>
    public Market? Fitted { get; init; }

    /// <summary>The date of that fit.</summary>
    public Moment? FittedOn { get; init; }

    /// <summary>Whether a spot or a parameter that is missing gets some value, for a book that is only checked.</summary>
    public bool StandsIn { get; init; }

    /// <summary>The days of schedules by rule and of settlement.</summary>
    public BusinessDays Days { get; init; } = BusinessDays.Weekdays;

    /// <summary>Whether an expiry before the valuation date is that of a trade that has ended. Among flags alone it is a slip.</summary>
    public bool KeepsExpired { get; init; } = true;

    /// <summary>The maturities of that fit's first and last quotes, if they are known.</summary>
    public (double First, double Last)? QuotedMaturities { get; init; }

    /// <summary>Whether the rows are positions, with a quantity.</summary>
    public bool HasPositions { get; init; }

    public static Fallbacks Of(Curves? curves) => new(curves, new(new()));

    /// <summary>Whether it gives every row a field.</summary>
    public bool Gives(Field field) =>
        field == Field.Spot ? Fitted is not null
        : field == Field.ValuationDate ? FittedOn is not null
        : Curves?.Of(field) is not null || ModelGives(field);

    /// <summary>Whether a field is a parameter of the fit's model.</summary>
    public bool ModelGives(Field field) =>
        Model is not null && (BookFields.Model.Contains(field) || (Model.Jumps is not null && BookFields.Jumps.Contains(field)));

    /// <summary>Whether one of the fit's cash dividends falls on a later date.</summary>
    public bool PaysOn(Moment? today) =>
        today is { } now
        && FittedOn is { } then
        && Fitted!.CashDividends.Any(paid => Math.Abs(paid.Time - now.YearsSince(then)) < Models.Require.SameTime);

    /// <summary>The fit's cash dividends that are still to come on a date, in years from then.</summary>
    public IReadOnlyList<CashDividend> FittedDividends(Moment? today) =>
        today is { } now && FittedOn is { } then && now.YearsSince(then) is not 0 and var passed
            ?
            [
                .. from paid in Fitted!.CashDividends
                where paid.Time > passed + Models.Require.SameTime
                select new CashDividend(paid.Time - passed, paid.Amount),
            ]
            : Fitted!.CashDividends;
}
