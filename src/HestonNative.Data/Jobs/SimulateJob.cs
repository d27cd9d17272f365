namespace HestonNative.Data;

/// <summary>Draws paths of a model.</summary>
internal sealed record SimulateJob(Market Market, HestonModel Model, double[] Times, int Paths, SimulationOptions Simulation)
{
    public static readonly Option<Cell> TimesOption = new(
        "times",
        Syntax.Of(ValueKind.Schedule, "T,…", cell => cell),
        "the years, tenors or dates at which the paths are kept"
    );

    public static readonly Option<int?> PathsOption = new("paths", Syntax.Count, "how many paths to draw");

    public static readonly Option<int?> Steps = new(
        "steps",
        Syntax.Count,
        "the steps in a year (default 730, but at least 32 in all)"
    );

    public static readonly Option<int?> Seed = new("seed", Syntax.Count, "seeds a simulation") { Default = "1" };

    // The columns of a book that are not a contract's.
    private static readonly Field[] Fields =
    [
        .. BookFields.Market,
        Field.ValuationDate,
        Field.Tenors,
        .. BookFields.Model,
        .. BookFields.Jumps,
    ];

    public static readonly Command Command = new(
        null,
        [TimesOption, PathsOption, Steps, Seed, Options.Model, .. Fields.Select(Option.Of), Options.Leverage, Options.Threads],
        Options.Curves,
        Options.Tables
    );

    /// <summary>What reading the market and the model turned up.</summary>
    public IReadOnlyList<Note> Notes { get; private init; } = [];

    /// <summary>The market and the model are read as those of a book that holds one share.</summary>
    public static SimulateJob From(OptionValues values, CancellationToken cancellation)
    {
        Cell times = values.Need(TimesOption);
        int paths = values.Need(PathsOption)!.Value;
        var input = BookInput.From(values);
        Dictionary<string, string> ofShare = new(input.Reading.Values) { [Field.Type.Name] = Words.Of(OptionType.Stock) };
        Book book = (input with { Reading = input.Reading with { Values = ofShare } }).Read(null, cancellation);
        var simulation = new SimulationOptions
        {
            Steps = values.Get(Steps),
            Seed = values.Get(Seed)!.Value,
            Threads = values.ThreadCount(),
        };
        (_, Market market, HestonModel model) = book.Requests[0];
        return new(market, model, Years(times, input), paths, simulation) { Notes = book.Notes };
    }

    public SimulatedPaths Run(CancellationToken cancellation) =>
        new Simulator(Simulation).Simulate(Market, Model, Times, Paths, cancellation);

    private static double[] Years(Cell times, BookInput input)
    {
        string? tenors = input.Reading.Values.GetValueOrDefault(Field.Tenors.Name);
        var clock = new Clock(input.Today, tenors is null ? null : Cell.Of(Field.Tenors.Name, tenors));
        var list = Cell.Of(times.Field, times.Text.Replace(',', ' '), input.Reading.DateOrder);
        return [.. ListText.Items(list).Select(clock.Years)];
    }
}
