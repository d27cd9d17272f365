using System.Globalization;

namespace HestonNative.Cli.Tests;

/// <summary>Chains with the faults of real ones, each of which once wrecked a fit or passed in silence.</summary>
public class FragileChainTests : CommandTest
{
    private const string Awkward = "~/tests/HestonNative.Cli.Tests/Awkward",
        Rates = "--spot 100 --rate 0.03 --dividend 0.01";

    private static readonly HestonModel Truth = new(0.05, 2, 0.06, 0.5, -0.7);
    private static readonly Market Today = new(100, 0.03, 0.01);

    [Theory]
    [InlineData("stale-deep-puts.csv", "", 91)]
    [InlineData("stale-deep-puts.csv", "--leverage", 91)]
    [InlineData("thin-expiry.csv", "--leverage", 94)]
    [InlineData("american-yield.csv", "--exercise american --rate 0.03", 25)]
    [InlineData("american-yield.csv", "", 25)]
    public void The_good_quotes_give_the_model(string file, string flags, int used)
    {
        Outcome fit = Run($"calibrate {Awkward}/{file} {flags} --format json");

        fit.AssertModel(Truth, 0.06);
        Assert.InRange((double)fit.Json["rmse_vol_points"]!, 0, 0.1);
        Assert.Equal(used, (int)fit.Json["quotes_used"]!);
    }

    [Fact]
    public void An_American_chain_with_a_rate_gives_its_yield_at_each_expiry()
    {
        Outcome fit = Run($"calibrate {Awkward}/american-yield.csv --exercise american --rate 0.03 --format json");

        Assert.All(fit.Json["market"]!["curve"]!.AsArray(), pillar => Assert.Equal(0.06, (double)pillar!["dividend"]!, 1e-3));
    }

    [Theory]
    [InlineData("", "taken as American", "american")]
    [InlineData("--rate 0.03", "taken as American", "american")]
    [InlineData("--exercise european", "given as European", "european")]
    public void Parity_shows_early_exercise(string flags, string warning, string exercise)
    {
        Outcome fit = Run($"calibrate {Awkward}/american-yield.csv {flags} --out @/fit");

        Assert.Contains(warning, fit.Errors);
        Assert.Contains($"put,{exercise},", Read("fit/residuals.csv"));
    }

    [Fact]
    public void Each_American_has_the_volatility_that_the_pricer_finds_for_it()
    {
        Run($"calibrate {Awkward}/american-yield.csv --exercise american --rate 0.03 --out @/fit");
        Outcome priced = Run("price @/fit/residuals.csv --model @/fit/model.json --sensitivities american_vol --format json");
        IEnumerable<double> Listed(string column) =>
            priced.Texts(column).Select(text => double.Parse(text, CultureInfo.InvariantCulture));

        Assert.All(
            priced.Numbers("american_vol").Zip(Listed("model_american_vol")),
            pair => Assert.Equal(pair.First, pair.Second, 1e-4)
        );
        Assert.All(
            Listed("market_american_vol").Zip(Listed("model_american_vol")),
            pair => Assert.Equal(pair.First, pair.Second, 1e-3)
        );
        Assert.InRange(
            Listed("market_vol").Zip(Listed("market_american_vol"), (european, american) => european - american).Max(),
            3e-3,
            0.03
        );
    }

    [Fact]
    public void A_variance_that_falls_is_named_and_the_leverage_still_helps()
    {
        string command = $"calibrate {Awkward}/strip.csv {Rates} --valuation-date 2026-03-13 --format json";
        (Outcome plain, Outcome leveraged) = (Run(command), Run($"{command} --leverage"));

        Assert.InRange((double)leveraged.Json["rmse_vol_points"]!, 0, (double)plain.Json["rmse_vol_points"]!);
        Assert.Contains("total variance falls from the expiry before to that of 2026-07-11", leveraged.Errors);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--leverage")]
    [InlineData("--leverage --mixing 0.5")]
    [InlineData("--leverage --mixing 0")]
    public void The_weeks_before_the_first_expiry_keep_its_volatility(string flags)
    {
        Run($"calibrate {Awkward}/short-end.csv {Rates} {flags} --out @/fit");
        string book = Write("book.csv", "type,strike,maturity\ncall,100,1w\ncall,100,1m\ncall,100,2m\n");

        Assert.All(
            Run($"price {book} --model @/fit/model.json --sensitivities implied_vol --format json").Numbers("implied_vol"),
            volatility => Assert.InRange(volatility, 0.175, 0.24)
        );
        Assert.Equal(0, Run($"risk {book} --quantity 1 --model @/fit/model.json").Code);
    }

    [Theory]
    [InlineData("european", 100.2, "", 100)]
    [InlineData("european", 99.8, "--rate 0.03 --dividend 0.01", 100)]
    [InlineData("american", 100.2, "--rate 0.03", 100)]
    [InlineData("european", 100, "", 100)]
    [InlineData("european", 100.2, "--spot 100.2", 100.2)]
    public void A_stale_spot_gives_way_to_the_forwards_unless_it_was_given(
        string exercise,
        double listed,
        string flags,
        double spot
    )
    {
        IEnumerable<string> rows =
            from priced in Priced(exercise == "american" ? Exercise.American : Exercise.European)
            select $"{listed},{priced.Terms},{priced.Price * 0.998:0.000},{priced.Price * 1.002:0.000}\n";
        string chain = Write("chain.csv", "spot,type,strike,maturity,bid,ask\n" + string.Concat(rows));

        Outcome fit = Run($"calibrate {chain} --exercise {exercise} {flags} --format json");

        Assert.Equal(spot, (double)fit.Json["market"]!["spot"]!, 0.015);
        Assert.Equal(listed != 100, fit.Errors.Contains("the forwards imply a spot of", StringComparison.Ordinal));
    }

    /// <summary>Vendors find volatilities in the money and for the last days from prices that hold next to no time value.</summary>
    [Theory]
    [InlineData(OptionType.Call)]
    [InlineData(null)]
    public void A_table_of_volatilities_loses_its_wild_entries(OptionType? only)
    {
        string Row(OptionContract contract, double price)
        {
            double volatility = new OptionQuote(contract, Today, price).ImpliedVolatility,
                depth = contract.Payoff(100) / (22 * Math.Sqrt(contract.Maturity));
            return $"{contract.Type},{contract.Strike},{contract.Maturity},{volatility + (depth > 1.2 ? 0.3 * depth : 0)}\n";
        }

        IEnumerable<string> rows = Priced(Exercise.European)
                .Where(one => one.Contract.Type == (only ?? one.Contract.Type))
                .Select(one => Row(one.Contract, one.Price)),
            twoDays = Enumerable.Range(0, 9).Select(k => $"call,{98 + k},{2 / 365.0},{0.3 + 0.02 * k * k}\n");
        string chain = Write("vols.csv", "type,strike,maturity,implied_vol\n" + string.Concat(rows.Concat(twoDays)));

        Outcome fit = Run($"calibrate {chain} {Rates} --format json");

        fit.AssertModel(Truth, 0.01);
        Assert.Equal(9, (int)fit.Json["quotes_skipped"]!["maturity"]!);
    }

    [Fact]
    public void An_absurd_fit_exits_with_1()
    {
        IEnumerable<string> rows =
            from months in (int[])[1, 2, 3, 4]
            from k in Enumerable.Range(0, 5)
            select $"{90 + 5 * k},{months}M,{((k + months) % 2 == 0 ? 0.1 : 0.9)}\n";

        Outcome fit = Run(
            $"calibrate {Write("vols.csv", "strike,maturity,implied_vol\n" + string.Concat(rows))} {Rates} --format json"
        );

        Assert.Equal(1, fit.Code);
        Assert.Contains(
            fit.Json["warnings"]!.AsArray(),
            warning => warning!.ToString().StartsWith("the fit is absurd", StringComparison.Ordinal)
        );
    }

    /// <summary>Calls and puts from a week to a year, within two deviations.</summary>
    private static IEnumerable<(OptionContract Contract, double Price, string Terms)> Priced(Exercise exercise)
    {
        OptionContract[] contracts =
        [
            .. from days in (int[])[7, 14, 35, 91, 365]
            from k in Enumerable.Range(-6, 12)
            from type in (OptionType[])[OptionType.Call, OptionType.Put]
            select new OptionContract(type, Math.Round(100 * Math.Exp(0.06 * k * Math.Sqrt(days / 365.0)), 1), days / 365.0)
            {
                Exercise = exercise,
            },
        ];
        PriceResult[] prices = new HestonPricer().PriceAll([
            .. contracts.Select(contract => new PricingRequest(contract, Today, Truth)),
        ]);
        return contracts.Zip(
            prices,
            (contract, price) => (contract, price.Price, $"{contract.Type},{contract.Strike},{contract.Maturity}")
        );
    }
}
