using System.Collections.ObjectModel;
using HestonNative.Models;
using HestonNative.Sipg;
using HestonNative.Study;
using HestonNative.TimeStepping;

namespace HestonNative;

/// <summary>
/// The paper's experiment: a full-order SIPG model against POD and DMD. Start from <see cref="Paper"/>. Setting the model, the
/// market or the contract makes the problem your own. It then gets natural sides, with a mesh and steps that give its true price.
/// </summary>
public sealed record StudyCase
{
    /// <summary>How many full runs test the models of a box.</summary>
    public const int TestRuns = 8;

    internal const int DefaultModes = 25,
        MostModes = 200;

    internal static readonly IReadOnlyDictionary<string, ParameterRange> NothingVaried = ReadOnlyDictionary<
        string,
        ParameterRange
    >.Empty;

    private readonly PaperCase _paper;

    private StudyCase(StudyKind kind)
    {
        Kind = kind;
        _paper = PaperCase.Of(kind);
    }

    /// <summary>Which option is priced.</summary>
    public StudyKind Kind { get; }

    /// <summary>Constant parameters, with v0 within <see cref="VarianceRange"/>.</summary>
    public HestonModel Model
    {
        get => Given.Model ?? _paper.Model;
        init => Given = Given with { Model = value ?? throw new ArgumentNullException(nameof(value)) };
    }

    /// <summary>The domestic rate.</summary>
    public double Rate
    {
        get => Given.Rate ?? _paper.Rate;
        init => Given = Given with { Rate = value };
    }

    /// <summary>The foreign rate.</summary>
    public double Dividend
    {
        get => Given.Dividend ?? _paper.Dividend;
        init => Given = Given with { Dividend = value };
    }

    /// <summary>Years to expiry.</summary>
    public double Maturity
    {
        get => Given.Maturity ?? _paper.Maturity;
        init => Given = Given with { Maturity = value };
    }

    /// <summary>Today's spot. By default it is 1, or the strike if that is not between 0.4 and 2.</summary>
    public double Spot
    {
        get => Given.Spot ?? IfFarFromOne(ChosenStrike) ?? 1;
        init => Given = Given with { Spot = value };
    }

    /// <summary>
    /// The K of x = log(S/K). By default it is the middle one of <see cref="Strikes"/> or of the spots of <see cref="Payoff"/>.
    /// Without those it is the paper's, or the spot if that is not between 0.4 and 2.
    /// </summary>
    public double Strike
    {
        get => ChosenStrike ?? IfFarFromOne(Given.Spot) ?? _paper.Strike;
        init => Given = Given with { Strike = value };
    }

    /// <summary>
    /// If set, up to 1,000 strikes whose payoffs are stepped together, on one mesh and LU. The snapshots and the reduced models
    /// are those of <see cref="Strike"/>, which must be among them.
    /// </summary>
    public IReadOnlyList<double>? Strikes { get; init; }

    /// <summary>
    /// If set, the payoff in place of the case's own, as 2 to 200 points by ascending spot. It is linear between them and level
    /// beyond, and it is discontinuous where two share a spot.
    /// </summary>
    public IReadOnlyList<(double Spot, double Value)>? Payoff { get; init; }

    /// <summary>
    /// The conditions at the ends of the variance: by default the paper's for its problem, and natural for your own.
    /// </summary>
    public StudySides Sides
    {
        get => Given.Sides ?? (Given.HasOwnTerms || Payoff is not null || Strikes is not null ? StudySides.Natural : default);
        init => Given = Given with { Sides = value };
    }

    /// <summary>The domain in the variance: 0.0025 to 0.5 with the paper's sides, and 0 to 5 with natural ones.</summary>
    public ParameterRange VarianceRange
    {
        get => Given.VarianceRange ?? (IsNatural ? NaturalSpace.Variances(this) : PaperCase.Variances);
        init => Given = Given with { VarianceRange = value };
    }

    /// <summary>
    /// The domain in log(S/K): −5 to 5 with the paper's sides. With natural ones it follows the payoff and the maturity.
    /// </summary>
    public ParameterRange LogSpotRange
    {
        get => Given.LogSpotRange ?? (IsNatural ? NaturalSpace.LogSpots(this) : PaperCase.LogSpots);
        init => Given = Given with { LogSpotRange = value };
    }

    /// <summary>
    /// The α of the weight v^α: 0 with the paper's sides, and −0.9 with natural ones. It may not pass 2κθ/σ² − 1.
    /// </summary>
    public double WeightPower
    {
        get => Given.WeightPower ?? (IsNatural ? NaturalSpace.WeightPower(this) : 0);
        init => Given = Given with { WeightPower = value };
    }

    /// <summary>
    /// The number of cells in the variance. With natural sides and no mesh given, a run refines it if the price is off.
    /// </summary>
    public int CellsV
    {
        get => Given.CellsV ?? (IsNatural ? NaturalSpace.CellsV : _paper.CellsV);
        init => Given = Given with { CellsV = value };
    }

    /// <summary>The number of cells in the log-spot.</summary>
    public int CellsX
    {
        get => Given.CellsX ?? (IsNatural ? NaturalSpace.CellsX(this) : _paper.CellsX);
        init => Given = Given with { CellsX = value };
    }

    /// <summary>The polynomial degree, 1 to 6. By default it is 1 with the paper's sides, and 3 with natural ones.</summary>
    public int Degree
    {
        get => Given.Degree ?? (IsNatural ? NaturalSpace.Degree : 1);
        init => Given = Given with { Degree = value };
    }

    /// <summary>
    /// The time step in years, which must divide the maturity into 2 to 5,000 steps. By default it is about 0.01 with the paper's
    /// sides. With natural ones there are 200 steps, or as many as <see cref="Run"/> finds that the price needs.
    /// </summary>
    public double Step
    {
        get => Given.Step ?? StudySteps.Usual(Maturity, Sides);
        init => Given = Given with { Step = value };
    }

    /// <summary>
    /// The rule in time. By default it is Euler's, unless <see cref="Run"/> finds that this needs over 600 steps.
    /// </summary>
    public TimeScheme Scheme
    {
        get => Given.Scheme ?? TimeScheme.Euler;
        init => Given = Given with { Scheme = value };
    }

    /// <summary>
    /// The mode counts to run, each up to 200; if null, 1 to 25 or to the numerical rank. With none, the full model runs alone.
    /// </summary>
    public IReadOnlyList<int>? Modes { get; init; }

    /// <summary>If set, the one mode count is that of POD's energy criterion with this ε.</summary>
    public double? EnergyTolerance { get; init; }

    /// <summary>What the amplitudes of Tu's and Chen's DMD are fitted to.</summary>
    public DmdAmplitudes Amplitudes { get; init; }

    /// <summary>Whether DMD's modes are kept from growing, as by <see cref="DmdOptions.Stable"/>.</summary>
    public bool Stable { get; init; }

    /// <summary>If set, snapshots are taken only up to this time, so that the rest is a forecast.</summary>
    public double? TrainUntil { get; init; }

    /// <summary>
    /// Ranges of any of kappa, theta, sigma, rho, rate and dividend. If there are any, the result has
    /// <see cref="StudyResult.Unseen"/> and <see cref="StudyResult.Model"/>.
    /// </summary>
    public IReadOnlyDictionary<string, ParameterRange> Vary
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = NothingVaried;

    /// <summary>How many runs in that box the models are trained on, up to 500.</summary>
    public int Samples { get; init; } = 16;

    /// <summary>How those runs are chosen.</summary>
    public StudySampling Sampling { get; init; }

    /// <summary>The sparse LU to use.</summary>
    public SparseBackend Backend { get; init; }

    /// <summary>The dense library: "auto", "mkl", "openblas", "managed", or the name or path of a LAPACK library.</summary>
    public string Lapack { get; init; } = "auto";

    /// <summary>The most threads to use; all cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The number of time steps.</summary>
    public int Steps => (int)Math.Round(Maturity / Step);

    internal GivenSettings Given { get; init; } = new();

    /// <summary>If set, the drifts that size the upwinding in place of the case's own, as for the runs of a box.</summary>
    internal DriftRange? Upwinding { get; init; }

    /// <summary>Whether the steps were chosen to give the true price, and not by the user.</summary>
    internal bool HasSuitedSteps { get; init; }

    internal bool IsNatural => Sides == StudySides.Natural;

    internal bool IsReduced => Modes is not { Count: 0 };

    internal int TrainingSteps => TrainUntil is { } time ? (int)(time / Step + 1e-6) : Steps;

    /// <summary>The time after each step.</summary>
    internal IEnumerable<double> Times => Enumerable.Range(1, Steps).Select(k => k * Step);

    internal double X => Math.Log(Spot / Strike);

    internal Sdirk Tableau => StudySteps.TableauOf(Scheme);

    /// <summary>The mode counts of the error fields, for each method.</summary>
    internal int[] FieldModes => _paper.FieldModes;

    private double? ChosenStrike =>
        Given.Strike ?? Middle(Strikes) ?? Middle(Payoff?.Select(point => point.Spot).Where(spot => spot > 0));

    /// <summary>The settings that the paper prints.</summary>
    public static StudyCase Paper(StudyKind kind) => new(Require.Defined("case", kind));

    /// <summary>Runs the full-order model, and then measures POD and the DMDs against it.</summary>
    /// <exception cref="InvalidInputException">A setting makes no sense, or the mesh would not fit in memory.</exception>
    public StudyResult Run(IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        new StudyRunner(Prepared(), progress is null ? null : progress.Report, cancellation).Run();

    /// <summary>
    /// Gives the full-order system, without running it. Its mesh, weight and step never depend on the values of the model and the
    /// rates, so the states of several systems have one basis.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// A setting makes no sense, the mesh would not fit in memory, or the model needs a wider domain or another weight.
    /// </exception>
    public FullOrderModel Assemble()
    {
        StudyChecks.RequireSound(this, keepsSnapshots: false);
        NaturalSpace.RequireShared(this);
        return new(this);
    }

    /// <summary>Checks the settings, and fixes those that follow from the model.</summary>
    internal StudyCase Prepared()
    {
        StudyChecks.RequireSound(this);
        StudyCase prepared = StudySteps.Suit(WithFixedSpace());
        StudyChecks.RequireSound(prepared);
        return prepared;
    }

    /// <summary>The same, with a basis that no change of the model moves.</summary>
    internal StudyCase WithFixedSpace() => this with { Sides = Sides, VarianceRange = VarianceRange, WeightPower = WeightPower };

    /// <summary>The first snapshot is the state after one step.</summary>
    internal DmdOptions DmdOptions(DmdVariant variant, int modes) =>
        new()
        {
            Variant = variant,
            Modes = modes,
            Amplitudes = Amplitudes,
            Stable = Stable,
            StartTime = Step,
        };

    /// <summary>The same problem with natural sides, and with the mesh and steps that those get by default.</summary>
    internal StudyCase WithNaturalSides() =>
        this with
        {
            Given = Given.TermsAlone with { Sides = StudySides.Natural },
            Vary = NothingVaried,
            Modes = [],
            TrainUntil = null,
        };

    private static double? Middle(IEnumerable<double>? values) =>
        values?.Order().ToArray() is [_, ..] sorted ? sorted[(sorted.Length - 1) / 2] : null;

    /// <summary>A spot or a strike on another scale than the paper's takes the other with it.</summary>
    private static double? IfFarFromOne(double? amount) => amount is > 0 and (<= 0.4 or >= 2) ? amount : null;
}
