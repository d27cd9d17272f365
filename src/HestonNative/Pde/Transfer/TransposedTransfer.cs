using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The transpose of what a <see cref="StageTransfer"/> carries from the later field: it takes the weights with which a price reads
/// the field before a date to those with which it reads the field after it.
/// </summary>
internal sealed class TransposedTransfer
{
    // Its points find the exercise boundary within a piece.
    private static readonly GaussRule FineRule = GaussRule.Legendre(24);

    private readonly AlignedBuffer _change = new(),
        _gathered = new();

    /// <summary>
    /// The later weights may be the earlier ones' own memory. An exercise right needs the later field, in the earlier variance basis.
    /// </summary>
    public void Carry(
        Stage earlier,
        ReadOnlySpan<double> weights,
        EventDate date,
        Stage later,
        Span<double> laterWeights,
        ReadOnlySpan<double> laterField = default
    )
    {
        VarianceBasis basis = earlier.Basis;
        var lines = new Lines(basis);
        Span<double> gathered = _gathered.Zeros(later.Mesh.Nodes.Length * basis.Stride);
        foreach (Piece piece in new PieceWalk(later.Mesh, date, earlier.Mesh, lines))
        {
            if (piece.Source >= 0 && piece.Source < later.Mesh.Cells)
            {
                var coupling = new Coupling(earlier.Mesh, later.Mesh, piece, basis.Stride, weights, gathered);
                AddPiece(coupling, date, lines);
                coupling.TakeExercised(date.Zones[piece.FirstZone], laterField, lines);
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
            Span<double> shares = stackalloc double[later.Degree + 1],
                weight = stackalloc double[stride];
            for (int q = 0; q < rule.Count && condition.GoesOn && part.To > part.From; q++)
            {
                double y = piece.Y(double.Lerp(part.From, part.To, rule.Nodes[q]));
                Sample(condition, y, (part.To - part.From) * rule.Weights[q], weight, shares);
                Spread(weight, shares, lines);
            }
        }

        /// <summary>Takes back the paths that the holder ends. The piece must lie in one zone, as it does without stretch.</summary>
        public void TakeExercised(in StepCondition condition, ReadOnlySpan<double> laterField, in Lines lines)
        {
            if (condition is not { GoesOn: true, Least: { } least })
            {
                return;
            }

            Span<double> shares = stackalloc double[later.Degree + 1],
                weight = stackalloc double[stride],
                held = stackalloc double[stride];
            for (int q = 0; q < FineRule.Count; q++)
            {
                double y = piece.Y(FineRule.Nodes[q]),
                    taken = (least - condition.Paid).At(y);
                if (taken > 0)
                {
                    Sample(condition, y, -FineRule.Weights[q], weight, shares);
                    PaddedKernels.MultiplyVector(laterField[(piece.Source * later.Degree * stride)..], shares, held);
                    for (int line = 0; line < lines.Count; line++)
                    {
                        weight[line] = held[line] < taken * lines.RootWeights[line] ? weight[line] : 0;
                    }

                    Spread(weight, shares, ..lines.Count);
                }
            }
        }

        /// <summary>Writes the weight on each line of some share of the piece at y, and the later nodes' shares in the value there.</summary>
        private void Sample(in StepCondition condition, double y, double shareOfPiece, Span<double> weight, Span<double> shares)
        {
            Span<double> tests = stackalloc double[earlier.Degree + 1];
            (double to, double share) = condition.Follow(y);
            earlier.Evaluate(piece.Cell, y, shareOfPiece * piece.Length, tests);
            later.Evaluate(piece.Source, to, share, shares);
            PaddedKernels.MultiplyVector(_weights, tests, weight);
        }

        private void Spread(ReadOnlySpan<double> weight, ReadOnlySpan<double> shares, Range lines)
        {
            for (int node = 0; node < shares.Length; node++)
            {
                Span<double> sums = _gathered.Slice(node * stride, stride)[lines];
                SmallKernels.Combine(1, sums, shares[node], weight[lines], sums);
            }
        }
    }
}
