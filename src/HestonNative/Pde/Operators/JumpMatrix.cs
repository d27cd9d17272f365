using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The mean value after a jump, E u(x + J), tested with each inner basis function of a mesh without stretch. It is dense in x and leaves v alone. A
/// workspace that allocates only to grow.
/// </summary>
internal sealed class JumpMatrix
{
    private const int Points = 8;

    // In deviations of a jump: where its density is cut off, and the longest piece that one Gauss rule takes.
    private const double Cutoff = 6.5,
        LongestPiece = 2.5;

    private const double LeastDeviation = 1e-9;

    private static readonly GaussRule Rule = GaussRule.Legendre(Points);

    private readonly AlignedBuffer _rows = new(),
        _mean = new(),
        _escapes = new();
    private double _meanAt;
    private int _nodes,
        _stride;

    /// <summary>The chance at each node that a jump passes a barrier that lies in the money, or a lower one.</summary>
    public ReadOnlySpan<double> Escapes => _escapes.Span;

    public void Build(Stage stage, in Period period)
    {
        (SpotMesh mesh, JumpLaw law) = (
            stage.Mesh,
            period.Jumps with
            {
                Deviation = Math.Max(period.Jumps.Deviation, LeastDeviation),
            }
        );
        (_nodes, _stride, _meanAt) = (mesh.Nodes.Length, stage.Basis.Stride, double.NaN);
        Span<double> rows = _rows.Zeros(_nodes * _nodes);
        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            // Nodes that lie further apart than the jumps spread could step over a kink that they land on.
            if (mesh.Width(cell) > mesh.Degree * law.Deviation)
            {
                Integrate(stage, period, law, cell);
            }
            else
            {
                Collocate(stage, period, law, cell);
            }
        }

        for (int node = 0; node < _nodes; node++)
        {
            Span<double> row = rows.Slice(node * _nodes, _nodes);
            TensorPrimitives.Multiply(row, mesh.Heights, row);
            TensorPrimitives.Multiply(row, node > 0 && node < _nodes - 1 ? mesh.Heights[node] : 0, row);
        }

        FindEscapes(stage, law);
    }

    /// <summary>Adds a factor times the mean after a jump of one field to another.</summary>
    public void Add(double factor, ReadOnlySpan<double> field, Span<double> target) =>
        PaddedKernels.AddProduct(
            factor,
            field,
            Strided.ByColumns(_rows.Span, _nodes),
            target[..(_nodes * _stride)],
            _stride,
            _nodes
        );

    /// <summary>Tests the mean after a jump at a cell's own nodes.</summary>
    private void Collocate(Stage stage, in Period period, in JumpLaw law, int cell)
    {
        SpotMesh mesh = stage.Mesh;
        for (int i = 0, node = cell * mesh.Degree; i <= mesh.Degree; i++, node++)
        {
            AddToRow(node, mesh.Width(cell) * mesh.Element.Weights[i], MeanAt(stage, period, law, mesh.Nodes[node]));
        }
    }

    /// <summary>Tests it by Gauss's rule on each piece of a cell whose mean jump lands in one cell.</summary>
    private void Integrate(Stage stage, in Period period, in JumpLaw law, int cell)
    {
        (SpotMesh mesh, GaussRule rule) = (stage.Mesh, GaussRule.Legendre(stage.Mesh.Degree + 1));
        Span<double> tests = stackalloc double[mesh.Degree + 1];
        double from = mesh.Edges[cell];
        for (int edge = 0; from < mesh.Edges[cell + 1]; edge++)
        {
            double to =
                edge > mesh.Cells ? mesh.Edges[cell + 1] : Math.Clamp(mesh.Edges[edge] - law.Mean, from, mesh.Edges[cell + 1]);
            for (int q = 0; q < rule.Count && to > from; q++)
            {
                double x = double.Lerp(from, to, rule.Nodes[q]);
                ReadOnlySpan<double> mean = MeanAt(stage, period, law, x);
                mesh.Element.Evaluate(mesh.Position(cell, x), tests);
                for (int i = 0; i < tests.Length; i++)
                {
                    AddToRow(cell * mesh.Degree + i, (to - from) * rule.Weights[q] * tests[i], mean);
                }
            }

            from = to;
        }
    }

    private void AddToRow(int node, double weight, ReadOnlySpan<double> mean)
    {
        Span<double> row = _rows.Span.Slice(node * _nodes, _nodes);
        TensorPrimitives.MultiplyAdd(mean, weight, row, row);
    }

    /// <summary>The share of each node's value in the mean after a jump from x. Two cells in a row ask for their common edge.</summary>
    private ReadOnlySpan<double> MeanAt(Stage stage, in Period period, in JumpLaw law, double x)
    {
        if (x == _meanAt)
        {
            return _mean.Span;
        }

        (SpotMesh mesh, double centre, double spread, _meanAt) = (stage.Mesh, x + law.Mean, Cutoff * law.Deviation, x);
        Span<double> mean = _mean.Zeros(_nodes);
        for (int cell = mesh.CellOf(centre - spread); cell < mesh.Cells && mesh.Edges[cell] < centre + spread; cell++)
        {
            AddCell(mesh, cell, centre, law.Deviation, mean[(cell * mesh.Degree)..]);
        }

        AddBelow(stage, period.Lower, Beyond(mesh.Edges[0], -1, centre, law.Deviation), mean);
        (double chance, double growth) = Beyond(mesh.Edges[^1], 1, centre, law.Deviation);
        mean[^1] += stage.Sides.High.IsBarrier ? PastBarrier(period.Upper!.Value, chance, growth) : chance;
        return mean;
    }

    private void FindEscapes(Stage stage, in JumpLaw law)
    {
        SpotMesh mesh = stage.Mesh;
        Span<double> escapes = _escapes.Zeros(_nodes);
        for (int node = 1; node < _nodes - 1; node++)
        {
            double centre = mesh.Nodes[node] + law.Mean;
            escapes[node] =
                (stage.Sides.Low.IsBarrier ? Beyond(mesh.Edges[0], -1, centre, law.Deviation).Chance : 0)
                + (
                    stage.Sides.High.IsBarrier && mesh.Edges[^1] < 0 ? Beyond(mesh.Edges[^1], 1, centre, law.Deviation).Chance : 0
                );
        }
    }

    /// <summary>The chance of landing beyond an end, and the mean of e^(x − end) over those landings, times that chance.</summary>
    private static (double Chance, double Growth) Beyond(double end, int side, double centre, double deviation)
    {
        double z = side * (centre - end) / deviation;
        return z < -Cutoff - deviation
            ? default
            : (
                BlackScholes.NormalCdf(z),
                Math.Exp(centre - end + deviation * deviation / 2) * BlackScholes.NormalCdf(z + side * deviation)
            );
    }

    /// <summary>A jump past a barrier gets the rebate, which is written as a share of the value on the barrier.</summary>
    private static double PastBarrier(ContinuousBarrier barrier, double chance, double growth) =>
        barrier.Value == 0
            ? 0
            : (barrier.Rebate.Cash * chance + barrier.Rebate.Asset * Math.Exp(barrier.Level) * growth) / barrier.Value;

    /// <summary>Below a far side the value goes on as the line in eˣ through the first cell's ends. Above one it is level.</summary>
    private static void AddBelow(Stage stage, ContinuousBarrier? barrier, (double Chance, double Growth) beyond, Span<double> row)
    {
        double lever = stage.Sides.Low.IsBarrier ? 0 : (beyond.Chance - beyond.Growth) / (Math.Exp(stage.Mesh.Width(0)) - 1);
        row[0] += stage.Sides.Low.IsBarrier ? PastBarrier(barrier!.Value, beyond.Chance, beyond.Growth) : beyond.Chance + lever;
        row[stage.Mesh.Degree] -= lever;
    }

    private static void AddCell(SpotMesh mesh, int cell, double centre, double deviation, Span<double> row)
    {
        double from = Math.Max((mesh.Edges[cell] - centre) / deviation, -Cutoff),
            to = Math.Min((mesh.Edges[cell + 1] - centre) / deviation, Cutoff),
            pieces = Math.Ceiling((to - from) / LongestPiece),
            length = (to - from) / pieces;
        Span<Vector<double>> sums = stackalloc Vector<double>[mesh.Degree + 1];
        for (int piece = 0; piece < pieces; piece++)
        {
            for (int q = 0; q < Points; q += Vector<double>.Count)
            {
                Vector<double> z = new Vector<double>(from + piece * length) + length * new Vector<double>(Rule.Nodes, q),
                    weight = length / Math.Sqrt(Math.Tau) * new Vector<double>(Rule.Weights, q) * Vector.Exp(-0.5 * z * z);
                mesh.Element.AddValues(
                    (new Vector<double>(centre - mesh.Edges[cell]) + deviation * z) / mesh.Width(cell),
                    weight,
                    sums
                );
            }
        }

        for (int i = 0; i < sums.Length; i++)
        {
            row[i] += Vector.Sum(sums[i]);
        }
    }
}
