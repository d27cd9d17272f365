using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>How much freedom the leverage has between one expiry and the one before. That depends on the other expiries too.</summary>
/// <param name="Smile">The expiry's quotes.</param>
/// <param name="Knots">The x at which L is free.</param>
/// <param name="IsQuoted">For each knot, whether it lies among the strikes.</param>
/// <param name="Noise">In volatility: how far a quote may be from the truth.</param>
/// <param name="LeastStaleError">In volatility: no smaller error is put down to a stale quote.</param>
internal sealed record SlicePlan(Smile Smile, double[] Knots, bool[] IsQuoted, double Noise, double LeastStaleError)
{
    private const int MostKnots = 11;

    // These are distances as a smile measures them. The knots reach beyond the strikes by the first. Where a neighbour's strikes
    // reach further, up to the third, more knots follow at steps of the second.
    private const double Margin = 0.3,
        WingStep = 0.5,
        Farthest = 2.1;

    // In volatility. A few quotes among well quoted expiries are seldom fresh, and nothing would show it.
    private const double NoiseOfThinExpiry = 1e-3;

    // Where all the smiles have few strikes, as a dealer's have, each quote is meant.
    private const double StaleErrorOfSparseChain = 0.03;

    /// <param name="smiles">Earliest first.</param>
    public static SlicePlan[] For(Smile[] smiles)
    {
        Smile[] full = Array.FindAll(smiles, smile => !smile.IsSparse);
        double typicalNoise = full.Select(smile => smile.Noise).DefaultIfEmpty().Median();
        SlicePlan Plan(Smile smile, int index)
        {
            Smile[] around = smiles[Math.Max(index - 1, 0)..Math.Min(index + 3, smiles.Length)];
            bool isThin = SparseExpiries.IsThin(smile, smiles);
            double noise = Math.Max(smile.Noise, Math.Max(smile.IsSparse ? typicalNoise : 0, isThin ? NoiseOfThinExpiry : 0));
            double[] quoted = Among(smile),
                below = Beyond(quoted[0], -1, around.Min(other => other.Reach.Low)),
                above = Beyond(quoted[^1], 1, around.Max(other => other.Reach.High)),
                all = [.. below.Concat(quoted).Concat(above).Order()];
            return new(
                smile,
                Array.ConvertAll(all, smile.At),
                Array.ConvertAll(all, quoted.Contains),
                noise,
                smile.IsSparse && !isThin ? StaleErrorOfSparseChain : 0
            );
        }

        return [.. smiles.Select(Plan)];
    }

    /// <summary>The same plan once the quotes have moved. The knots stay at their strikes.</summary>
    public SlicePlan After(QuoteMove move) =>
        this with
        {
            Smile = Smile.After(move),
            Knots = Array.ConvertAll(Knots, x => x - Math.Log(1 + move.SpotChange)),
        };

    /// <summary>The knots among the strikes are no more than those.</summary>
    private static double[] Among(Smile smile)
    {
        int count = Math.Min(MostKnots, smile.StrikeCount);
        (double low, double high) = smile.Reach;
        return count == 1
            ? [low]
            : [.. Enumerable.Range(0, count).Select(k => double.Lerp(low - Margin, high + Margin, k / (count - 1.0)))];
    }

    /// <summary>Without these, L would keep the value of its last knot all over a wing that the next expiry has to fit.</summary>
    private static double[] Beyond(double last, int side, double wanted)
    {
        int count = (int)((Math.Min(side * wanted, Farthest) + Margin - side * last) / WingStep);
        return [.. Enumerable.Range(1, Math.Max(count, 0)).Select(k => last + side * k * WingStep)];
    }
}
