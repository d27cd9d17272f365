using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A query's derivatives as a row of numbers, which the ladder compares from rung to rung: those in x, x twice, v, τ, x and v, and v
/// twice, and then one along each of the timeline's directions.
/// </summary>
internal static class Derivatives
{
    /// <summary>How many come from the field itself.</summary>
    public const int OfField = 6;

    // A derivative has settled when a rung moves it by less than these shares of itself and of its usual size at the money.
    private const double ShareOfItself = 0.01,
        ShareOfUsual = 0.001;

    // The strict measure takes the size at the money to be this share of the usual one.
    private const double StrictShare = 0.01;

    // Under an obstacle the time decay comes from the last steps, so its usual size counts this many times.
    private const double DecaySlack = 4;

    private const int OfGreeks = 4;

    public static int Count(Detail detail, Timeline timeline) =>
        detail switch
        {
            Detail.Value => 0,
            Detail.Slopes => OfGreeks,
            _ => OfField + timeline.Directions.Length,
        };

    /// <summary>The directions must be those of κ, θ, σ and ρ, and then of the two rates if they are there.</summary>
    public static Jet ToJet(ReadOnlySpan<double> row, Direction[] directions)
    {
        var jet = row.IsEmpty ? default : new Jet(0, row[0], row[1], row[2], row[3], 0);
        if (row.Length <= OfGreeks)
        {
            return jet;
        }

        Span<double> along = stackalloc double[6];
        for (int i = 0; i < directions.Length; i++)
        {
            along[i] = row[OfField + i] / directions[i].Length;
        }

        return jet with
        {
            Further = new RiskJet(row[4], row[5], along[0], along[1], along[2], along[3], along[4], along[5]),
        };
    }

    /// <summary>
    /// The largest change since the rung before, over the change allowed; at most 1 once all have settled. The strict one allows
    /// for risk that is far below its usual size even at the money, as that in ρ, or in κ when v0 is near θ, can be.
    /// </summary>
    public static (double Usual, double Strict) Unrest(
        ReadOnlySpan<double> now,
        ReadOnlySpan<double> before,
        Outline outline,
        in Query query
    )
    {
        // The sizes are those of Black and Scholes's at-the-money value, whose total variance moves with v by the memory.
        Scales scales = outline.Scales;
        double value =
                0.4 * Math.Min(scales.Deviation + (outline.Timeline.Payoff is { Jumps: true } or { HasKink: false } ? 1 : 0), 1),
            byX = 1 / scales.Length,
            byV = 0.5 * scales.Memory * byX * byX,
            v = Math.Max(query.V, 1e-3 * scales.Level);
        double byTime = (outline.Periods[0].IsFloored ? DecaySlack : 1) * 0.5 / query.Maturity;
        ReadOnlySpan<double> usual = [byX, byX * byX, byV, byTime, 0.2 * byX * byV, 0.05 * byV / v];
        (double Usual, double Strict) worst = default;
        for (int i = 0; i < now.Length; i++)
        {
            // Volga is 4v (u_vv + u_v / 2v), whose two terms nearly cancel.
            double own = i == OfField - 1 ? now[i] + now[2] / (2 * v) : now[i],
                change = Math.Abs(now[i] - before[i]),
                byItself = ShareOfItself * Math.Abs(own),
                byUsual = ShareOfUsual * value * (i < OfField ? usual[i] : outline.Timeline.Directions[i - OfField].UsualEffect);
            worst = (
                Math.Max(worst.Usual, change / (byItself + byUsual)),
                Math.Max(worst.Strict, i < OfGreeks ? 0 : change / (byItself + StrictShare * byUsual))
            );
        }

        return worst;
    }
}
