namespace HestonNative.Data;

/// <summary>Prices the rows of a book.</summary>
internal sealed record PriceJob(Book Book, PricerOptions Pricing)
{
    public static readonly Option<bool> Greeks = new(
        "greeks",
        Syntax.Switch,
        "add delta, gamma, vega, time_decay and implied_vol"
    );

    public static readonly Option<bool> Risk = new(
        "risk",
        Syntax.Switch,
        "add the Greeks, the derivatives in every parameter and rate, vanna, volga and american_vol"
    );

    public static readonly Option<Sensitivity> Sensitivities = new(
        "sensitivities",
        Syntax.Of(ValueKind.List, "NAME,…", SensitivityColumns.Read),
        "add only these columns of the risk, which is quicker"
    );

    public static readonly Command Command = new(
        Options.File,
        [Options.Method, Options.Tolerance, Greeks, Risk, Sensitivities, Options.Rom, SimulateJob.Seed],
        Options.Books,
        Options.Curves,
        Options.Tables,
        Options.Libraries
    );

    // A pricer keeps its workspaces, which take longer to make than a price does. This changes no result.
    private static volatile Tuple<PricerOptions, HestonPricer>? _last;

    /// <summary>Groups of rows are dealt out to the shards in turn, so that rows which share a solve stay together.</summary>
    public Shard Shard { get; init; } = Shard.Whole;

    /// <summary>How the rows' messages write an option.</summary>
    public Dialect Dialect { get; init; } = Phrase.Plain;

    public static PriceJob From(OptionValues values, TrainedModel? open, CancellationToken cancellation)
    {
        PricerOptions pricing = PricingOf(values, open);
        Book book = BookInput.From(values).Read(values.Get(Options.File), cancellation);
        values.RequireColumnsFound();
        return new(book, pricing) { Dialect = values.Dialect };
    }

    public static PricerOptions PricingOf(OptionValues values, TrainedModel? open = null) =>
        values.ForPricer(open) with
        {
            Greeks = values.Get(Greeks),
            Risk = values.Get(Risk),
            Sensitivities = values.Get(Sensitivities),
            Seed = values.Get(SimulateJob.Seed)!.Value,
        };

    public static HestonPricer PricerFor(PricerOptions options) =>
        (_last is { } last && last.Item1 == options ? last : _last = new(options, new(options))).Item2;

    /// <exception cref="InvalidInputException">The one contract of a book without a file cannot be priced.</exception>
    public PricedBook Run(IProgress<double>? progress, CancellationToken cancellation)
    {
        HestonPricer pricer = PricerFor(Pricing);
        int[] rows = [.. Enumerable.Range(0, Book.Requests.Count)];
        IReadOnlyList<PricingRequest> requests = Book.Requests;
        if (Shard.Count > 1)
        {
            int[] groups = pricer.Groups(requests, cancellation);
            rows = Array.FindAll(rows, row => groups[row] % Shard.Count == Shard.Index);
            requests = Array.ConvertAll(rows, row => Book.Requests[row]);
        }

        PriceResult[] results =
            Book.Line is null && requests is [var (contract, market, model)]
                ? [pricer.Price(contract, market, model, cancellation)]
                : pricer.PriceAll(requests, progress, cancellation);
        for (int i = 0; i < rows.Length; i++)
        {
            results[i] = Book.Annotate(rows[i], results[i], Dialect);
        }

        return new(rows, results);
    }
}

/// <summary>The prices of a book, or of one shard of it.</summary>
/// <param name="Rows">The rows that were priced, counting from 0.</param>
/// <param name="Results">One for each, with what reading that row turned up in its message.</param>
internal sealed record PricedBook(int[] Rows, PriceResult[] Results)
{
    /// <summary>How many rows are not ok.</summary>
    public int Failed => Results.Count(result => result.Status != PriceStatus.Ok);
}
