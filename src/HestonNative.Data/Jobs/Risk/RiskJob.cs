namespace HestonNative.Data;

/// <summary>Finds the risk of a portfolio, as the risk command does.</summary>
/// <param name="Portfolio">The positions.</param>
public sealed record RiskJob(Portfolio Portfolio)
{
    /// <summary>The accuracy, the ladder, the scenarios and the earlier fit. The portfolio's fit serves if these name none.</summary>
    public RiskOptions Options { get; init; } = new();

    /// <summary>The book's columns whose groups get subtotals.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>A level such as 0.99, for the value at risk of the scenarios taken as equally likely days.</summary>
    public double? VarLevel
    {
        get;
        init =>
            field = value is null or (> 0 and < 1)
                ? value
                : throw new InvalidInputException("var", $"var is {value}; it must be between 0 and 1, such as 0.99 or 99%");
    }

    internal Shard Shard { get; init; } = Shard.Whole;

    /// <summary>How the result's messages write an option.</summary>
    internal Dialect Dialect { get; init; } = Phrase.Plain;

    /// <summary>What reading the other files turned up.</summary>
    internal IReadOnlyList<Note> Notes { get; init; } = [];

    /// <summary>A row that cannot be priced gets an error, and the others are still priced.</summary>
    /// <param name="progress">Told the fraction done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">A column is not the book's, or the options need something that is missing.</exception>
    public BookRisk Run(IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        RiskOptions options = Options with { Fit = Options.Fit ?? Portfolio.Fit };
        if (VarLevel is not null && options.Scenarios.Count == 0)
        {
            var days = new Remedy(RiskCommand.Scenarios.Name);
            Phrase reason = $"{RiskCommand.Var.Named} needs the days that it is taken over; give them with {days}";
            throw new InvalidInputException(ErrorCode.Missing, days.Option, reason);
        }

        Book book = Portfolio.Book;
        string[] columns = book.HeaderBeside(RiskJson.RowKeys);
        var facts = new RiskFacts
        {
            Notes = [.. book.Notes, .. Notes, .. LackOfVega(options)],
            Columns = columns,
            By = [.. By.Select(name => columns[ColumnOf(name)]).Distinct()],
            ExpiryDates = [.. options.Fit?.Inputs?.Expiries.Select(expiry => expiry.Date) ?? []],
            Basis = RiskBasis.Of(Portfolio, options.Fit),
            VarLevel = VarLevel,
            Smile = options.Smile,
            Dialect = Dialect,
        };
        RiskReport report = new RiskCalculator(options).Run(
            Portfolio.Positions,
            (Shard.Index, Shard.Count),
            progress,
            cancellation
        );
        return new(facts, [.. report.Positions.Select((risk, row) => risk is null ? null : RowOf(row, risk, facts))], report);
    }

    private static IEnumerable<Note> LackOfVega(RiskOptions options)
    {
        if (options.VegaByExpiry && options.Fit?.Inputs is null)
        {
            yield return new(
                $"there is no vega by expiry, since that needs {Phrase.Option("model")} with a file that this release's calibrate wrote",
                isWarning: true
            );
        }
    }

    /// <summary>A column of exactly that name comes before one that only has its letters.</summary>
    private int ColumnOf(string name)
    {
        string[] header = [.. Portfolio.Book.Header];
        int column = Array.IndexOf(header, name);
        column = column >= 0 ? column : Array.FindIndex(header, own => HeaderName.Letters(own) == HeaderName.Letters(name));
        return column >= 0
            ? column
            : throw new InvalidInputException(
                ErrorCode.Unknown,
                RiskCommand.By.Name,
                $"{RiskCommand.By.Named} is '{name}', but the book's columns are {string.Join(", ", header.Take(40))}"
            );
    }

    private RiskRow RowOf(int row, PositionRisk risk, RiskFacts facts)
    {
        Book book = Portfolio.Book;
        PriceResult price = book.Annotate(row, risk.Price, Dialect);
        Value ValueOf(string text, int column) =>
            book.IsNumeric(column) && Value.Written(text).Number is { } number ? number : text;
        return new(facts, [.. book.Cells(row).Select(ValueOf)])
        {
            Line = book.Line?.Invoke(row) ?? 1,
            Quantity = book.Quantities.TryGetValue(row, out double held) ? held : null,
            Spot = book.Requests[row].Market?.Spot,
            Price = risk.Exposure is null ? null : price.Price,
            ErrorEstimate = risk.Exposure is null ? null : price.ErrorEstimate,
            Status = price.Status,
            Message = price.Message ?? "",
            Reason = book.Remark(row, risk.Price, Dialect).Message ?? "",
            Exposure = risk.Exposure,
        };
    }
}
