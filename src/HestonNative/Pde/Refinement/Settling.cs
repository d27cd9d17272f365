using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Follows the queries' derivatives from level to level, and says which are still moving. A workspace that allocates only to
/// grow.
/// </summary>
/// <param name="firstSlowLevel">From this level on, a derivative may move by the whole of what is allowed.</param>
internal sealed class Settling(int firstSlowLevel = 6)
{
    // Derivatives whose scaled change falls faster than this from one level to the next are taken to agree by chance.
    private const double FastestFall = 6;

    // The refinement goes on until the derivatives move by this share of what is allowed. From the first slow level on, the whole
    // will do.
    private const double AimedChange = 0.5;

    // Up to this level, which is still quick, it also refines for the strict measure of scaled change.
    private const int LastStrictLevel = 4;

    // From this level on, what moves a derivative under an obstacle is mostly where the exercise boundary happens to lie between
    // two nodes.
    private const int FirstSwingingLevel = 4;

    // A derivative that swings is taken this share of the way back to the level before, and counts as having moved half as far.
    private const double ShareOfSwing = 0.4;

    private readonly AlignedBuffer _records = new();
    private readonly List<Derivative> _moving = [];
    private int _count,
        _firstLevel;

    /// <summary>The rows that are kept for each query. That of the scaled change is twice as long as the others.</summary>
    private enum Row
    {
        Best,
        Last,
        LastChange,
        LastScaledChange,
        Count = LastScaledChange + 2,
    }

    public bool HasDerivatives => _count > 0;

    public void Begin(int queries, Wanted wanted, int firstLevel)
    {
        _count = Derivatives.Count(wanted.Detail);
        _firstLevel = firstLevel;
        _records.Zeros((int)Row.Count * _count * queries);
        CollectionsMarshal.SetCount(_moving, HasDerivatives ? queries : 0);
        CollectionsMarshal.AsSpan(_moving).Fill(wanted.Derivatives);
    }

    /// <summary>A value with a query's best derivatives.</summary>
    public Jet AddTo(in Jet value, int query) => Derivatives.AddTo(value, Of(query, Row.Best));

    /// <summary>
    /// Takes a query's derivatives from a level, whose value less its error is given. Returns those for which the refinement
    /// should go on, and whether all would do if it could not. An option that two levels show to be exercised gets the payoff's,
    /// and needs none.
    /// </summary>
    public (Derivative Moving, bool IsSettled) Read(
        int index,
        FieldLine line,
        ReadOnlySpan<double> rate,
        in SolutionScales solution,
        int level,
        in Query query,
        double leastValue
    )
    {
        Span<double> last = Of(index, Row.Last),
            now = stackalloc double[_count];
        Span<ScaledChange> scaled = stackalloc ScaledChange[_count];
        last.CopyTo(now);
        Derivatives.Read(line, query.X, rate, solution.Timeline.Directions, now);
        Derivatives.Compare(now, last, solution, query, scaled);
        Affine? obstacle = solution.Timeline.Periods[0].Obstacle;
        bool isExercised =
            obstacle is { } payoff
            && leastValue <= payoff.At(query.X)
            && Derivatives.HasSlopeOf(now, payoff, query.X)
            && Derivatives.HasSlopeOf(last, payoff, query.X);
        Keep(index, now, scaled, maySwing: obstacle is not null && level >= FirstSwingingLevel);
        bool isSettled = Judge(index, scaled, level);
        return (isExercised ? Derivative.None : _moving[index], isSettled);
    }

    /// <summary>
    /// Two changes of opposite sign have the true value between the last two levels. A tangent that was dropped has no change.
    /// </summary>
    private void Keep(int index, ReadOnlySpan<double> now, Span<ScaledChange> scaled, bool maySwing)
    {
        Span<double> best = Of(index, Row.Best),
            last = Of(index, Row.Last),
            changes = Of(index, Row.LastChange);
        for (int i = 0; i < _count; i++)
        {
            if (now[i] - last[i] is not 0 and var change)
            {
                bool swings = maySwing && change * changes[i] < 0;
                (best[i], last[i], changes[i]) = (swings ? now[i] - ShareOfSwing * change : now[i], now[i], change);
                scaled[i] = swings ? new(scaled[i].Usual / 2, scaled[i].Strict / 2) : scaled[i];
            }
        }
    }

    /// <summary>
    /// Says whether all would do. One that two levels in a row have hardly moved is done, whatever the others do.
    /// </summary>
    private bool Judge(int index, ReadOnlySpan<ScaledChange> scaled, int level)
    {
        Span<ScaledChange> lastScaled = MemoryMarshal.Cast<double, ScaledChange>(Of(index, Row.LastScaledChange, rows: 2));
        (double worst, bool areStrict) = (0, true);
        for (int i = 0; i < _count; i++)
        {
            (ScaledChange before, lastScaled[i]) = (lastScaled[i], level == _firstLevel ? ScaledChange.Unknown : scaled[i]);
            if ((_moving[index] & Derivatives.At(i)) != 0)
            {
                ScaledChange own = lastScaled[i];
                bool isStrict = level >= LastStrictLevel || Math.Max(own.Strict, before.Strict / FastestFall) <= 1;
                (worst, areStrict) = (Math.Max(worst, Math.Max(own.Usual, before.Usual / FastestFall)), areStrict && isStrict);
                _moving[index] &=
                    isStrict && Math.Max(own.Usual, before.Usual) <= AimedChange ? ~Derivatives.At(i) : Derivative.All;
            }
        }

        _moving[index] = worst <= (level < firstSlowLevel ? AimedChange : 1) && areStrict ? Derivative.None : _moving[index];
        return worst <= 1;
    }

    private Span<double> Of(int query, Row row, int rows = 1) =>
        _records.Span.Slice(((int)Row.Count * query + (int)row) * _count, rows * _count);
}
