namespace HestonNative.Benchmarks;

/// <summary>
/// Seeded markets as fits give them, on which a whole book is drawn: curves, and mostly a rough skewed leverage with up to 20 periods.
/// Some have cash dividends, pieces or jumps too.
/// </summary>
internal static class RandomMarkets
{
    public const double LongestLife = 3;

    private const int Knots = 9;

    public static (HestonModel Model, Market Market) Draw(Random random, double spot)
    {
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        double Scale(double low, double high) => Math.Exp(Even(Math.Log(low), Math.Log(high)));
        HestonPiece Piece(double start) => new(start, Scale(0.5, 12), Scale(0.015, 0.15), Scale(0.2, 1.8), Even(-0.85, 0.3));

        double[] expiries = [.. Enumerable.Range(0, random.Next(2, 21)).Select(_ => Scale(0.02, LongestLife)).Order()];
        RateCurve Curve(double level) =>
            RateCurve.FromZeroRates(expiries.Select(time => (time, level + Even(-0.003, 0.003) / (1 + 4 * time))));
        var market = new Market(spot)
        {
            Rate = Curve(Even(-0.005, 0.07)),
            Dividend = Curve(Even(0, 0.04)),
            CashDividends = random.Next(4) == 0 ? Quarterly(Even(0.01, 0.25), spot * Even(0.002, 0.015)) : [],
        };

        HestonPiece first = Piece(0);
        var model = new HestonModel(first.Theta * Scale(0.3, 3), first.Kappa, first.Theta, first.Sigma, first.Rho)
        {
            LaterPieces = random.Next(6) == 0 ? [Piece(Even(0.1, 0.5)), Piece(Even(0.7, 1.5))] : [],
            Jumps = random.Next(8) == 0 ? new(Scale(0.1, 1), Even(-0.2, 0.05), Scale(0.05, 0.2)) : null,
        };
        if (random.Next(5) == 0)
        {
            return (model, market);
        }

        double skew = Even(-0.05, 0.25),
            smile = Even(0, 0.05),
            roughness = Scale(0.01, 0.15);
        IEnumerable<LeveragePoint> points =
            from time in expiries
            from knot in Enumerable.Range(0, Knots)
            let z = 3 * Math.Sinh(2.0 * knot / (Knots - 1) - 1.1)
            let noise = roughness * (1 + Math.Abs(z)) * Even(-1, 1)
            select new LeveragePoint(
                time,
                spot * Math.Exp(z * Math.Sqrt(model.TotalVariance(time))),
                Math.Exp(noise - skew * z + smile * z * z)
            );
        return (model with { Leverage = new(points) }, market);
    }

    private static CashDividend[] Quarterly(double first, double amount) =>
        [.. Enumerable.Range(0, (int)(4 * LongestLife)).Select(quarter => new CashDividend(first + quarter / 4.0, amount))];
}
