namespace HestonNative.Numerics.Sparse;

/// <summary>One front as a substitution reads it. Rows are blocks.</summary>
/// <param name="Pivots">How many rows it eliminates.</param>
/// <param name="Border">How many later rows those touch.</param>
/// <param name="FirstRow">Where its rows start in its part's lists.</param>
/// <param name="Lower">Where its L starts in the factors.</param>
/// <param name="Upper">Where its W starts.</param>
internal readonly record struct SweptFront(int Pivots, int Border, int FirstRow, int Lower, int Upper);

/// <summary>The fronts that one thread sweeps: a subtree, or the shared fronts above all subtrees.</summary>
/// <param name="Fronts">Children before parents.</param>
/// <param name="Rows">
/// Each front's pivots and then its border, as rows of the right-hand side. Row k of <paramref name="Shared"/> is written ~k.
/// </param>
/// <param name="Shared">The rows beyond the subtree that it touches. It works on its own copy of them.</param>
internal sealed record SweepPart(SweptFront[] Fronts, int[] Rows, int[] Shared)
{
    // A smaller system is not worth a thread.
    private const int LeastSplitUnknowns = 8000;

    // The subtrees start this far below the root, which gives four.
    private const int Depth = 2;

    /// <summary>The subtrees, and last the fronts above them.</summary>
    public static SweepPart[] Split(Dissection order, FrontalFactors factors, int blockSize)
    {
        List<SweepPart> parts = [];
        List<Front> above = [];
        bool isSplit = order.Order.Length * blockSize >= LeastSplitUnknowns;
        void Visit(Front front, int depth, List<Front> into)
        {
            List<Front> own = isSplit && depth == Depth ? [] : into;
            Array.ForEach(front.Children, child => Visit(child, depth + 1, own));
            own.Add(front);
            if (own != into)
            {
                parts.Add(Of(own, order, factors));
            }
        }

        Visit(order.Root, 0, above);
        return [.. parts, Of(above, order, factors)];
    }

    private static SweepPart Of(List<Front> fronts, Dissection order, FrontalFactors factors)
    {
        Front root = fronts[^1];
        var swept = new SweptFront[fronts.Count];
        List<int> rows = new(fronts.Sum(front => front.Rows));
        foreach ((int index, Front front) in fronts.Index())
        {
            swept[index] = new(front.Pivots, front.Border.Length, rows.Count, factors.LowerOf(front), factors.UpperOf(front));
            rows.AddRange(order.Order.AsSpan(front.First, front.Pivots));
            foreach (int position in front.Border)
            {
                bool isOwn = position < root.First + root.Pivots;
                rows.Add(isOwn ? order.Order[position] : ~Array.BinarySearch(root.Border, position));
            }
        }

        return new(swept, [.. rows], Array.ConvertAll(root.Border, position => order.Order[position]));
    }
}
