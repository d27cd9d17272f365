using HestonNative.Models;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>The three experiments of Kozpınar, Uzunca and Karasözen.</summary>
internal enum StudyKind
{
    European,
    Butterfly,
    Digital,
}

/// <summary>One run of the paper's experiment. <see cref="Paper"/> gives the printed settings.</summary>
internal sealed record StudyCase(
    StudyKind Kind,
    HestonModel Model,
    double Rate,
    double Dividend,
    double Maturity,
    int CellsV,
    int CellsX
)
{
    public const double LowV = 0.0025,
        HighV = 0.5,
        HalfWidth = 5;
    public const int DefaultModes = 25,
        MostModes = 200,
        MostSteps = 5000;

    public int Degree { get; init; } = 1;

    public double Step { get; init; } = 0.01;

    public double Spot { get; init; } = 1;

    /// <summary>The mode counts to run; if null, 1 to 25 or to the numerical rank.</summary>
    public IReadOnlyList<int>? Modes { get; init; }

    /// <summary>If set, the one mode count is that of POD's energy criterion with this ε.</summary>
    public double? EnergyTolerance { get; init; }

    public DmdAmplitudes Amplitudes { get; init; }

    public int Steps => (int)Math.Round(Maturity / Step);

    /// <summary>The butterfly has strikes 0.1, 0.5 and 0.9; the others have strike 1.</summary>
    public OptionContract Contract =>
        Kind switch
        {
            StudyKind.European => new(OptionType.Call, 1, Maturity),
            StudyKind.Butterfly => new(OptionType.Butterfly, 0.5, Maturity) { Wing = 0.4 },
            _ => new(OptionType.DigitalCall, 1, Maturity),
        };

    public double X => Math.Log(Spot / Contract.Strike);

    /// <summary>The mode counts of the paper's error fields, for POD, Tu and Chen.</summary>
    public int[] FieldModes =>
        Kind switch
        {
            StudyKind.European => [8, 18, 12],
            StudyKind.Butterfly => [14, 8, 23],
            _ => [9, 9, 17],
        };

    public static StudyCase Paper(StudyKind kind) =>
        kind switch
        {
            StudyKind.European => new(kind, new(0.1683, 2.5, 0.06, 0.4, -0.9), 0.0198, 0, 1, 48, 96),
            StudyKind.Butterfly => new(kind, new(0.1683, 2.5, 0.06, 0.4, 0.55), 0.0198, 0, 1, 48, 96),
            _ => new(kind, new(0.05225, 2.5, 0.06, 0.5, -0.1), Math.Log(1.052), Math.Log(1.048), 0.25, 32, 128),
        };

    /// <summary>Refuses settings that make no sense or would not fit in that many bytes.</summary>
    public void Validate(long memory)
    {
        Require.Rate("rate", Rate);
        Require.Rate("dividend", Dividend);
        Require.Time("maturity", Require.Positive("maturity", Maturity));
        Require.Between("v0", Model.V0, LowV, HighV);
        Require.Between("spot", Spot, Contract.Strike * Math.Exp(-HalfWidth), Contract.Strike * Math.Exp(HalfWidth));
        Require.Between("degree", Degree, 1, 6);
        Require.Between("energy", EnergyTolerance ?? 0, 0, 1);
        Require.Between(
            "the number of steps, maturity / step,",
            Math.Round(Maturity / Require.Positive("step", Step)),
            2,
            MostSteps
        );
        if (Math.Abs(Steps * Step - Maturity) > 1e-9 * Maturity)
        {
            throw new InvalidInputException(
                "step",
                FormattableString.Invariant($"step is {Step}; it must divide the maturity, {Maturity}")
            );
        }

        foreach (int count in Modes ?? [])
        {
            Require.Between("modes", count, 1, MostModes);
        }

        // Per unknown: the factors and the matrix, which grow with the block and the mesh's shorter side, and copies of the snapshots.
        double block = TriangleBasis.SizeOf(Degree),
            unknowns = 2 * block * Require.Positive("nv", CellsV) * Require.Positive("nx", CellsX);
        double longest = unknowns * Math.Max(block * (8 + 4 * Math.Log2(Math.Min(CellsV, CellsX) + 1)), Steps);
        double bytes = 8 * (2 * longest + unknowns * (4 * Steps + 4 * (Modes?.Max() ?? DefaultModes)));
        if (bytes > memory || longest > Array.MaxLength)
        {
            throw new InvalidInputException(
                "nv",
                FormattableString.Invariant(
                    $"the mesh is too large for memory: {unknowns:0.##e0} unknowns and {Steps} steps need about {bytes / 1e9:0.#} GB, and "
                )
                    + FormattableString.Invariant(
                        $"{Math.Min(memory, 0.99 * bytes) / 1e9:0.#} GB can be used; lower nv, nx or degree, or raise step"
                    )
            );
        }
    }
}
