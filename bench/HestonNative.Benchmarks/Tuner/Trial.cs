using HestonNative.Fourier;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>What a rung gave: the values at the probes for each number of zooms, its work, and Arnoldi's estimate.</summary>
internal sealed record RungRun(double[] Values, double Work, double TimeError)
{
    public const int MostZooms = 2;

    /// <summary>The largest difference from another run, at the probes that belong to some zooms.</summary>
    public double Gap(RungRun other, int zooms) =>
        Enumerable.Range(zooms * Probes.Count, Probes.Count).Max(i => Math.Abs(Values[i] - other.Values[i]));
}

/// <summary>One contract's unit problem, and the values around its query on each rung solved so far.</summary>
/// <param name="timeline">The problem.</param>
/// <param name="query">Its point.</param>
/// <param name="unit">What an error of 1 in the problem is per unit of strike.</param>
/// <param name="plainModel">The model, if Fourier can price it.</param>
internal sealed class Trial(Timeline timeline, Query query, double unit, HestonModel? plainModel)
{
    // Errors below this are the truth's own, or of no interest.
    private const double LeastError = 3e-8;

    private static readonly LadderPool Ladders = new(Backends.Sparse(SparseBackend.Auto));

    [ThreadStatic]
    private static Engine? _engine;

    [ThreadStatic]
    private static Probes? _probes;

    private readonly RungRun?[] _known = new RungRun[Rung.Count];

    private bool? _isNearEdge;

    public Family Family => new Outline(timeline, QueryBox.Of(query), query.Tolerance).Family;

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

    /// <summary>How far a rung of the present constants is from the next, per unit of strike.</summary>
    public double Disagreement(int rung) => Distance(Known(rung), Known(rung + 1), rung);

    /// <summary>A rung's work and error with other constants. The truth is two or three rungs up, with the present ones.</summary>
    public (double Work, double Error) Measure(int rung, Tuning tuning)
    {
        RungRun run = SolveToItsAim(rung, tuning);
        double error = Distance(run, Known(rung + (rung < 4 ? 3 : 2)), rung);
        return (run.Work, double.IsFinite(error) ? Math.Min(error, 1) + LeastError : 1);
    }

    /// <summary>The value by Fourier, or else by the ladder at a tolerance per unit of strike.</summary>
    public Jet Truth(double tolerance)
    {
        var answer = new Jet[1];
        if (plainModel is null)
        {
            Ladders.Use(ladder =>
                ladder.Solve(timeline, [query with { Tolerance = tolerance / unit }], new(Derivative.None), answer, default)
            );
        }
        else
        {
            FourierSolver.Solve(plainModel, timeline.Payoff, [], [query], Detail.Value, answer);
        }

        return answer[0];
    }

    /// <summary>The outline that the ladder would climb with.</summary>
    public Outline Draw(double tolerance, Tuning? tuning = null) =>
        new(timeline, QueryBox.Of(query), tolerance, tuning) { IsNearEdge = _isNearEdge ??= ShowsEdge() };

    public RungRun Solve(in Plan plan)
    {
        (Engine engine, Probes probes) = (_engine ??= new(Backends.Sparse(SparseBackend.Auto).ForCells()), _probes ??= new());
        engine.Run(plan, CancellationToken.None);
        double[] values = new double[(RungRun.MostZooms + 1) * Probes.Count];
        for (int zooms = RungRun.MostZooms; zooms >= 0; zooms--)
        {
            probes.Aim(engine, plan.Outline, query.V, query.Maturity, zooms);
            probes.Read(query.X, values.AsSpan(zooms * Probes.Count));
        }

        return new(values, engine.Work, engine.TimeError);
    }

    private bool ShowsEdge()
    {
        if (timeline.Periods[0].Obstacle is null)
        {
            return false;
        }

        Solve(new(new(timeline, QueryBox.Of(query), query.Tolerance), 0, 1e-5));
        return _probes!.TouchesObstacle(query.X);
    }

    private double Distance(RungRun a, RungRun b, int rung) => unit * a.Gap(b, Draw(query.Tolerance).Zooms(rung + 1));

    private RungRun Known(int rung)
    {
        lock (_known)
        {
            return _known[rung] ??= SolveToItsAim(rung, null);
        }
    }

    private RungRun SolveToItsAim(int rung, Tuning? tuning)
    {
        Outline outline = Draw(query.Tolerance, tuning);
        return Solve(new(outline, rung, 0.3 * outline.Amplitude * Math.Pow(10, -new Rung(rung, outline.Tuning).Digits)));
    }
}
