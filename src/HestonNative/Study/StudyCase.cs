using HestonNative.Models;
using HestonNative.Sipg;
using HestonNative.Study;

namespace HestonNative;

/// <summary>The three experiments of Kozpınar, Uzunca and Karasözen (arXiv:1611.06097).</summary>
public enum StudyKind
{
    /// <summary>A call of strike 1.</summary>
    European,

    /// <summary>A butterfly with strikes 0.1, 0.5 and 0.9.</summary>
    Butterfly,

    /// <summary>A digital call of strike 1.</summary>
    Digital,
}

/// <summary>The paper's experiment: a full-order SIPG model against POD and DMD. Start from <see cref="Paper"/>.</summary>
public sealed record StudyCase
{
    internal const double LowV = 0.0025,
        HighV = 0.5,
        HalfWidth = 5;
    internal const int DefaultModes = 25,
        MostModes = 200,
        MostSteps = 5000;

    private StudyCase(StudyKind kind, HestonModel model, double rate, double dividend, double maturity, int cellsV, int cellsX) =>
        (Kind, Model, Rate, Dividend, Maturity, CellsV, CellsX) = (kind, model, rate, dividend, maturity, cellsV, cellsX);

    /// <summary>Which option is priced.</summary>
    public StudyKind Kind { get; }

    /// <summary>Constant parameters, with v0 from 0.0025 to 0.5.</summary>
    public HestonModel Model
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <summary>The domestic rate.</summary>
    public double Rate { get; init; }

    /// <summary>The foreign rate.</summary>
    public double Dividend { get; init; }

    /// <summary>Years to expiry.</summary>
    public double Maturity { get; init; }

    /// <summary>Today's spot.</summary>
    public double Spot { get; init; } = 1;

    /// <summary>The number of cells in the variance.</summary>
    public int CellsV { get; init; }

    /// <summary>The number of cells in the log-spot.</summary>
    public int CellsX { get; init; }

    /// <summary>The polynomial degree, 1 to 6.</summary>
    public int Degree { get; init; } = 1;

    /// <summary>The time step in years. It must divide the maturity into 2 to 5,000 steps.</summary>
    public double Step { get; init; } = 0.01;

    /// <summary>The mode counts to run, each up to 200; if null, 1 to 25 or to the numerical rank.</summary>
    public IReadOnlyList<int>? Modes { get; init; }

    /// <summary>If set, the one mode count is that of POD's energy criterion with this ε.</summary>
    public double? EnergyTolerance { get; init; }

    /// <summary>What DMD's amplitudes are fitted to.</summary>
    public DmdAmplitudes Amplitudes { get; init; }

    /// <summary>The sparse LU to use.</summary>
    public SparseBackend Backend { get; init; }

    /// <summary>The dense library: "auto", "mkl", "openblas", "managed", or the name or path of a LAPACK library.</summary>
    public string Lapack { get; init; } = "auto";

    /// <summary>The most threads to use; all cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The number of time steps.</summary>
    public int Steps => (int)Math.Round(Maturity / Step);

    internal OptionContract Contract =>
        Kind switch
        {
            StudyKind.European => new(OptionType.Call, 1, Maturity),
            StudyKind.Butterfly => new(OptionType.Butterfly, 0.5, Maturity) { Wing = 0.4 },
            _ => new(OptionType.DigitalCall, 1, Maturity),
        };

    internal double X => Math.Log(Spot / Contract.Strike);

    /// <summary>The mode counts of the paper's error fields, for POD, Tu and Chen.</summary>
    internal int[] FieldModes =>
        Kind switch
        {
            StudyKind.European => [8, 18, 12],
            StudyKind.Butterfly => [14, 8, 23],
            _ => [9, 9, 17],
        };

    /// <summary>The settings that the paper prints.</summary>
    public static StudyCase Paper(StudyKind kind) =>
        Require.Defined("case", kind) switch
        {
            StudyKind.European => new(kind, new(0.1683, 2.5, 0.06, 0.4, -0.9), 0.0198, 0, 1, 48, 96),
            StudyKind.Butterfly => new(kind, new(0.1683, 2.5, 0.06, 0.4, 0.55), 0.0198, 0, 1, 48, 96),
            _ => new(kind, new(0.05225, 2.5, 0.06, 0.5, -0.1), Math.Log(1.052), Math.Log(1.048), 0.25, 32, 128),
        };

    /// <summary>Runs the full-order model, and then measures POD and both DMDs against it.</summary>
    /// <exception cref="InvalidInputException">A setting makes no sense, or the mesh would not fit in memory.</exception>
    public StudyResult Run(IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        RequireSense();
        RequireRoom(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        return new StudyRunner(this, cancellation).Run(progress);
    }

    private void RequireSense()
    {
        Require.Between("threads", Threads, 1, 4096);
        Require.Between("the number of pieces", Model.LaterPieces.Count, 0, 0);
        Require.Between("the number of leverage points", Model.Leverage?.Points.Count ?? 0, 0, 0);
        Require.Between("the number of mode counts", Modes?.Count ?? 1, 1, int.MaxValue);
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
    }

    private void RequireRoom(long memory)
    {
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
