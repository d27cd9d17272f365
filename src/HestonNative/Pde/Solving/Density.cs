using System.Numerics.Tensors;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The density of the paths that start at x = 0, taken forwards one run of periods at a time. A run can be tried under
/// many leverages before the next begins. The plan must have no stretch, and its dates may only move paths.
/// It is not discounted, because the weights that reach an end of the mesh stay there as they are.
/// </summary>
internal sealed class Density(CellLu lu, Plan plan, double variance) : IDisposable
{
    private readonly ForwardEngine _engine = new(lu);
    private readonly TransposedTransfer _transfer = new();
    private readonly SpotGrading _grading = new();
    private Stage _stage = new();
    private double[] _start = [];
    private Range _run = ..0;

    public SpotMesh Mesh => _stage.Mesh;

    /// <summary>Begins the run of periods up to a time, on a mesh that is no narrower than the last.</summary>
    /// <param name="time">The end of a period.</param>
    /// <param name="edges">The mesh.</param>
    /// <param name="reached">The weights at the end of the run before; empty for the first.</param>
    public void Begin(double time, ReadOnlyMemory<double> edges, ReadOnlySpan<double> reached)
    {
        (int first, int last) = (_run.End.Value, Math.Max(_run.End.Value - 1, 0));
        while (plan.Timeline.Periods[last].End < time - Models.Require.SameTime)
        {
            last++;
        }

        Stage stage = Stage.Of(plan.StageOf(Math.Min(first, last), last, _grading) with { Edges = edges });
        _start = new double[stage.Length];
        if (reached.IsEmpty)
        {
            var line = new FieldLine();
            line.Aim(stage, variance);
            line.WriteWeights(0, _start);
        }
        else
        {
            _transfer.Carry(_stage, reached, EventDate.None, stage, _start);
        }

        (_stage, _run) = (stage, first..(last + 1));
        _engine.BeginStage(stage);
    }

    /// <summary>The weights at the end of the run, after its last date.</summary>
    public double[] Cross(ILeverage leverage, CancellationToken cancellation)
    {
        _start.CopyTo(_stage.Field);
        foreach (ref readonly Period period in plan.Timeline.Periods[_run])
        {
            _engine.CrossPeriod(
                plan,
                period with
                {
                    Leverage = leverage,
                    Rate = 0,
                    Dividend = period.Dividend - period.Rate,
                },
                _stage,
                cancellation
            );
            if (!period.Date.IsEmpty)
            {
                _transfer.Carry(_stage, _stage.Field, period.Date, _stage, _stage.Field);
            }
        }

        return _stage.Field.ToArray();
    }

    /// <summary>The density of x alone, in the mesh's basis. A payoff's price is the product of that with its projection.</summary>
    public double[] Marginal(ReadOnlySpan<double> weights)
    {
        double[] marginal = new double[Mesh.Nodes.Length];
        PaddedKernels.Project(weights, _stage.Basis.RootWeights, marginal);
        return marginal;
    }

    /// <summary>Adds the projection of a function that is affine in the spot between two points, and zero elsewhere.</summary>
    public void Project(Affine function, double from, double to, Span<double> projection)
    {
        (SpotMesh mesh, LobattoElement element) = (Mesh, Mesh.Element);
        Span<double> tests = stackalloc double[mesh.Degree + 1];
        for (int cell = mesh.CellOf(from); cell <= mesh.CellOf(to); cell++)
        {
            (double low, double high) = (Math.Max(from, mesh.Edges[cell]), Math.Min(to, mesh.Edges[cell + 1]));
            GaussRule rule = high - low < mesh.Width(cell) ? element.Rule : element.NodalRule;
            for (int q = 0; q < rule.Count && high > low; q++)
            {
                double x = double.Lerp(low, high, rule.Nodes[q]);
                mesh.Evaluate(cell, x, (high - low) * rule.Weights[q] * function.At(x), tests);
                Span<double> sums = projection.Slice(cell * mesh.Degree, tests.Length);
                TensorPrimitives.Add(sums, tests, sums);
            }
        }
    }

    public void Dispose() => _engine.Dispose();
}
