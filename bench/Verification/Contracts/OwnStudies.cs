namespace HestonNative.Benchmarks;

/// <summary>
/// Seeded studies of the full model alone: a week to 10 years, volatilities of 8% to 70%, κ 0.3–10, σ 0.1–1.5, ρ −0.95 to 0.6,
/// and strikes to 1.5 deviations from the forward.
/// </summary>
internal static class OwnStudies
{
    public static StudyCase Draw(int seed)
    {
        var random = new Random(7919 * seed + 13);
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        double Spread(double low, double high) => Math.Exp(Even(Math.Log(low), Math.Log(high)));
        var model = new HestonModel(Spread(0.0064, 0.5), Spread(0.3, 10), Spread(0.01, 0.3), Spread(0.1, 1.5), Even(-0.95, 0.6));
        double maturity = Spread(0.02, 10),
            rate = Even(-0.01, 0.08),
            dividend = Even(0, 0.04),
            deviation = Math.Sqrt(model.TotalVariance(maturity));
        return StudyCase.Paper((StudyKind)(seed % 3)) with
        {
            Model = model,
            Rate = rate,
            Dividend = dividend,
            Maturity = maturity,
            Spot = 100,
            Strike = 100 * Math.Exp((rate - dividend) * maturity + Even(-1.5, 1.5) * deviation),
            Modes = [],
            Threads = 1,
        };
    }
}
