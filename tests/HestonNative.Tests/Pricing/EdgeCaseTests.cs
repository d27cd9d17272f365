using HestonNative.Models;
using HestonNative.Pricing;

namespace HestonNative.Tests.Pricing;

public class EdgeCaseTests
{
    private static readonly OptionContract Put = new(OptionType.Put, 105, 1),
        Call = Put with { Type = OptionType.Call };
    private static readonly Market Market = new(100, 0.03, 0.01);
    private static readonly HestonPricer Pde = Support.Pricer(1e-5, PricingMethod.Pde),
        Auto = new();

    [Theory]
    [InlineData(0, 2, 0.04, 0.5, -0.7, 1)]
    [InlineData(0, 2, 0.04, 0.5, -0.7, 0.003)]
    [InlineData(0.04, 2, 0.04, 0.5, -1, 1)]
    [InlineData(0.04, 2, 0.04, 0.5, 1, 1)]
    [InlineData(0.04, 0, 0.04, 0.5, -0.5, 2)]
    [InlineData(0.04, 1e-9, 0.3, 0.2, 0.3, 1)]
    [InlineData(0.04, 0, 0, 0, 0, 1)]
    [InlineData(0.09, 3, 0, 0.4, -0.5, 1)]
    [InlineData(0.3, 8, 0.01, 0, 0, 2)]
    [InlineData(0.04, 1, 0.06, 5, -0.5, 30)]
    [InlineData(2, 100, 1, 3, 0.5, 0.5)]
    [InlineData(0.04, 2, 0.04, 0.5, -0.7, 1e-7)]
    public void The_pde_matches_fourier_at_the_edges_of_the_model(
        double v0,
        double kappa,
        double theta,
        double sigma,
        double rho,
        double maturity
    )
    {
        var model = new HestonModel(v0, kappa, theta, sigma, rho);
        foreach ((double strike, double rate) in new[] { (100, 0.03), (90, -0.02), (1e-3, 0.03), (1e6, 0.0) })
        {
            (OptionContract contract, Market market) = (Put with { Strike = strike, Maturity = maturity }, new Market(100, rate));
            Assert.Equal(Auto.Ok(contract, market, model).Price, Pde.Ok(contract, market, model).Price, 1e-5 * strike);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public void Without_vol_of_vol_fourier_gives_black_and_scholes(double sigma)
    {
        var model = new HestonModel(0.09, 2, 0.01, sigma, -0.5);
        double deviation = Math.Sqrt(0.01 + 0.08 * (1 - Math.Exp(-2)) / 2),
            d = 0.02 / deviation + Math.Log(100 / 105.0) / deviation;
        double exact =
            100 * Math.Exp(-0.01) * BlackScholes.NormalCdf(d + deviation / 2)
            - 105 * Math.Exp(-0.03) * BlackScholes.NormalCdf(d - deviation / 2);
        Assert.Equal(exact, Auto.Ok(Call, Market, model).Price, 1e-8);
    }

    [Fact]
    public void An_option_that_expires_today_is_worth_its_payoff()
    {
        OptionContract today = Put with { Maturity = 0 };
        Assert.Equal(5, Pde.Ok(today.American(), Market, Support.Typical).Price, 1e-12);
        Assert.Equal(0, Auto.Ok(today with { Type = OptionType.Call }, Market, Support.Typical).Price);
        Assert.Equal(1, Auto.Ok(today with { Type = OptionType.DigitalPut }, Market, Support.Typical).Price);
        Assert.Equal(3, Auto.Ok(today with { Type = OptionType.Butterfly, Wing = 8 }, Market, Support.Typical).Price, 1e-12);
        Assert.Equal(
            2,
            Auto.Ok(today with { Barrier = new(lower: 90, knock: Knock.In, rebate: 2) }, Market, Support.Typical).Price
        );
        Assert.Equal(
            -1,
            Support
                .Pricer(1e-5, greeks: true)
                .Ok(today with { Barrier = new(lower: 90) }, Market, Support.Typical)
                .Greeks!.Value.Delta
        );
    }

    [Fact]
    public void Without_variance_a_european_is_its_discounted_forward_payoff() =>
        Assert.Equal(105 * Math.Exp(-0.03) - 100 * Math.Exp(-0.01), Pde.Ok(Put, Market, new(0, 2, 0, 0.5, 0)).Price, 1e-12);

    [Fact]
    public void Without_variance_an_american_that_is_never_exercised_early_is_too() =>
        Assert.Equal(
            100 - 90 * Math.Exp(-0.03),
            Pde.Ok(Call.American() with { Strike = 90 }, new(100, 0.03), new(0, 2, 0, 0, 0)).Price,
            1e-12
        );

    [Theory]
    [InlineData(0.5, 1.5, 2)]
    [InlineData(0.3, 3, 10)]
    public void A_call_is_right_where_the_variance_explodes_under_the_share_measure(double kappa, double sigma, double maturity)
    {
        // A tiny dividend sends the European through the share measure, where κ − ρσ is negative.
        (OptionContract call, var model) = (Call with { Maturity = maturity }, new HestonModel(0.04, kappa, 0.06, sigma, 0.5));
        double price = Support.Pricer(1e-4).Ok(call, Market with { CashDividends = [new(maturity / 2, 1e-7)] }, model).Price;
        Assert.Equal(Auto.Ok(call, Market, model).Price, price, 1e-4 * call.Strike);
    }

    [Fact]
    public void A_spot_past_the_barrier_gives_the_rebate_or_the_vanilla()
    {
        Assert.Equal(3, Auto.Ok(Put.American() with { Barrier = new(lower: 100, rebate: 3) }, Market, Support.Typical).Price);
        Assert.Equal(
            Auto.Ok(Call, Market, Support.Typical),
            Auto.Ok(Call with { Barrier = new(upper: 95, knock: Knock.In, rebate: 3) }, Market, Support.Typical)
        );
    }

    [Fact]
    public void A_dividend_above_the_spot_leaves_nothing()
    {
        Market market = Market with { CashDividends = [new(0.5, 1000)] };
        Assert.Equal(105 * Math.Exp(-0.03), Auto.Ok(Put, market, Support.Typical).Price, 1e-3);
        Assert.Equal(0, Auto.Ok(Call, market, Support.Typical).Price, 1e-3);
    }

    [Fact]
    public void A_tolerance_out_of_reach_is_marked_inexact()
    {
        PriceResult result = Support.Pricer(1e-12).Price(Call with { Strike = 1e-5 }, Market, Support.Typical);
        Assert.Equal(PriceStatus.Inexact, result.Status);
        Assert.Contains("exceeds the tolerance", result.Message);
        Assert.Equal(100 * Math.Exp(-0.01), result.Price, 1e-4);
    }

    [Fact]
    public void Unsupported_combinations_are_refused_by_name()
    {
        void Refused(string words, OptionContract contract, HestonPricer? pricer = null, HestonModel? model = null) =>
            Assert.Contains(
                words,
                Assert
                    .Throws<InvalidInputException>(() => (pricer ?? Auto).Price(contract, Market, model ?? Support.Typical))
                    .Message
            );
        Refused("American exercise of a digital", Put.American() with { Type = OptionType.DigitalPut });
        Refused("American exercise of a knock-in", Put.American() with { Barrier = new(lower: 80, knock: Knock.In) });
        Refused("butterfly with a barrier", Put with { Type = OptionType.Butterfly, Wing = 5, Barrier = new(lower: 80) });
        Refused("after the maturity", Put with { Exercise = Exercise.Bermudan(2) });
        Refused("fourier does not support early exercise", Put.American(), Support.Pricer(1e-5, PricingMethod.Fourier));
        Refused("a touch needs", Put with { Type = OptionType.OneTouch });
        Refused("exercise of a touch", OptionContract.NoTouch(new(lower: 50), 1).American());
        Assert.Equal(
            "rho is 1.2; it must be from -1 to 1",
            Assert.Throws<InvalidInputException>(() => Support.Typical with { Rho = 1.2 }).Message
        );
        Assert.Equal("spot", Assert.Throws<InvalidInputException>(() => new Market(double.NaN)).Field);
    }

    [Fact]
    public void The_exercise_boundary_is_where_the_price_leaves_the_payoff()
    {
        var request = new PricingRequest(Put.American(), new(100, 0.06), new(0.04, 2, 0.04, 0.3, -0.5));
        BoundaryPoint today = BoundaryTracer
            .Trace(request, SparseBackend.Auto, default)
            .Where(point => Math.Abs(point.Variance - 0.04) < 1e-9)
            .MinBy(point => point.Time);
        double Excess(double spot) =>
            Auto.Price(request.Contract, request.Market with { Spot = spot }, request.Model).Price - (105 - spot);
        Assert.InRange(Excess(0.985 * today.Spot), 0, 1e-3);
        Assert.InRange(Excess(1.015 * today.Spot), 1e-2, 0.2);

        request = new(Put.American(), new(100, -0.04, -0.1), new(0.01, 2, 0.01, 0.1, 0));
        Assert.All(new HestonPricer().ExerciseBoundary(request).GroupBy(point => (point.Time, point.Variance)), both =>
            Assert.Equal(2, both.Count())
        );
    }
}
