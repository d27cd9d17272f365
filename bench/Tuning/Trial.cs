using HestonNative.Fourier;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>What a level gave: the values at the probes for each number of zooms, its work, and Arnoldi's estimate.</summary>
internal sealed record LevelRun(double[] Values, double Work, double TimeError)
{
    public const int MostZooms = 2;

    /// <summary>The largest difference from another run, at the probes that belong to some zooms.</summary>
    public double Gap(LevelRun other, int zooms) =>
        Enumerable.Range(zooms * Probes.Count, Probes.Count).Max(i => Math.Abs(Values[i] - other.Values[i]));
}

/// <summary>One contract's unit problem, and the values around its query on each level solved so far.</summary>
/// <param name="timeline">The problem.</param>
/// <param name="query">Its point.</param>
/// <param name="unit">What an error of 1 in the problem is per unit of strike.</param>
/// <param name="plainModel">The model, if Fourier can price it.</param>
internal sealed class Trial(Timeline timeline, Query query, double unit, HestonModel? plainModel)
{
    // Errors below this are the truth's own, or of no interest.
    private const double LeastError = 3e-8;

    private static readonly RefinementPool Pool = new(Backends.Sparse(SparseBackend.Auto));

    [ThreadStatic]
    private static Engine? _engine;

    [ThreadStatic]
    private static Probes? _probes;

    private readonly LevelRun?[] _known = new LevelRun[RefinementLevel.Count];

    private bool? _isNearEdge;

    public Family Family => new SolutionScales(timeline, QueryBox.Of(query), query.Tolerance).Family;

    public double Unit => unit;

    /// <summary>The contract's last leg, which is the one that needs the PDE; null if it has none.</summary>
    public static Trial? Of(PricingRequest request)
    {
        if (new Decomposition(request).Legs is not [.., Leg leg])
        {
            return null;
        }

        double maturity = request.Contract.Maturity,
            unit = Math.Abs(new Valuation(request).Scale(leg.Frame, leg.Weight)) / request.Unit;
        return new(
            leg.Problem.Timeline(maturity),
            new Query(request.Model.V0, leg.X, maturity, 1e-6),
            unit,
            leg.Problem.IsPlain ? request.Model : null
        );
    }

    /// <summary>How far a level of the present constants is from the next, per unit of strike.</summary>
    public double Disagreement(int level) => Distance(Known(level), Known(level + 1), level);

    /// <summary>
    /// A level's work and error with other constants. The truth is two or three levels up, with the present ones.
    /// </summary>
    public (double Work, double Error) Measure(int level, Tuning tuning)
    {
        LevelRun run = SolveToItsAim(level, tuning);
        double error = Distance(run, Known(level + (level < 4 ? 3 : 2)), level);
        return (run.Work, double.IsFinite(error) ? Math.Min(error, 1) + LeastError : 1);
    }

    /// <summary>The value by Fourier, or else by the refinement at a tolerance per unit of strike.</summary>
    public Jet Truth(double tolerance)
    {
        var answer = new Jet[1];
        if (plainModel is null)
        {
            Pool.Use(refinement =>
                refinement.Solve(timeline, [query with { Tolerance = tolerance / unit }], new(Derivative.None), answer, default)
            );
        }
        else
        {
            FourierSolver.Solve(plainModel, timeline.Payoff, [], [query], Detail.Value, answer);
        }

        return answer[0];
    }

    /// <summary>The scales that the refinement would plan from.</summary>
    public SolutionScales Draw(double tolerance, Tuning? tuning = null) =>
        new(timeline, QueryBox.Of(query), tolerance, tuning) { IsNearBoundary = _isNearEdge ??= ShowsBoundary() };

    public LevelRun Solve(in Plan plan)
    {
        (Engine engine, Probes probes) = (_engine ??= new(Backends.Sparse(SparseBackend.Auto).ForCells()), _probes ??= new());
        engine.Run(plan, CancellationToken.None);
        double[] values = new double[(LevelRun.MostZooms + 1) * Probes.Count];
        for (int zooms = LevelRun.MostZooms; zooms >= 0; zooms--)
        {
            probes.Aim(engine, plan.Solution, query.V, query.Maturity, zooms);
            probes.Read(query.X, values.AsSpan(zooms * Probes.Count));
        }

        return new(values, engine.Work, engine.TimeError);
    }

    private bool ShowsBoundary()
    {
        if (timeline.Periods[0].Obstacle is null)
        {
            return false;
        }

        Solve(new(new(timeline, QueryBox.Of(query), query.Tolerance), 0, 1e-5));
        return _probes!.TouchesObstacle(query.X);
    }

    private double Distance(LevelRun a, LevelRun b, int level) => unit * a.Gap(b, Draw(query.Tolerance).Zooms(level + 1));

    private LevelRun Known(int level)
    {
        lock (_known)
        {
            return _known[level] ??= SolveToItsAim(level, null);
        }
    }

    private LevelRun SolveToItsAim(int level, Tuning? tuning)
    {
        SolutionScales solution = Draw(query.Tolerance, tuning);
        double digits = new RefinementLevel(level, solution.Tuning).Digits;
        return Solve(new(solution, level, 0.3 * solution.Amplitude * Math.Pow(10, -digits)));
    }
}
