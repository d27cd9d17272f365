using System.Numerics;
using HestonNative.Models;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The mean value after a jump, E u(x + J), at each inner node of a mesh without stretch. It is dense in x and leaves v alone. A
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
        _escapes = new();
    private int _nodes,
        _stride;

    /// <summary>The chance at each node that a jump passes a wall that lies in the money, or a lower one.</summary>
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
        (_nodes, _stride) = (mesh.Nodes.Length, stage.Basis.Stride);
        Span<double> rows = _rows.Zeros(_nodes * _nodes),
            escapes = _escapes.Zeros(_nodes);
        for (int node = 1; node < _nodes - 1; node++)
        {
            Span<double> row = rows.Slice(node * _nodes, _nodes);
            double centre = mesh.Nodes[node] + law.Mean,
                spread = Cutoff * law.Deviation;
            for (int cell = mesh.CellOf(centre - spread); cell < mesh.Cells && mesh.Edges[cell] < centre + spread; cell++)
            {
                AddCell(mesh, cell, centre, law.Deviation, row[(cell * mesh.Degree)..]);
            }

            (double Chance, double Growth) below = Beyond(mesh.Edges[0], -1, centre, law.Deviation);
            AddBelow(stage, period.Lower, below, row);
            (double chance, double growth) = Beyond(mesh.Edges[^1], 1, centre, law.Deviation);
            row[^1] += stage.Sides.High.IsWall ? PastWall(period.Upper!.Value, chance, growth) : chance;
            escapes[node] =
                (stage.Sides.Low.IsWall ? below.Chance : 0) + (stage.Sides.High.IsWall && mesh.Edges[^1] < 0 ? chance : 0);
            for (int column = 0; column < _nodes; column++)
            {
                row[column] *= mesh.RootMasses[node] * mesh.Heights[column];
            }
        }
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

    /// <summary>A jump past a wall gets the rebate, which is written as a share of the value on the wall.</summary>
    private static double PastWall(Wall wall, double chance, double growth) =>
        wall.Value == 0 ? 0 : (wall.Rebate.Cash * chance + wall.Rebate.Asset * Math.Exp(wall.Level) * growth) / wall.Value;

    /// <summary>Below a far side the value goes on as the line in eˣ through the first cell's ends. Above one it is level.</summary>
    private static void AddBelow(Stage stage, Wall? wall, (double Chance, double Growth) beyond, Span<double> row)
    {
        double lever = stage.Sides.Low.IsWall ? 0 : (beyond.Chance - beyond.Growth) / (Math.Exp(stage.Mesh.Width(0)) - 1);
        row[0] += stage.Sides.Low.IsWall ? PastWall(wall!.Value, beyond.Chance, beyond.Growth) : beyond.Chance + lever;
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
