using System.Runtime.InteropServices;

namespace HestonNative.Benchmarks.Peer;

/// <summary>A fitted market as adi.c takes it: each period's end, its forward rates, and L at even steps of log(S / spot).</summary>
internal sealed class AdiMarket
{
    private const int Points = 8001;
    private const double Reach = 2;

    // The C code points into these, so they are pinned.
    private readonly double[][] _arrays;
    private readonly Layout[] _layout = GC.AllocateArray<Layout>(1, pinned: true);

    /// <summary>The curves' pillars must be the leverage's maturities, as they are in a fit.</summary>
    public AdiMarket(Market market, Leverage leverage)
    {
        double[] ends = [.. leverage.Points.Select(point => point.Maturity).Distinct()];
        double step = 2 * Reach / (Points - 1);
        IEnumerable<double> Forwards(RateCurve curve) => ends.Prepend(0).Zip(ends, curve.Forward);
        _arrays =
        [
            Pinned(ends),
            Pinned(Forwards(market.Rate)),
            Pinned(Forwards(market.Dividend)),
            Pinned(
                from end in ends
                from i in Enumerable.Range(0, Points)
                select leverage.At(end, market.Spot * Math.Exp(i * step - Reach))
            ),
        ];
        nint[] at = Array.ConvertAll(_arrays, array => Marshal.UnsafeAddrOfPinnedArrayElement(array, 0));
        _layout[0] = new(at[0], at[1], at[2], at[3], -Reach, step, ends.Length, Points);
    }

    public nint Address => Marshal.UnsafeAddrOfPinnedArrayElement(_layout, 0);

    private static double[] Pinned(IEnumerable<double> values)
    {
        double[] listed = [.. values],
            pinned = GC.AllocateArray<double>(listed.Length, pinned: true);
        listed.CopyTo(pinned, 0);
        return pinned;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Layout(
        nint Until,
        nint Rate,
        nint Dividend,
        nint Leverage,
        double From,
        double Step,
        int Periods,
        int Points
    );
}
