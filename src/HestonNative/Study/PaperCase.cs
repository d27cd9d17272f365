namespace HestonNative.Study;

/// <summary>The settings that the paper prints for one of its problems.</summary>
internal sealed record PaperCase(HestonModel Model, int CellsV, int CellsX)
{
    public const double Step = 0.01;

    public static readonly ParameterRange Variances = new(0.0025, 0.5),
        LogSpots = new(-5, 5);

    private static readonly PaperCase Call = new(new(0.1683, 2.5, 0.06, 0.4, -0.9), 48, 96) { FieldModes = [8, 18, 12, 8] };

    private static readonly PaperCase Butterfly = new(new(0.1683, 2.5, 0.06, 0.4, 0.55), 48, 96)
    {
        Strike = 0.5,
        FieldModes = [14, 8, 23, 14],
    };

    private static readonly PaperCase Digital = new(new(0.05225, 2.5, 0.06, 0.5, -0.1), 32, 128)
    {
        Rate = Math.Log(1.052),
        Dividend = Math.Log(1.048),
        Maturity = 0.25,
        FieldModes = [9, 9, 17, 9],
    };

    public double Rate { get; private init; } = 0.0198;

    public double Dividend { get; private init; }

    public double Maturity { get; private init; } = 1;

    public double Strike { get; private init; } = 1;

    /// <summary>The mode counts of its error fields, for POD, Tu and Chen. Optimised DMD takes POD's.</summary>
    public int[] FieldModes { get; private init; } = [];

    public static PaperCase Of(StudyKind kind) =>
        kind switch
        {
            StudyKind.European => Call,
            StudyKind.Butterfly => Butterfly,
            _ => Digital,
        };
}
