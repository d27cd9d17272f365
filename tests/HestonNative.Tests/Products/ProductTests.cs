using System.Reflection;
using HestonNative.Products;

namespace HestonNative.Tests.Products;

/// <summary>What all products have in common, and the two that need no model.</summary>
public class ProductTests
{
    private static readonly HestonPricer Pricer = new(new() { Risk = true, Accuracy = new(1e-6) });

    private static readonly Market Paying = new(100, 0.04, 0.01) { CashDividends = [new(0.25, 2), new(0.75, 1.5), new(1.5, 3)] };

    /// <summary>A new property must be made an optional term, or a call that has it would pass for a vanilla.</summary>
    [Fact]
    public void Every_term_of_a_contract_is_known_to_the_products()
    {
        string[] ofEveryContract = ["Type", "Strike", "Maturity", "HasExpired"];
        string[] ofTouches = ["PaidAtExpiry"];
        Assert.Equal(
            typeof(OptionContract).GetProperties(BindingFlags.Public | BindingFlags.Instance).Select(term => term.Name).Order(),
            Enum.GetNames<OptionalTerms>()
                .Except(["None"])
                .Select(name => name == "EarlyExercise" ? "Exercise" : name)
                .Concat([.. ofEveryContract, .. ofTouches])
                .Order()
        );
    }

    [Fact]
    public void Only_a_bare_call_or_put_may_use_a_trained_model()
    {
        OptionContract put = new OptionContract(OptionType.Put, 100, 1).American();
        OptionContract[] others =
        [
            put with { Barrier = new(80) },
            put with { Wing = 5 },
            put with { Resets = new([0, 1]) },
            put with { StrikeTime = 0.5 },
            put with { Average = new(AverageKind.Arithmetic, [1]) },
            put with { Autocall = new([new(1, 100, 100)], 0.1) },
            put with { Settlement = new(0.01, 0.01) },
            put with { HasExpired = true },
            put with { Type = OptionType.Forward },
        ];
        Assert.True(put.Product.MayUseTrainedModel(put));
        Assert.DoesNotContain(others, contract => contract.Product.MayUseTrainedModel(contract));
    }

    [Fact]
    public void A_stock_is_one_share_whatever_it_pays()
    {
        PriceResult share = Pricer.Ok(OptionContract.Stock(), Paying, Support.Typical);
        Greeks greeks = share.Greeks!.Value;
        Assert.Equal([100, 1, 0, 0, 0], [share.Price, greeks.Delta, greeks.Gamma, greeks.Vega, greeks.TimeDecay]);
    }

    [Theory]
    [InlineData(80)]
    [InlineData(130)]
    public void A_forward_is_a_call_less_a_put_in_all_its_risk(double strike)
    {
        double[] Figures(OptionType type)
        {
            PriceResult result = Pricer.Ok(new(type, strike, 1), Paying, Support.Typical);
            (Greeks greeks, Risk risk) = (result.Greeks!.Value, result.Risk!);
            return [10 * result.Price, 100 * greeks.Delta, greeks.Vega, greeks.TimeDecay, risk.ByRate, risk.ByDividend];
        }

        Support.AssertClose(
            Figures(OptionType.Call).Zip(Figures(OptionType.Put), (call, put) => call - put),
            Figures(OptionType.Forward),
            0.02
        );
    }

    [Fact]
    public void A_share_or_a_forward_refuses_the_terms_of_an_option()
    {
        var forward = new OptionContract(OptionType.Forward, 100, 1);
        OptionContract[] bad = [forward.American(), forward with { Barrier = new(80) }, forward with { Type = OptionType.Stock }];
        Assert.Equal(
            ["exercise", "lower_barrier", "maturity"],
            bad.Select(contract =>
                Assert.Throws<InvalidInputException>(() => Pricer.Price(contract, Paying, Support.Typical)).Field
            )
        );
    }
}
