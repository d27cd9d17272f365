namespace HestonNative.Data;

/// <summary>The options of a <see cref="RiskJob"/>.</summary>
internal static class RiskCommand
{
    public static readonly Option<Source> Scenarios = new(
        "scenarios",
        Syntax.Table,
        "rows with a name and any of spot_change, vol_change, vol_change:TENOR:SHARE, days, rate_change, v0_change and their like"
    );

    public static readonly Option<double?> Var = new(
        "var",
        Syntax.Of<double?>(ValueKind.Number, "LEVEL", cell => cell.Ratio),
        "add the value at risk and the expected shortfall at a level such as 99%, with the scenarios as equally likely days"
    );

    public static readonly Option<Source> Since = new(
        "since",
        Syntax.Model,
        "an earlier model.json, since which the change in value is explained"
    );

    public static readonly Option<string> By = new("by", Syntax.Text("COLUMN"), "add subtotals by a column of the book")
    {
        Repeats = true,
    };

    public static readonly Option<double[]> LadderSpots = new(
        "ladder_spots",
        Syntax.Of(ValueKind.List, "LIST", ChangesOf),
        "the ladder's changes of the spot"
    )
    {
        Unit = "as shares of it; or none",
        Default = "-10%:10%:1%",
    };

    public static readonly Option<double[]> LadderVols = new(
        "ladder_vols",
        Syntax.Of(ValueKind.List, "LIST", ChangesOf),
        "its changes of all the quotes, where 0.01 is a point (default -0.02 0 0.02)"
    );

    public static readonly Option<bool> NoVega = new("no_vega", Syntax.Switch, "leave out vega by expiry and by quote");

    public static readonly Option<SmileDynamics> Smile = new(
        "smile",
        Syntax.Choice<SmileDynamics>(),
        "what stays fixed as the spot moves, in delta, gamma, the ladder and scenarios"
    )
    {
        Default = "model",
    };

    public static readonly Option<int?> Hedge = new(
        "hedge",
        Syntax.Count,
        "add the N quoted options that leave the least vega by strike and expiry, and the shares that then leave no delta"
    );

    public static readonly Command Command = new(
        Options.File,
        [
            .. PositionCells.Fields.Select(Option.Of),
            Scenarios,
            Var,
            Smile,
            Hedge,
            Since,
            By,
            LadderSpots,
            LadderVols,
            NoVega,
            Options.Method,
            Options.Tolerance,
        ],
        Options.Books,
        Options.Curves,
        Options.Tables,
        Options.Libraries
    );

    private const int MostSteps = 1000;

    public static RiskJob From(OptionValues values, CancellationToken cancellation)
    {
        var input = BookInput.From(values, hasPositions: true);
        if (input.Fit?.FaultOfInputs is { } fault)
        {
            throw fault.At(values.Need(Options.Model).Name);
        }

        var portfolio = new Portfolio(input, values.Get(Options.File), cancellation);
        List<Note> notes = [];
        FittedModel? since = values.ReadFit(Since);
        var options = new RiskOptions
        {
            Pricing = values.ForPricer(),
            VegaByExpiry = !values.Get(NoVega),
            Smile = values.Get(Smile),
            HedgeOptions = values.Get(Hedge),
            LadderSpots = values.Get(LadderSpots)!,
            LadderVols = values.Get(LadderVols),
            Scenarios = values.Get(Scenarios) is { } file
                ? ScenarioTable.Read(file, values.ForSideTable(), text => notes.Add(new(text, isWarning: true)))
                : [],
            Since = since,
            YearsSince = since is null ? 0 : YearsBetween(ModelInput.DateOf(since), input.Today, notes),
        };
        values.RequireColumnsFound();
        return new(portfolio)
        {
            Options = options,
            By = values.All(By),
            VarLevel = values.Get(Var),
            Notes = notes,
            Dialect = values.Dialect,
        };
    }

    private static double YearsBetween(Moment? earlier, Moment? today, List<Note> notes)
    {
        if (earlier is not { } then || today is not { } now)
        {
            notes.Add(
                new(
                    "the two fits do not both have a date, so no time is taken to have passed since the earlier one",
                    isWarning: true
                )
            );
            return 0;
        }

        return now.YearsSince(then) is >= 0 and var years
            ? years
            : throw new InvalidInputException(
                ErrorCode.Conflict,
                Since.Name,
                $"{Since.Named} is a fit of {then.Text}, which is after the valuation date, {now.Text}"
            );
    }

    private static double[] ChangesOf(Cell list) =>
        list.Text == "none"
            ? []
            : [.. Syntax.Items(list.Text).SelectMany(item => Steps(list with { Text = item })).Distinct().Order()];

    /// <summary>LOW:HIGH:STEP stands for all the changes from the first to the second.</summary>
    private static IEnumerable<double> Steps(Cell item) =>
        Syntax.Parts(item) switch
        {
            [var one] => [one],
            [var low, var high, > 0 and var step] when (high - low) / step is >= 0 and < MostSteps and var steps => Enumerable
                .Range(0, (int)(steps + 1e-9) + 1)
                .Select(k => Math.Round(low + k * step, 12) + 0),
            _ => throw item.Bad("changes such as \"-5% 0 5%\", or LOW:HIGH:STEP, or none"),
        };
}
