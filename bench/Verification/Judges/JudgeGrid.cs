namespace HestonNative.Benchmarks.Judge;

/// <summary>The nodes of one interval between dates, in the log of the spot.</summary>
internal static class JudgeGrid
{
    // A coarse cell is this share of a corner's width, and grows by this share of the distance from it.
    private const double WidthShare = 0.5,
        Growth = 0.35;

    // In deviations up to the maturity.
    private const double Reach = 7,
        CoreCells = 0.3;

    /// <summary>Coarse nodes from barrier to barrier, or far beyond all paths. Each of the date's own corners is a node.</summary>
    public static double[] Lay(Terms terms, double start, double end, List<Corner> corners)
    {
        double spot = Math.Log(terms.Market.Spot),
            deviation =
                terms.Deviation(0, terms.Maturity) * terms.LeveragePoints.Select(point => point.Value).DefaultIfEmpty(1).Max();
        double LeverageAt(double at) => Math.Min(terms.Leverage((start + end) / 2, at), terms.Leverage(0, at));
        double drift = Terms.Growth(terms.Market.Rate, end) - Terms.Growth(terms.Market.Dividend, end),
            reach = Reach * deviation + deviation * deviation + Math.Abs(drift) + ReachOfJumps(terms),
            paid = terms.Market.CashDividends.Where(dividend => dividend.Time < end).Sum(dividend => dividend.Amount),
            low = Math.Log(Math.Max(Math.Exp(spot - reach) - 2 * paid, 1e-8 * Math.Exp(spot - reach))),
            high = spot + reach;
        if (terms.IsWatchedBetween(start, end))
        {
            (double? lower, double? upper) = (terms.Barrier!.Lower, terms.Barrier.Upper);
            (low, high) = (
                lower is { } below ? Math.Log(below) : Math.Min(low, Math.Log(upper!.Value) - deviation),
                upper is { } above ? Math.Log(above) : Math.Max(high, Math.Log(lower!.Value) + deviation)
            );
        }

        // A corner that a later interval has rounded a little is resolved as it arrives, or its mean would be taken badly.
        (double X, double Size)[] fine =
        [
            .. corners.Select(one => (Math.Log(one.Spot), WidthShare * terms.Deviation(start, one.Time) * LeverageAt(one.Spot))),
            .. corners.Where(one => one.Time > end).Select(one => (Math.Log(one.Spot), 2 * terms.Deviation(end, one.Time))),
            (spot, WidthShare * terms.Deviation(0, end) * LeverageAt(terms.Market.Spot)),
            .. terms
                .LeveragePoints.Zip(terms.LeveragePoints.Skip(1))
                .Where(pair => pair.First.Maturity == pair.Second.Maturity)
                .SelectMany(pair => AcrossStep(Math.Log(pair.First.Spot), Math.Log(pair.Second.Spot))),
            .. terms.Jumps is { } jumps
                ? Enumerable
                    .Range(1, 3)
                    .Select(count => (spot + count * jumps.Mean, WidthShare * (terms.Deviation(0, end) + jumps.Volatility)))
                : [],
        ];
        double SizeAt(double x) =>
            Math.Min(
                fine.Min(one => one.Size + Growth * Math.Abs(x - one.X)),
                CoreCells * deviation + Growth * Math.Max(Math.Abs(x - spot - drift / 2) - Math.Abs(drift) - 3 * deviation, 0)
            );
        List<double> nodes = [low];
        foreach (double pin in corners.Select(corner => Math.Log(corner.Spot)).Where(x => x < high - 1e-7).Append(high).Order())
        {
            if (pin > nodes[^1] + 1e-7)
            {
                Fill(nodes, pin, SizeAt);
            }
        }

        return [.. nodes];
    }

    public static double[] Split(double[] coarse, int parts) =>
        [
            .. Enumerable
                .Range(0, (coarse.Length - 1) * parts)
                .Select(i => double.Lerp(coarse[i / parts], coarse[i / parts + 1], (double)(i % parts) / parts)),
            coarse[^1],
        ];

    private static (double X, double Size)[] AcrossStep(double from, double to) =>
        [(from, (to - from) / 4), (to, (to - from) / 4)];

    private static double ReachOfJumps(Terms terms) =>
        terms.Jumps is { } jumps && jumps.Rate * terms.Maturity is var count
            ? (count + 3) * Math.Abs(jumps.Mean)
                + 5 * Math.Sqrt((count + 1) * (jumps.Volatility * jumps.Volatility + jumps.Mean * jumps.Mean))
            : 0;

    /// <summary>Adds nodes up to an end by halving cells until each is small enough.</summary>
    private static void Fill(List<double> nodes, double end, Func<double, double> sizeAt)
    {
        double middle = (nodes[^1] + end) / 2;
        if (end - nodes[^1] <= 1.4 * sizeAt(middle))
        {
            nodes.Add(end);
            return;
        }

        Fill(nodes, middle, sizeAt);
        Fill(nodes, end, sizeAt);
    }
}
