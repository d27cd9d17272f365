namespace HestonNative.Data;

/// <summary>The tail of the losses of some equally likely days. A loss is positive.</summary>
/// <param name="Level">The confidence, such as 0.99.</param>
/// <param name="Loss">The value at risk: the least loss that at most 1 − level of the days exceed.</param>
/// <param name="ExpectedShortfall">The mean loss of the worst 1 − level of the days.</param>
public sealed record ValueAtRisk(double Level, double Loss, double ExpectedShortfall)
{
    /// <summary>How many days the tail holds. It is rounded, since 1 − 0.99 of 100 days would otherwise not be one.</summary>
    internal static double TailDays(double level, int days) => Math.Round((1 - level) * days, 9);

    /// <summary>The day at the edge of the tail counts in the shortfall by the share of it that lies within.</summary>
    internal static ValueAtRisk Of(double level, IEnumerable<double> changes)
    {
        double[] losses = [.. changes.Select(change => 0 - change).OrderDescending()];
        double tail = TailDays(level, losses.Length);
        int whole = Math.Min((int)tail, losses.Length - 1);
        double edge = losses[whole];
        return new(level, edge, whole == 0 ? edge : (losses.Take(whole).Sum() + (tail - whole) * edge) / tail);
    }
}
