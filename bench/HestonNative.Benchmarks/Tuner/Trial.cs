using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>One contract's unit problem, and the values around its query on each rung solved so far.</summary>
internal sealed class Trial(Timeline timeline, Query query, double unit)
{
    // Errors below this are the truth's own, or of no interest.
    private const double LeastError = 3e-8;

    [ThreadStatic]
    private static Engine? _engine;

    [ThreadStatic]
    private static Probes? _probes;

    private readonly double[]?[] _known = new double[Rung.Count][];

    private bool? _nearEdge;

    public Family Family => Draw(null).Outline.Family;

    /// <summary>The contract's last leg, which is the one that needs the PDE; null if it has none.</summary>
    public static Trial? Of(PricingRequest request)
    {
        if (new Decomposition(request).Legs is not [.., Leg leg])
        {
            return null;
        }

        double maturity = request.Contract.Maturity,
            unit = Math.Abs(new Valuation(request, Detail.Value).Scale(leg.Frame, leg.Weight)) / request.Contract.Unit;
        return new Trial(leg.Problem.Timeline(maturity), new Query(request.Model.V0, leg.X, maturity, 1e-6), unit);
    }

    /// <summary>How far a rung of the present constants is from the next, per unit of strike.</summary>
    public double Disagreement(int rung) => Distance(Known(rung), Known(rung + 1), rung);

    /// <summary>A rung's work and error with other constants. The truth is two or three rungs up, with the present ones.</summary>
    public (double Work, double Error) Measure(int rung, Tuning tuning)
    {
        double[] truth = Known(rung + (rung < 4 ? 3 : 2));
        double error = Distance(Solve(rung, tuning), truth, rung);
        return (_engine!.Work, double.IsFinite(error) ? Math.Min(error, 1) + LeastError : 1);
    }

    private double Distance(double[] a, double[] b, int rung) =>
        unit
        * a.Zip(b, (x, y) => Math.Abs(x - y)).Skip(Draw(null).Outline.Zooms(rung + 1) * Probes.Count).Take(Probes.Count).Max();

    private double[] Known(int rung)
    {
        lock (_known)
        {
            return _known[rung] ??= Solve(rung, null);
        }
    }

    private Engine Draw(Tuning? tuning)
    {
        _engine ??= new Engine(Backends.Sparse(SparseBackend.Auto).ForCells());
        _engine.Outline.Draw(timeline, QueryBox.Of(query), query.Tolerance, tuning);
        _engine.Outline.IsNearEdge = _nearEdge ?? false;
        return _engine;
    }

    private double[] Solve(int rung, Tuning? tuning)
    {
        if (_nearEdge is null)
        {
            _nearEdge = false;
            Solve(0, null);
            _probes!.Aim(_engine!, query.V, query.Maturity, zooms: 0);
            _nearEdge = timeline.Periods[0].IsFloored && _probes.TouchesObstacle(timeline, query.X);
        }

        Engine engine = Draw(tuning);
        var resolution = new Rung(rung, engine.Outline.Tuning);
        engine.Run(resolution, 0.3 * engine.Outline.Amplitude * Math.Pow(10, -resolution.Digits), CancellationToken.None);
        double[] values = new double[3 * Probes.Count];
        for (int zooms = 0; zooms < 3; zooms++)
        {
            (_probes ??= new Probes()).Aim(engine, query.V, query.Maturity, zooms);
            _probes.Read(query.X, values.AsSpan(zooms * Probes.Count));
        }

        return values;
    }
}
