using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What a leverage does to the lengths of a stage. Without one it changes nothing.</summary>
internal static class LeverageProfile
{
    // The way to a domain's end is followed in this many steps.
    private const int Steps = 12;

    // Of many periods, about this many are looked at.
    private const int MostPeriods = 24;

    /// <summary>
    /// How far to one side of their track paths go from x, if without a leverage they would go some distance and gather some variance.
    /// Drift and dividends may carry them to where L is higher.
    /// </summary>
    public static double Reach(in StageScope stage, double x, int side, double distance, double totalVariance)
    {
        if (!stage.Timeline.HasLeverage)
        {
            return distance;
        }

        ReadOnlySpan<Period> fromToday = stage.Periods[..(stage.Last + 1)];
        (double low, double high) = stage.Timeline.Track.Range(x, 0, stage.Last);
        double reach = distance;
        foreach (double start in (ReadOnlySpan<double>)[low, high])
        {
            reach = double.IsFinite(start) ? Math.Max(reach, Walk(fromToday, start, side, distance, totalVariance)) : reach;
        }

        return reach;
    }

    /// <summary>The factor on the cells at x. A low leverage keeps a feature sharp.</summary>
    public static double Sharpening(in StageScope stage, double x) =>
        stage.Timeline.HasLeverage ? Math.Clamp(RootMeanSquare(stage.Periods[stage.First..(stage.Last + 1)], x), 0.05, 1) : 1;

    /// <summary>
    /// The equation sees L only at the nodes, so every level would miss alike a bend that lay between them. Cells are therefore
    /// as small as the length over which log L bends by a set amount, or as the bend is wide.
    /// </summary>
    public static void RefineBends(in StageScope stage, double factor = 1)
    {
        (Tuning tuning, (double low, double high)) = (stage.Tuning, stage.Queries);
        foreach (ref readonly Period period in stage.Timeline.HasLeverage ? stage.Periods[stage.First..(stage.Last + 1)] : [])
        {
            for (int i = 0; i < period.Leverage?.Bends; i++)
            {
                Bend bend = period.Leverage.BendAt(i);
                double distance = Math.Max(Math.Max(low - bend.X, bend.X - high), 0) / Math.Max(period.Leverage.At(bend.X), 1),
                    length = Math.Max(factor * tuning.BendSize / Math.Sqrt(bend.Curvature), 0.5 * bend.Spacing),
                    size = length * stage.Remoteness(distance);
                if (size / stage.Fineness < 0.9 * stage.Grading.SizeAt(bend.X))
                {
                    stage.Grading.Refine(bend.X, bend.X, size / stage.Fineness, tuning.SpotGrowth / stage.Fineness);
                }
            }
        }
    }

    /// <summary>
    /// Follows dx = L ds − ½L² dV, by the larger L of each step's two ends. A plain domain ends where a path is unlikely to go and also
    /// come back, which is twice the distance. Beyond a rise of L the way back is quick, so half of that whole way counts too.
    /// </summary>
    private static double Walk(ReadOnlySpan<Period> periods, double x, int side, double distance, double totalVariance)
    {
        double gone = 0,
            outwards = 0;
        for (int step = 0; step < 2 * Steps; step++)
        {
            double here = RootMeanSquare(periods, x + side * gone),
                leverage = Math.Max(here, RootMeanSquare(periods, x + side * (gone + here * distance / Steps))),
                fall = side < 0 ? Math.Max(leverage * leverage - 1, 0) * totalVariance / 2 : 0;
            gone += (leverage * distance + fall) / Steps;
            outwards = step < Steps ? gone : outwards;
        }

        return Math.Max(outwards, gone / 2);
    }

    private static double RootMeanSquare(ReadOnlySpan<Period> periods, double x)
    {
        (double sum, int stride) = (0, 1 + periods.Length / MostPeriods);
        for (int i = 0; i < periods.Length; i += stride)
        {
            double leverage = periods[i].Leverage?.At(x) ?? 1;
            sum += leverage * leverage * (periods[Math.Min(i + stride, periods.Length) - 1].End - periods[i].Start);
        }

        return Math.Sqrt(sum / (periods[^1].End - periods[0].Start));
    }
}
