using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The density of the paths that start at x = 0, taken forwards one run of periods at a time by the transpose of the engine's
/// scheme. A run can be tried under many leverages before the next begins. The plan must have no stretch and a leverage of 1, and
/// its dates may only move paths. The density is not discounted.
/// </summary>
internal sealed class Density(CellLu lu, Plan plan, double variance) : IImplicitStep, IDisposable
{
    // With R = (I + γΔt Aᵀ)⁻¹, the step a₁R + a₂R² + a₃R³ has third order and is L-stable for this γ.
    private const double Gamma = 0.43586652150845899942,
        Third = (0.5 - 2 * Gamma + Gamma * Gamma) / (Gamma * Gamma),
        Second = 1 / Gamma - 1 - 2 * Third;

    private static readonly double[] StageShares = [1 - Second - Third, Second, Third];

    private readonly TransposedTransfer _transfer = new();
    private readonly SpotGrading _grading = new();
    private readonly Generator _workspace = new();
    private readonly KrylovIntegrator _krylov = new();
    private readonly CellMatrix _matrix = new();
    private readonly AlignedBuffer _columns = new(),
        _stages = new();
    private Stage _stage = new(),
        _spare = new();
    private (Period Period, DensityGenerator Generator)[] _run = [];
    private double[] _start = [];
    private int _nextPeriod;

    public SpotMesh Mesh => _stage.Mesh;

    public double Shift { get; private set; }

    /// <summary>The weights behind the last <see cref="Tangents"/>, one after another.</summary>
    public ReadOnlySpan<double> TangentsReached => _columns.Span[_stage.Length..];

    /// <summary>Begins the run of periods up to a time, on a mesh that is no narrower than the last.</summary>
    /// <param name="time">The end of a period.</param>
    /// <param name="edges">The mesh.</param>
    /// <param name="reached">The weights at the end of the run before, and then any of their tangents; empty for the first.</param>
    public void Begin(double time, ReadOnlyMemory<double> edges, ReadOnlySpan<double> reached)
    {
        int last = Math.Max(_nextPeriod - 1, 0);
        while (plan.Timeline.Periods[last].End < time - Models.Require.SameTime)
        {
            last++;
        }

        (_stage, _spare) = (_spare, _stage);
        _stage.Lay(plan.StageOf(Math.Min(_nextPeriod, last), last, _grading) with { Edges = edges });
        _start = new double[_stage.Length * (reached.IsEmpty ? 1 : reached.Length / _spare.Length)];
        if (reached.IsEmpty)
        {
            var line = new FieldLine();
            line.Aim(_stage, variance);
            line.WriteWeights(0, _start);
        }

        for (int from = 0, to = 0; from < reached.Length; from += _spare.Length, to += _stage.Length)
        {
            _transfer.Carry(_spare, reached.Slice(from, _spare.Length), EventDate.None, _stage, _start.AsSpan(to, _stage.Length));
        }

        _run =
        [
            .. from period in plan.Timeline.Periods[_nextPeriod..(last + 1)].ToArray()
            let undiscounted = period with { Rate = 0, Dividend = period.Dividend - period.Rate }
            select (period, new DensityGenerator(_stage, undiscounted, _workspace)),
        ];
        _nextPeriod = last + 1;
    }

    /// <summary>The weights at the end of the run, after its last date, given L at each node.</summary>
    public double[] Cross(double[] leverage, CancellationToken cancellation)
    {
        Span<double> weights = _stage.Field;
        _start.AsSpan(0, _stage.Length).CopyTo(weights);
        foreach ((Period period, DensityGenerator generator) in _run)
        {
            Factor(generator, plan.Shift(period, 0, 0), leverage);

            // An error in the weights meets a payoff whose norm is at most about the root of the domain's length.
            double tolerance = plan.TimeToleranceOf(period) / Math.Sqrt(Mesh.Edges[^1] - Mesh.Edges[0]);
            _krylov.Begin(weights, Shift);
            _krylov.Converge(this, (period.Length, period.Length), tolerance, plan.LeastVectors, cancellation);
            _krylov.MoveTo(period.Length);
            _krylov.State(weights);
            CrossDate(period.Date, weights);
        }

        return weights.ToArray();
    }

    /// <summary>
    /// The derivatives of the marginal at the end of the run: those that it began with, and then its own. They are the columns of one
    /// solve, beside the density itself.
    /// </summary>
    /// <param name="leverage">L at each node.</param>
    /// <param name="shapes">For each derivative, the change of log L at each node.</param>
    /// <param name="steps">The time steps over the run. Two leave an error of a few per cent.</param>
    public double[][] Tangents(double[] leverage, double[][] shapes, int steps)
    {
        int length = _stage.Length;
        Span<double> columns = _columns.Zeros(_start.Length + shapes.Length * length);
        _start.CopyTo(columns);
        double whole = _run.Sum(one => one.Period.Length);
        foreach ((Period period, DensityGenerator generator) in _run)
        {
            int count = (int)Math.Ceiling(steps * period.Length / whole - 1e-9);
            Factor(generator, Gamma * period.Length / count, leverage);
            for (int step = 0; step < count; step++)
            {
                Step(generator, leverage, shapes, columns);
            }

            CrossDate(period.Date, columns);
        }

        return
        [
            .. Enumerable
                .Range(0, TangentsReached.Length / length)
                .Select(k => Marginal(TangentsReached.Slice(k * length, length))),
        ];
    }

    /// <summary>The density of x alone, in the mesh's basis. A payoff's price is the product of that with its projection.</summary>
    public double[] Marginal(ReadOnlySpan<double> weights)
    {
        double[] marginal = new double[Mesh.Nodes.Length];
        PaddedKernels.Project(weights, _stage.Basis.RootWeights, marginal);
        return marginal;
    }

    public void Apply(Span<double> vector) => lu.Solve(vector);

    public void Dispose() => lu.Dispose();

    private void Factor(DensityGenerator generator, double shift, double[] leverage)
    {
        Shift = shift;
        generator.Assemble(shift, leverage, _matrix);
        lu.Factor(_matrix);
    }

    /// <summary>R takes a density p to Rp, and so its tangent δp to R (δp − γΔt δAᵀ Rp).</summary>
    private void Step(DensityGenerator generator, double[] leverage, double[][] shapes, Span<double> columns)
    {
        Span<double> stages = _stages.Resize(columns.Length),
            density = stages[.._stage.Length],
            tangents = stages[_stage.Length..];
        columns.CopyTo(stages);
        columns.Clear();
        foreach (double share in StageShares)
        {
            lu.Solve(density);
            generator.AddSources(Shift, leverage, density, shapes, stages[_start.Length..]);
            lu.SolveMany(tangents, _stage.Length);
            SmallKernels.Combine(1, columns, share, stages, columns);
        }
    }

    private void CrossDate(EventDate date, Span<double> columns)
    {
        for (int at = 0; at < columns.Length && !date.IsEmpty; at += _stage.Length)
        {
            Span<double> column = columns.Slice(at, _stage.Length);
            _transfer.Carry(_stage, column, date, _stage, column);
        }
    }
}
