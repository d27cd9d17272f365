using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The transpose of what a <see cref="StageTransfer"/> carries from the later field: it takes the weights with which a price reads
/// the field before a date to those with which it reads the field after it. The date may have no exercise right.
/// </summary>
internal sealed class TransposedTransfer
{
    private readonly AlignedBuffer _change = new(),
        _gathered = new();

    /// <summary>The later weights may be the earlier ones' own memory.</summary>
    public void Carry(Stage earlier, ReadOnlySpan<double> weights, EventDate date, Stage later, Span<double> laterWeights)
    {
        VarianceBasis basis = earlier.Basis;
        var lines = new Lines(basis);
        Span<double> gathered = _gathered.Zeros(later.Mesh.Nodes.Length * basis.Stride);
        foreach (Piece piece in new PieceWalk(later.Mesh, date, earlier.Mesh, lines))
        {
            if (piece.Source >= 0 && piece.Source < later.Mesh.Cells)
            {
                AddPiece(new(earlier.Mesh, later.Mesh, piece, basis.Stride, weights, gathered), date, lines);
            }
        }

        ReadOnlySpan<double> change = later.Basis == basis ? [] : basis.ChangeFrom(later.Basis, _change);
        laterWeights.Clear();
        for (int node = 0; node < later.Mesh.Nodes.Length; node++)
        {
            Span<double> block = earlier.Node(gathered, node);
            if (change.IsEmpty)
            {
                block.CopyTo(later.Node(laterWeights, node));
            }
            else
            {
                PaddedKernels.Project(change, block, later.Node(laterWeights, node)[..later.Basis.Size]);
            }
        }
    }

    /// <summary>Each line gets the rule of the transfer itself: Lobatto's on a whole piece, and Gauss's on a part of one.</summary>
    private static void AddPiece(Coupling coupling, EventDate date, Lines lines)
    {
        (Piece piece, LobattoElement element) = (coupling.Piece, coupling.Element);
        if (piece.IsInOneZone)
        {
            coupling.Add(date.Zones[piece.FirstZone], element.NodalRule, (0, 1), ..lines.Count);
            return;
        }

        for (int line = 0; line < lines.Count; line++)
        {
            for (int zone = piece.FirstZone; zone <= piece.LastZone; zone++)
            {
                (double From, double To) part = lines.Within(line, piece, date, zone);
                coupling.Add(date.Zones[zone], part == (0, 1) ? element.NodalRule : element.Rule, part, line..(line + 1));
            }
        }
    }

    /// <summary>The weights on a piece's earlier cell, and the sums on its later one.</summary>
    private readonly ref struct Coupling(
        SpotMesh earlier,
        SpotMesh later,
        Piece piece,
        int stride,
        ReadOnlySpan<double> weights,
        Span<double> gathered
    )
    {
        private readonly ReadOnlySpan<double> _weights = weights[(piece.Cell * earlier.Degree * stride)..];
        private readonly Span<double> _gathered = gathered[(piece.Source * later.Degree * stride)..];

        public Piece Piece => piece;

        public LobattoElement Element => earlier.Element;

        public void Add(in StepCondition condition, GaussRule rule, (double From, double To) part, Range lines)
        {
            Span<double> tests = stackalloc double[earlier.Degree + 1],
                shares = stackalloc double[later.Degree + 1],
                weight = stackalloc double[stride];
            for (int q = 0; q < rule.Count && condition.GoesOn && part.To > part.From; q++)
            {
                double y = piece.Y(double.Lerp(part.From, part.To, rule.Nodes[q]));
                (double to, double share) = condition.Follow(y);
                earlier.Evaluate(piece.Cell, y, (part.To - part.From) * piece.Length * rule.Weights[q], tests);
                later.Evaluate(piece.Source, to, share, shares);
                PaddedKernels.MultiplyVector(_weights, tests, weight);
                for (int node = 0; node < shares.Length; node++)
                {
                    Span<double> sums = _gathered.Slice(node * stride, stride)[lines];
                    SmallKernels.Combine(1, sums, shares[node], weight[lines], sums);
                }
            }
        }
    }
}
