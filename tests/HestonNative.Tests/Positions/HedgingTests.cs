using HestonNative.Pricing;
using static HestonNative.Tests.Positions.Surface;

namespace HestonNative.Tests.Positions;

/// <summary>Vega by quote, the smile's dynamics, moved surfaces and hedges, against Black and Scholes and against fitting again.</summary>
[Trait("Needs", "NativeSpeed")]
public class HedgingTests
{
    private static readonly OptionContract Barrier = new(OptionType.Put, 100, 0.8) { Barrier = new(lower: 75) };

    /// <summary>The second expiry is close to the third, and has few strikes, so under a leverage it borrows wings.</summary>
    [Theory]
    [InlineData("heston")]
    [InlineData("pieces")]
    [InlineData("leverage")]
    public void Vega_by_quote_is_that_of_any_smooth_bump_and_a_refit(string model)
    {
        const double Bump = 1e-4;
        var options = new CalibrationOptions { Leverage = model == "leverage", PieceTimes = model == "pieces" ? [0.3] : [] };
        FittedModel Refit(Func<OptionContract, double> rise) =>
            Fit(
                options,
                [.. Quotes(rise, Today, [0.25, 0.85, 1]).Where(quote => quote.Contract is not { Maturity: 0.85, Strike: < 90 })]
            );
        FittedModel fit = Refit(_ => 0);
        IReadOnlyList<QuoteVega> vegas = Run(new() { Fit = fit }, Barrier).VegaByQuote;
        var random = new Random(1);
        (double Found, double Refitted) Trial(int _)
        {
            (double centre, double slope) = (75 + 40 * random.NextDouble(), 6 * random.NextDouble() - 3);
            double Bell(double strike, double maturity) =>
                Math.Exp(-Math.Pow((strike - centre) / 12, 2)) * (1 + slope * (maturity - 0.85));
            RepricedRow After(double rise) =>
                new(new(Barrier, Today, Refit(put => rise * Bell(put.Strike, put.Maturity)).Model), Repricing.Rough);
            PriceResult[] prices = new HestonPricer().Reprice(
                [new(new(Barrier, Today, fit.Model), Repricing.None), After(Bump), After(-Bump)],
                withDerivatives: false,
                default
            );
            return (
                vegas.Sum(quote => quote.VegaPerPoint * Bell(quote.Strike, quote.Maturity)),
                (prices[1].Price - prices[2].Price) * 0.01 / (2 * Bump)
            );
        }

        (double Found, double Refitted)[] trials = [.. Enumerable.Range(0, 4).Select(Trial)];
        Assert.All(trials, one => Assert.Equal(one.Refitted, one.Found, 0.03 * trials.Max(other => Math.Abs(other.Refitted))));
    }

    [Fact]
    public void Under_a_sticky_strike_a_quoted_option_moves_as_Black_and_Scholes_say()
    {
        OptionContract[] puts = [Put, Put with { Strike = 110, Maturity = 1 }, Put with { Strike = 100, Maturity = 0.25 }];
        Scenario[] fall = [new("fall") { SpotChange = -0.05 }];
        RiskReport report = Run(new() { Fit = Leveraged, Smile = SmileDynamics.StickyStrike, Scenarios = fall }, puts);

        double Price(OptionContract put, double spot) => Quote(put, Today with { Spot = spot }, 0).Price;
        foreach ((OptionContract put, Exposure? found) in puts.Zip(report.Positions, (put, risk) => (put, risk.Exposure)))
        {
            Assert.Equal(1, found!.Delta / ((Price(put, 100.01) - Price(put, 99.99)) / 0.02), 0.01);
            Assert.Equal(1, found.Gamma / ((Price(put, 100.01) - 2 * Price(put, 100) + Price(put, 99.99)) / 1e-4), 0.05);
        }

        Assert.Equal(1, report.Scenarios[0].Pnl!.Value / puts.Sum(put => Price(put, 95) - Price(put, 100)), 0.01);
        Assert.Equal(report.Total.Delta, Run(new() { Fit = Leveraged }, puts).Total.Deltas.StickyStrike!.Value, 1e-9);
    }

    /// <summary>A price is then homogeneous in the spot and the contract's levels, so the levels can move in place of the spot.</summary>
    [Fact]
    public void Under_a_sticky_moneyness_the_smile_moves_with_the_spot()
    {
        Scenario[] rise = [new("rise") { SpotChange = 0.04 }];
        RiskReport report = Run(new() { Fit = Leveraged, Smile = SmileDynamics.StickyMoneyness, Scenarios = rise }, Barrier);

        var pricer = new HestonPricer(new() { Accuracy = new(1e-6) });
        double Price(double factor) =>
            factor
            * pricer
                .Price(Barrier with { Strike = 100 / factor, Barrier = new(lower: 75 / factor) }, Today, Leveraged.Model)
                .Price;
        (double down, double now, double up) = (Price(0.98), Price(1), Price(1.02));
        Assert.Equal(1, report.Total.Delta / ((up - down) / 4), 0.02);
        Assert.Equal((up - 2 * now + down) / 4, report.Total.Gamma, 2e-4);
        Assert.Equal(Price(1.04) - now, report.Scenarios[0].Pnl!.Value, 2e-3);

        Exposure unfitted = new RiskCalculator(new() { LadderSpots = [] })
            .Run([new(new(Barrier, Today, Leveraged.Model), 1)])
            .Total;
        Assert.Equal(1, unfitted.Deltas.StickyMoneyness!.Value / report.Total.Delta, 0.02);
        Assert.Null(unfitted.Deltas.StickyStrike);
    }

    [Fact]
    public void A_moved_surface_moves_each_quoted_option_by_its_own_change()
    {
        var twist = new Scenario("twist")
        {
            VolChange = 0.005,
            VolChanges = [new(1, 1, 0.01), new(0.25, 1.3, -0.01), new(0.25, 0.7, 0.02)],
        };
        (OptionContract Put, double Change)[] cases =
        [
            (Put with { Maturity = 0.25 }, 0.005 + 0.0075),
            (Put, 0.005 + 0.0075 + 0.0025 / 3),
            (Put with { Maturity = 1, Strike = 80 }, 0.005 + 0.01),
        ];
        foreach ((OptionContract put, double change) in cases)
        {
            ScenarioResult result = Run(new() { Fit = Leveraged, Scenarios = [twist], VegaByExpiry = false }, put).Scenarios[0];
            Assert.True(result.RepricesQuotes);
            Assert.Equal(1, result.Pnl!.Value / (Quote(put, Today, change).Price - Quote(put, Today, 0).Price), 0.02);
        }
    }

    /// <summary>No model has a total variance that falls with time.</summary>
    [Fact]
    public void A_move_that_no_model_can_follow_says_so()
    {
        Scenario[] arbitrage = [new("inverted") { VolChanges = [new(0.25, 1, 0.1), new(0.5, 1, -0.05)] }];
        ScenarioResult result = Run(new() { Fit = Leveraged, Scenarios = arbitrage }, Put).Scenarios[0];
        Assert.False(result.RepricesQuotes);
        Assert.True(result.QuoteMiss > 0.01);
    }

    [Fact]
    public void Quoted_options_are_hedged_by_selling_them()
    {
        OptionContract[] book = [Put with { Strike = 85 }, new(OptionType.Call, 110, 1)];
        Hedge hedge = Run(new() { Fit = Leveraged, HedgeOptions = 2 }, book).Hedge!;

        Assert.Equal(book, hedge.Options.Select(trade => new OptionContract(trade.Type, trade.Strike, trade.Maturity)));
        Assert.All(hedge.Options, trade => Assert.Equal(-1, trade.Quantity, 0.03));
        Assert.Equal(0, hedge.Shares, 0.01);
    }

    [Fact]
    public void Each_further_option_leaves_less_vega()
    {
        double Left(int options) => Run(new() { Fit = Leveraged, HedgeOptions = options }, Barrier).Hedge!.GrossVegaLeft;
        double[] left = [Left(0), Left(2), Left(8)];
        Assert.InRange(left[1] / left[0], 0, 0.7);
        Assert.InRange(left[2] / left[1], 0, 0.5);
    }
}
