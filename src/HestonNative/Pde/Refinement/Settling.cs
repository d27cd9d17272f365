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

    // For each query: its derivatives, and then the unrest of each on the last rung.
    private readonly AlignedBuffer _records = new();
    private readonly List<Derivative> _moving = [];
    private Wanted _wanted;
    private int _count,
        _firstRung;

    public bool HasDerivatives => _count > 0;

    public void Begin(int queries, Wanted wanted, int firstRung)
    {
        (_wanted, _count, _firstRung) = (wanted, Derivatives.Count(wanted.Detail), firstRung);
        _records.Zeros(3 * _count * queries);
        CollectionsMarshal.SetCount(_moving, HasDerivatives ? queries : 0);
        CollectionsMarshal.AsSpan(_moving).Fill(wanted.Derivatives);
    }

    /// <summary>A value with a query's latest derivatives.</summary>
    public Jet AddTo(in Jet value, int query) => Derivatives.AddTo(value, Record(query)[.._count]);

    /// <summary>
    /// Takes a query's derivatives from a rung. Returns those for which the ladder should climb on, and whether all would do if it
    /// could not. One that two rungs in a row have hardly moved is done, whatever the others do.
    /// </summary>
    public (Derivative Moving, bool IsSettled) Read(
        int index,
        FieldLine line,
        ReadOnlySpan<double> rate,
        in Outline outline,
        int rung,
        in Query query
    )
    {
        Span<double> last = Record(index)[.._count],
            now = stackalloc double[_count];
        Span<Unrest> lastUnrest = MemoryMarshal.Cast<double, Unrest>(Record(index)[_count..]),
            unrest = stackalloc Unrest[_count];
        last.CopyTo(now);
        Derivatives.Read(line, query.X, rate, outline.Timeline.Directions, now);
        Derivatives.Compare(now, last, outline, query, unrest);
        now.CopyTo(last);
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
        return _wanted.Settled ? (_moving[index], worst <= 1) : (Derivative.None, true);
    }

    private Span<double> Record(int query) => _records.Span.Slice(3 * _count * query, 3 * _count);
}
