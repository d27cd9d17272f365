using HestonNative.Calibration;

namespace HestonNative.Tests.Calibration;

/// <summary>Parity must see early exercise and a stale spot where they are, and neither in noise, stale quotes or a dividend.</summary>
public class ImpliedMarketTests
{
    [Fact]
    public void A_sound_European_chain_keeps_its_style_and_its_spot() =>
        Assert.DoesNotContain(
            Enumerable.Range(0, 200),
            seed => Complete(seed, Exercise.European, listedSpot: 100) is not { Exercise: ExerciseStyle.European, Spot: 100 }
        );

    [Fact]
    public void An_American_chain_is_nearly_always_seen() =>
        Assert.InRange(
            Enumerable.Range(0, 20).Count(seed => Complete(seed, Exercise.American, 100).Exercise == ExerciseStyle.American),
            17,
            20
        );

    [Fact]
    public void A_stale_spot_is_nearly_always_mended() =>
        Assert.InRange(
            Enumerable.Range(0, 40).Count(seed => Math.Abs(Complete(seed, Exercise.European, 100.2).Spot - 100) < 0.04),
            36,
            40
        );

    /// <summary>A quote of a noisy chain, as parity completes it. Some chains give their rate, and some have a dividend that they do not give.</summary>
    private static ListedQuote Complete(int seed, Exercise exercise, double listedSpot)
    {
        var random = new Random(seed);
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        double rate = Even(0.025, 0.06),
            volatility = Even(0.15, 0.4);
        var market = new Market(100, rate, Even(0, 0.015)) { CashDividends = seed % 3 == 0 ? [new(Even(0.03, 0.4), 0.5)] : [] };
        ListedQuote Listed(OptionContract contract)
        {
            double price = FlatVolatility.Rough.Price(contract, market, volatility * (1 - 0.3 * Math.Log(contract.Strike / 100))),
                half = 0.02 + 0.005 * price,
                mid = price + half * Even(-0.4, 0.4) * (random.Next(25) == 0 ? 10 : 1);
            return new(contract.Type, ExerciseStyle.European, listedSpot, contract.Strike, contract.Maturity)
            {
                Prices = (mid - half, mid + half),
                Rate = seed % 2 == 0 ? rate : null,
            };
        }

        ListedQuote[] quotes =
        [
            .. from maturity in (double[])[0.02, 0.04, 0.1, 0.25, 0.5, 1, 2]
            from step in Enumerable.Range(-7, 15)
            from type in (OptionType[])[OptionType.Call, OptionType.Put]
            select Listed(
                new(type, 100 * Math.Exp(0.15 * step * volatility * Math.Sqrt(maturity)), maturity) { Exercise = exercise }
            ),
        ];
        return new ImpliedMarket(_ => { }, _ => { }).Complete(quotes)[0];
    }
}
