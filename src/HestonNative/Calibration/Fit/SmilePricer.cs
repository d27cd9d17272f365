using HestonNative.Numerics.Quadrature;
using HestonNative.Numerics.Sparse;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Calibration;

/// <summary>Prices one smile after another by the forward run, each under any leverage since the expiry before.</summary>
internal sealed class SmilePricer : IDisposable
{
    // The middle cell in deviations, and the growth of the cells with their distance from it, on the level with 8 polynomials.
    private const double CellSize = 0.45,
        CellGrowth = 0.3;

    // On that level the mesh reaches this many of the smile's widest deviations from the forward, and two past any strike.
    private const double Reach = 6;

    private readonly Density _density;
    private readonly SpotGrading _grading = new();
    private readonly double _spot,
        _fineness;
    private (double Low, double High) _ends;
    private double _maturity;
    private SmilePayoffs _payoffs = null!;
    private double[][]? _shapes;

    /// <param name="model">A model without a leverage.</param>
    /// <param name="market">The one market of all the smiles.</param>
    /// <param name="maturities">Theirs, ascending.</param>
    /// <param name="level">The resolution.</param>
    /// <param name="solver">The LU.</param>
    /// <param name="timeTolerance">The error allowed to Arnoldi, in place of the level's own.</param>
    public SmilePricer(
        HestonModel model,
        Market market,
        double[] maturities,
        int level,
        SparseSolver solver,
        double? timeTolerance = null
    )
    {
        // A leverage of 1 ends a period at each expiry. The life is a little longer, so that the last one settles nothing.
        double life = 1.001 * maturities[^1] + 1e-6,
            tolerance = 1e-2 * Math.Pow(6, -level);
        var problem = new UnitProblem(model with { V0 = 0 }, UnitPayoff.Put)
        {
            Rate = market.Rate,
            Dividend = market.Dividend,
            CashDividends = new(
                market
                    .CashDividends.Where(paid => paid.IsDueBy(maturities[^1]))
                    .Select(paid => (paid.Time, paid.Amount / market.Spot))
            ),
            Leverage = new(new(maturities.Append(life).Select(time => new LeveragePoint(time, 1, 1))), Strike: 1, Size: 1),
        };
        var solution = new SolutionScales(problem.Timeline(life), QueryBox.Of(new(model.V0, 0, life, tolerance)), tolerance);
        var plan = new Plan(solution, level, tolerance) { TimeTolerance = timeTolerance ?? tolerance };
        _density = new(solver.ForCells(), plan, model.V0);
        _spot = market.Spot;
        _fineness = plan.Level.Ratio(0.5);
    }

    /// <inheritdoc cref="Density.TangentsReached"/>
    public ReadOnlySpan<double> TangentsReached => _density.TangentsReached;

    /// <summary>Goes on to a smile, from the state in which the one before was left.</summary>
    public void Begin(Smile smile, double[] reached)
    {
        double beyond = 2 * smile.WidestDeviation,
            around = Reach * _fineness * smile.WidestDeviation;
        _ends = (
            Math.Min(_ends.Low, Math.Min(Math.Min(smile.Forward, 0) - around, smile.Strikes.Min() - beyond)),
            Math.Max(_ends.High, Math.Max(Math.Max(smile.Forward, 0) + around, smile.Strikes.Max() + beyond))
        );
        _grading.Begin(_ends.Low, _ends.High);
        _grading.Refine(
            0,
            smile.Forward,
            Math.Max(CellSize * smile.Deviation, Math.Abs(smile.Forward) / 20) / _fineness,
            CellGrowth / _fineness
        );
        _grading.Pin(0);
        _density.Begin(smile.Maturity, _grading.Edges(), reached);
        _maturity = smile.Maturity;
        _payoffs = new(smile, _density.Mesh);
        _shapes = null;
    }

    /// <summary>The smile's time values, undiscounted and per unit of strike, and the state at its expiry, given log L at some knots.</summary>
    public (double[] TimeValues, double[] State) Price(double[] knots, double[] point, CancellationToken cancellation) =>
        Cross(AtNodes(new(knots, point), 0), cancellation);

    /// <summary>The same under any leverage.</summary>
    public (double[] TimeValues, double[] State) Price(Leverage leverage, CancellationToken cancellation) =>
        Cross(AtNodes(leverage.LogarithmAt(_maturity), Math.Log(_spot)), cancellation);

    /// <summary>
    /// For each tangent in the state that it began with, and then for each knot, the derivatives of the time values in log L. A smile
    /// must keep its knots.
    /// </summary>
    public double[][] Gradients(double[] knots, double[] point, int timeSteps)
    {
        _shapes ??= Array.ConvertAll(LevelSpline.Cardinals(knots), shape => AtNodes(shape, 0));
        double[] leverage = Array.ConvertAll(AtNodes(new(knots, point), 0), Math.Exp);
        return Array.ConvertAll(_density.Tangents(leverage, _shapes, timeSteps), _payoffs.Price);
    }

    public void Dispose() => _density.Dispose();

    private double[] AtNodes(LevelSpline spline, double origin) =>
        Array.ConvertAll(_density.Mesh.Nodes.ToArray(), x => spline.At(origin + x));

    private (double[] TimeValues, double[] State) Cross(double[] logLeverage, CancellationToken cancellation)
    {
        double[] state = _density.Cross(Array.ConvertAll(logLeverage, Math.Exp), cancellation);
        return (_payoffs.Price(_density.Marginal(state)), state);
    }
}
