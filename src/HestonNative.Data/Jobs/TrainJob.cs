namespace HestonNative.Data;

/// <summary>The options of training. Its record is <see cref="TrainingOptions"/>, and its result a <see cref="TrainedModel"/>.</summary>
internal static class TrainJob
{
    public static readonly Option<ExerciseStyle> Exercise = new(
        "exercise",
        Syntax.Of(ValueKind.Choice, "european|american", Words.Style),
        "when the option may be exercised"
    )
    {
        Default = "european",
    };

    public static readonly Option<OptionType> Type = new(
        "type",
        Syntax.Of(ValueKind.Choice, "call|put", cell => Words.TypeOf(cell.Text) ?? throw cell.Bad("call or put")),
        "the kind of option"
    )
    {
        Default = "put",
    };

    public static readonly Option<string> Range = new(
        "range",
        Syntax.Pair("NAME=LOW:HIGH"),
        "for a parameter, rate, dividend, maturity or moneyness; the others keep their defaults"
    );

    public static readonly Option<Accuracy?> Tolerance = new(
        "tolerance",
        Syntax.Tolerance,
        "the error allowed per unit of strike (default 1e-4 for european, 2e-4 for american)"
    );

    public static readonly Option<int?> Seed = new("seed", Syntax.Count, "seeds the sampling") { Default = "1" };

    public static readonly Command Command = new(null, [Exercise, Type, Range, Tolerance, Seed], Options.Libraries);

    public static TrainingOptions From(OptionValues values) =>
        new()
        {
            Type = values.Get(Type),
            Exercise = values.Get(Exercise),
            Box = BoxOf(values.Pairs(Range, ParameterBox.Names)),
            Accuracy = values.Get(Tolerance),
            Seed = values.Get(Seed)!.Value,
            Backend = values.Get(Options.Backend),
            Lapack = values.Get(Options.Lapack)!,
            Threads = values.ThreadCount(),
        };

    private static ParameterBox BoxOf(Dictionary<string, Cell> given) =>
        ParameterBox.From([
            .. new ParameterBox()
                .ByName()
                .Select(usual => given.TryGetValue(usual.Name, out Cell cell) ? RangeOf(cell) : usual.Range),
        ]);

    private static ParameterRange RangeOf(Cell cell) =>
        Syntax.Parts(cell) is { Length: <= 2 } ends ? new(ends[0], ends[^1]) : throw cell.Bad("LOW:HIGH, or one value");
}
