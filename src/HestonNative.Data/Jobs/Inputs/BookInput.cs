namespace HestonNative.Data;

/// <summary>All that a book is read with.</summary>
/// <param name="Reading">How it is written, and the values that fill in for its cells.</param>
/// <param name="Fallbacks">What serves where neither a cell nor a value does.</param>
/// <param name="Fit">The fit that some of those come from, if any.</param>
internal sealed record BookInput(ReadOptions Reading, Fallbacks Fallbacks, FittedModel? Fit)
{
    /// <summary>What the curve had to say, and what the fit gives beyond its parameters.</summary>
    public Note[] Notes => [.. Fallbacks.Curves?.Notes ?? [], .. TakenFromFit()];

    /// <summary>The valuation date of the rows that have none of their own.</summary>
    public Moment? Today =>
        Reading.Values.GetValueOrDefault(Field.ValuationDate.Name) is { } text
            ? Cell.Of(Field.ValuationDate.Name, text.Trim(), Reading.DateOrder).Moment
            : Fallbacks.FittedOn;

    public static BookInput From(OptionValues values, bool hasPositions = false)
    {
        bool hasFile = values.Has(Options.File);
        Field[] ofPositions = hasPositions ? PositionCells.Fields : [];
        Field[] columns = hasFile
            ? [.. BookFields.All, .. hasPositions ? PositionCells.Columns : [], .. ChainFields.Columns]
            : BookFields.All;
        ReadOptions reading = values.ForMainTable(hasPositions ? [.. Book.Fields, .. ofPositions] : Book.Fields, columns);
        ReadOptions side = values.ForSideTable();
        FittedModel? fit = values.ReadFit(Options.Model);
        Fallbacks fallbacks = WithFit(new(null, new(side)), fit);
        fallbacks = fallbacks with
        {
            HasPositions = hasPositions,
            Curves = values.ReadCurves(hasFile ? columns : null, fallbacks.FittedOn, fallbacks.Fitted?.Spot),
            Days = values.Get(Options.Holidays) is { } days ? BusinessDays.Read(days, side) : fallbacks.Days,
            Leverage = values.Get(Options.Leverage) is { } table ? LeverageTable.Read(table, side) : fallbacks.Leverage,
        };
        return new(reading, fallbacks, fit);
    }

    /// <summary>For a program that holds the fit and the curves as objects.</summary>
    public static BookInput Of(ReadOptions reading, FittedModel? fit, Curves? curves, bool hasPositions)
    {
        Fallbacks fallbacks = WithFit(Fallbacks.Of(curves), fit) with { HasPositions = hasPositions };
        bool namesLeverage = reading.Values.ContainsKey(BookFields.Leverage.Name);
        return new(reading, namesLeverage ? fallbacks with { Leverage = null } : fallbacks, fit);
    }

    /// <summary>Reads a book. Without a file, the values alone make one row.</summary>
    public Book Read(Source? file, CancellationToken cancellation)
    {
        Book book = file is null ? Book.FromValues(Reading, Fallbacks) : Book.Read(file, Reading, Fallbacks, cancellation);
        book.Notes = [.. Notes, .. book.Notes];
        return book;
    }

    private static Fallbacks WithFit(Fallbacks fallbacks, FittedModel? fit) =>
        fit is null
            ? fallbacks
            : fallbacks with
            {
                Model = fit.Model,
                Leverage = fit.Model.Leverage,
                Fitted = fit.Market,
                FittedOn = ModelInput.DateOf(fit),
                QuotedMaturities = fit.Inputs?.Expiries is { } quoted ? (quoted[0].Maturity, quoted[^1].Maturity) : null,
            };

    private IEnumerable<Note> TakenFromFit()
    {
        if (Fit is not null && string.Join(", ", PartsOfFit(Fit)) is [_, ..] parts)
        {
            yield return new($"rows that have none of their own take from the model {parts}", isWarning: false);
        }
    }

    private IEnumerable<Phrase> PartsOfFit(FittedModel fit)
    {
        bool IsOpen(Field field) => !Reading.Values.ContainsKey(field.Name) && Fallbacks.Curves?.Of(field) is null;
        if (fit.Market is not null && IsOpen(Field.Spot))
        {
            yield return $"its spot of {fit.Market.Spot}";
        }

        if (Fallbacks.FittedOn is { } date && IsOpen(Field.ValuationDate))
        {
            yield return $"its date of {date.Text}";
        }

        if (fit.Market is not null && IsOpen(Field.Rate))
        {
            yield return "its rates";
        }

        if (fit.Market is not null && IsOpen(Field.Dividend) && IsOpen(BookFields.CashDividends))
        {
            yield return fit.Market.CashDividends.Count > 0 ? "its yields and cash dividends" : "its yields";
        }

        if (fit.Model.Leverage is not null && IsOpen(BookFields.Leverage))
        {
            yield return "its leverage";
        }

        if (fit.Model.Jumps is not null && IsOpen(BookFields.JumpRate))
        {
            yield return "its jumps";
        }
    }
}
