using HestonNative.Calibration;

namespace HestonNative.Tests.Calibration;

/// <summary>The lattice against the engine, for which a constant variance is Heston's model with σ = 0.</summary>
public class FlatVolatilityTests
{
    [Fact]
    public void The_lattice_agrees_with_the_engine() =>
        Assert.All(Enumerable.Range(0, 60), seed =>
        {
            var random = new Random(seed);
            double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
            double maturity = Math.Exp(Even(-4, 1)),
                volatility = Even(0.1, 0.6),
                strike = 100 * Math.Exp(Even(-1.5, 1) * volatility * Math.Sqrt(maturity));
            var contract = new OptionContract(seed % 2 == 0 ? OptionType.Put : OptionType.Call, strike, maturity)
            {
                Exercise = seed % 5 == 0 ? Exercise.European : Exercise.American,
            };
            var market = new Market(100, 0, Even(0, 0.05))
            {
                Rate = seed % 4 == 0 ? RateCurve.FromZeroRates([(0.1, 0.07), (1, 0.04)]) : Even(-0.01, 0.08),
                CashDividends = seed % 3 == 0 ? [new(0.3 * maturity, Even(0, 2)), new(Even(0.5, 1.2) * maturity, 1)] : [],
            };

            double exact = Support.Pricer(2e-6).Price(contract, market, new(volatility * volatility, 0, 0, 0, 0)).Price;

            Assert.Equal(exact, FlatVolatility.Fine.Price(contract, market, volatility), 3e-5 * strike);
            Assert.Equal(exact, FlatVolatility.Rough.Price(contract, market, volatility), 2e-4 * strike);
        });
}
