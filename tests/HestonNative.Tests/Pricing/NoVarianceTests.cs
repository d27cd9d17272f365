namespace HestonNative.Tests.Pricing;

/// <summary>With no variance the spot follows its forward, and every price is known in closed form.</summary>
public class NoVarianceTests
{
    private static readonly HestonModel Still = new(0, 2, 0, 0.5, -0.5);
    private static readonly HestonPricer Pricer = Support.Pricer(1e-10, greeks: true);
    private static readonly OptionContract Put = new(OptionType.Put, 100, 1),
        Call = Put with { Type = OptionType.Call };

    [Fact]
    public void An_american_put_is_exercised_at_once()
    {
        PriceResult result = new HestonPricer(new() { Risk = true }).Ok(Put.American(), new(90, 0.05), Still);
        Assert.Equal((10, -1, 0), (Math.Round(result.Price, 10), result.Greeks!.Value.Delta, result.Risk!.ByRate));
    }

    [Fact]
    public void A_high_yield_makes_the_holder_wait_until_the_carry_turns()
    {
        double wait = Math.Log(0.2 * 60 / (0.1 * 100)) / 0.1;
        PriceResult result = Pricer.Ok(Put.American() with { Maturity = 5 }, new(60, 0.1, 0.2), Still);
        Assert.Equal(100 * Math.Exp(-0.1 * wait) - 60 * Math.Exp(-0.2 * wait), result.Price, 1e-10);
        Assert.Equal(-Math.Exp(-0.2 * wait), result.Greeks!.Value.Delta, 1e-7);
    }

    [Fact]
    public void Dates_dividends_and_barriers_are_honoured()
    {
        double Price(OptionContract contract, Market market) => Pricer.Ok(contract, market, Still).Price;
        Market paying = new(110, 0.05) { CashDividends = [new(0.5, 8)] };
        Assert.Equal(
            100 * Math.Exp(-0.02) - 90,
            Price(Put with { Exercise = Exercise.Bermudan(0.4, 0.8) }, new(90, 0.05)),
            1e-10
        );
        Assert.Equal(110 - 100 * Math.Exp(-0.025), Price(Call.American(), paying), 1e-10);
        Assert.Equal(110 - 8 * Math.Exp(-0.025) - 100 * Math.Exp(-0.05), Price(Call, paying), 1e-10);
        Assert.Equal(100 / 103.0, Price(OptionContract.OneTouch(new(upper: 103), 1), new(100, 0.05)), 1e-12);
        Assert.Equal(
            Math.Exp(-0.04),
            Price(OptionContract.OneTouch(new(upper: 103) { Watch = BarrierWatch.OnDates(0.4, 0.8) }, 1), new(100, 0.05)),
            1e-12
        );
        Assert.Equal(2 * Math.Exp(-0.025), Price(Call with { Barrier = new(lower: 106, rebate: 2) }, paying), 1e-10);
    }
}
