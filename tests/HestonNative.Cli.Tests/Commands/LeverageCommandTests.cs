namespace HestonNative.Cli.Tests;

public class LeverageCommandTests : CommandTest
{
    private const string Put = $"--type put --spot 100 --strike 100 --maturity 1 {Model} --format json";

    /// <summary>The book names its tables, which lie beside it. Its prices are from an independent solver and from BENCHOP.</summary>
    [Theory]
    [InlineData("1e-4", 1e-4)]
    [InlineData("1e-5", 1e-5)]
    public void Reference_prices_are_met(string flag, double tolerance)
    {
        Outcome priced = Run($"price ~/tests/HestonNative.Cli.Tests/Data/leverage.csv --tolerance {flag} --format json");

        Assert.Equal(26, priced.Texts("status").Count(status => status == "ok"));
        Assert.All(priced.Json.AsArray(), row =>
        {
            double Cell(string name) => double.Parse(row![name]!.ToString(), System.Globalization.CultureInfo.InvariantCulture);
            bool paysOne = row!["type"]!.ToString() is not ("call" or "put");
            Assert.Equal(Cell("expected"), Cell("price"), tolerance * (paysOne ? 1 : Cell("strike")) + Cell("accuracy"));
        });
    }

    [Theory]
    [InlineData("spot,0.5,1\n70,1.4,1.25\n100,1,1\n130,0.85,0.9\n")]
    [InlineData("maturity;70;100;130\n0,5;1,4;1;0,85\n1;1,25;1;0,9\n")]
    [InlineData("L,S,t\n0.9,130,1\n1.4,70,0.5\n1,100,0.5\n0.85,130,0.5\n1.25,70,1\n1,100,1\n")]
    public void Every_layout_gives_the_same_price(string table)
    {
        double[] expected = Run($"price {Put} --leverage ~/examples/leverage.csv").Numbers("price");

        Assert.Equal(expected, Run($"price {Put} --leverage {Write("table.csv", table)}").Numbers("price"));
        Assert.NotEqual(expected[0], Run($"price {Put}").Numbers("price")[0], 0.05);
    }

    [Theory]
    [InlineData("maturity,spot,leverage\n1,90,1.1\n1,100,-1\n", "row 3")]
    [InlineData("maturity,spot,leverage\n1,90,1.1\n1,100,\n", "row 3")]
    [InlineData("maturity,spot,leverage\n1,90,1.1\n1,100,1\n1,90,1.2\n", "row 4")]
    [InlineData("maturity,spot,leverage\n1,0,1.1\n", "row 2")]
    [InlineData("maturity,spot,vol\n1,90,0.2\n", "no column for leverage")]
    public void A_bad_table_is_refused_by_its_row(string table, string words) =>
        Run($"price {Put} --leverage {Write("table.csv", table)}").AssertRefused(words);

    [Fact]
    public void A_missing_table_costs_only_the_rows_that_name_it()
    {
        Write("table.csv", "maturity,spot,leverage\n1,100,1.2\n");
        Outcome priced = Run($"price {Write("book.csv", "id,leverage\na,table.csv\nb,lost.csv\nc,\n")} {Put}");

        Assert.Equal(["ok", "error", "ok"], priced.Texts("status"));
        Assert.Equal(["pde", "fourier"], [priced.Json[0]!["method"]!.ToString(), priced.Json[2]!["method"]!.ToString()]);
        Assert.Contains("lost.csv", priced.Texts("message")[1]);
    }

    [Fact]
    public void The_files_of_a_fit_give_its_prices_again()
    {
        Outcome fitted = Run(
            "calibrate ~/examples/fx.csv --spot 1.1 --rate 0.04 --dividend 0.02 --leverage --mixing 0.6 --out @/fit --format json"
        );
        const string Again = "price @/fit/residuals.csv --model @/fit/model.json --format json";

        Outcome priced = Run(Again);

        Assert.Equal(3, (int)fitted.Json["version"]!);
        Assert.InRange((double)fitted.Json["rmse_vol_points"]!, 0, 0.03);
        Assert.Equal(priced.Texts("model_price").Select(double.Parse), priced.Numbers("price"), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(priced.Numbers("price"), Run($"{Again} --leverage @/fit/leverage.csv").Numbers("price"));
        Assert.Contains("Each line holds from the expiry before", Read("fit/report.html"));
    }

    /// <summary>The chain has no rates, so the fit implies them from put-call parity.</summary>
    [Fact]
    public void A_fit_keeps_the_market_that_it_implied()
    {
        (HestonModel model, Market market) = (new(0.05, 2, 0.06, 0.5, -0.7), new(100, 0.06, 0.01));
        double Price(OptionType type, double strike, double maturity) =>
            new HestonPricer().Price(new(type, strike, maturity), market, model).Price;
        IEnumerable<string> quotes =
            from maturity in (double[])[0.25, 0.5, 1]
            from strike in (double[])[85, 92, 100, 108, 115]
            from type in (OptionType[])[OptionType.Call, OptionType.Put]
            select FormattableString.Invariant($"{type},100,{strike},{maturity},{Price(type, strike, maturity)}");
        Run($"calibrate {Write("chain.csv", "type,spot,strike,maturity,price\n" + string.Join('\n', quotes))} --out @/fit");
        const string Quote = "price --type put --strike 105 --maturity 0.75 --format json --model @/fit/model.json";

        Outcome priced = Run(Quote);

        Assert.Equal(Price(OptionType.Put, 105, 0.75), priced.Numbers("price")[0], 1e-3);
        Assert.Contains("its rates", priced.Errors);
        Assert.Equal(priced.Numbers("price")[0], Run($"{Quote} --curve @/fit/curve.csv").Numbers("price")[0], 1e-6);
        Assert.True(Run($"{Quote} --rate 0").Numbers("price")[0] > priced.Numbers("price")[0] + 1);
    }
}
