using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Follows the queries' derivatives from rung to rung, and says which are still moving. A workspace that allocates only to grow.</summary>
internal sealed class Settling
{
    // Derivatives whose unrest falls faster than this from one rung to the next are taken to agree by chance.
    private const double FastestFall = 6;

    // The ladder climbs until the derivatives move by this share of what is allowed. From the first slow rung on, the whole will do.
    private const double AimedUnrest = 0.5;
    private const int FirstSlowRung = 6;

    // Up to this rung, which is still quick, it also climbs for the strict measure of unrest.
    private const int LastStrictRung = 4;

    // From this rung on, what moves a derivative under an obstacle is mostly where the edge happens to lie between two nodes.
    private const int FirstSwingingRung = 4;

    // A derivative that swings is taken this share of the way back to the rung before, and counts as having moved half as far.
    private const double ShareOfSwing = 0.4;

    private readonly AlignedBuffer _records = new();
    private readonly List<Derivative> _moving = [];
    private Wanted _wanted;
    private int _count,
        _firstRung;

    /// <summary>The rows that are kept for each query. That of the unrest is twice as long as the others.</summary>
    private enum Row
    {
        Best,
        Last,
        LastChange,
        LastUnrest,
        Count = LastUnrest + 2,
    }

    public bool HasDerivatives => _count > 0;

    public void Begin(int queries, Wanted wanted, int firstRung)
    {
        (_wanted, _count, _firstRung) = (wanted, Derivatives.Count(wanted.Detail), firstRung);
        _records.Zeros((int)Row.Count * _count * queries);
        CollectionsMarshal.SetCount(_moving, HasDerivatives ? queries : 0);
        CollectionsMarshal.AsSpan(_moving).Fill(wanted.Derivatives);
    }

    /// <summary>A value with a query's best derivatives.</summary>
    public Jet AddTo(in Jet value, int query) => Derivatives.AddTo(value, Of(query, Row.Best));

    /// <summary>
    /// Takes a query's derivatives from a rung, whose value less its error is given. Returns those for which the ladder should climb
    /// on, and whether all would do if it could not. An option that two rungs show to be exercised gets the payoff's, and needs none.
    /// </summary>
    public (Derivative Moving, bool IsSettled) Read(
        int index,
        FieldLine line,
        ReadOnlySpan<double> rate,
        in Outline outline,
        int rung,
        in Query query,
        double leastValue
    )
    {
        Span<double> last = Of(index, Row.Last),
            now = stackalloc double[_count];
        Span<Unrest> unrest = stackalloc Unrest[_count];
        last.CopyTo(now);
        Derivatives.Read(line, query.X, rate, outline.Timeline.Directions, now);
        Derivatives.Compare(now, last, outline, query, unrest);
        Affine? obstacle = outline.Timeline.Periods[0].Obstacle;
        bool isExercised =
            obstacle is { } payoff
            && leastValue <= payoff.At(query.X)
            && Derivatives.HasSlopeOf(now, payoff, query.X)
            && Derivatives.HasSlopeOf(last, payoff, query.X);
        Keep(index, now, unrest, maySwing: obstacle is not null && rung >= FirstSwingingRung);
        bool isSettled = Judge(index, unrest, rung);
        return _wanted.Settled ? (isExercised ? Derivative.None : _moving[index], isSettled) : (Derivative.None, true);
    }

    /// <summary>Two changes of opposite sign have the true value between the last two rungs. A tangent that was dropped has no change.</summary>
    private void Keep(int index, ReadOnlySpan<double> now, Span<Unrest> unrest, bool maySwing)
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
                unrest[i] = swings ? new(unrest[i].Usual / 2, unrest[i].Strict / 2) : unrest[i];
            }
        }
    }

    /// <summary>Says whether all would do. One that two rungs in a row have hardly moved is done, whatever the others do.</summary>
    private bool Judge(int index, ReadOnlySpan<Unrest> unrest, int rung)
    {
        Span<Unrest> lastUnrest = MemoryMarshal.Cast<double, Unrest>(Of(index, Row.LastUnrest, rows: 2));
        (double worst, bool areStrict) = (0, true);
        for (int i = 0; i < _count; i++)
        {
            (Unrest before, lastUnrest[i]) = (lastUnrest[i], rung == _firstRung ? Unrest.Unknown : unrest[i]);
            if ((_moving[index] & Derivatives.At(i)) != 0)
            {
                Unrest own = lastUnrest[i];
                bool isStrict = rung >= LastStrictRung || Math.Max(own.Strict, before.Strict / FastestFall) <= 1;
                (worst, areStrict) = (Math.Max(worst, Math.Max(own.Usual, before.Usual / FastestFall)), areStrict && isStrict);
                _moving[index] &=
                    isStrict && Math.Max(own.Usual, before.Usual) <= AimedUnrest ? ~Derivatives.At(i) : Derivative.All;
            }
        }

        _moving[index] = worst <= (rung < FirstSlowRung ? AimedUnrest : 1) && areStrict ? Derivative.None : _moving[index];
        return worst <= 1;
    }

    private Span<double> Of(int query, Row row, int rows = 1) =>
        _records.Span.Slice(((int)Row.Count * query + (int)row) * _count, rows * _count);
}
