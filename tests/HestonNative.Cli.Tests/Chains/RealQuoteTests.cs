using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace HestonNative.Cli.Tests;

/// <summary>Fits to seeded chains with the faults and conventions of real quotes.</summary>
public class RealQuoteTests : CommandTest
{
    private static readonly HestonModel Truth = new(0.04, 2, 0.05, 0.6, -0.7);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Last_trades_from_other_spots_do_not_move_the_fit_far(int seed)
    {
        var random = new Random(seed);
        string chain = Chain(
            "last",
            contract =>
            {
                bool isInTheMoney = contract.Type == OptionType.Call == contract.Strike < 100;
                double spot = 100 * (1 + (isInTheMoney ? 0.015 : 0.001) * Normal.Sample(random, 0, 1));
                return $"{Price(contract, new(spot, 0.03)):0.00}";
            }
        );
        Outcome fit = Run($"calibrate {chain} --spot 100 {(seed % 2 == 0 ? "--rate 0.03 --dividend 0" : "")} --format json");
        Assert.Equal(Truth.Sigma, (double)fit.Json["sigma"]!, 0.1);
        Assert.Equal(Truth.Rho, (double)fit.Json["rho"]!, 0.1);
    }

    [Theory]
    [InlineData("european")]
    [InlineData("american")]
    public void Cash_dividends_give_back_the_model(string exercise)
    {
        var market = new Market(100, 0.05) { CashDividends = [new(0.2, 1.5), new(0.7, 1.5)] };
        string chain = Chain(
            "bid,ask",
            contract =>
                Price(contract with { Exercise = exercise == "american" ? Exercise.American : Exercise.European }, market)
                    is var price
                    ? $"{price - 0.01},{price + 0.01}"
                    : ""
        );
        Run($"calibrate {chain} --spot 100 --rate 0.05 --exercise {exercise} --cash-dividends \"0.2:1.5 0.7:1.5\" --format json")
            .AssertModel(Truth, 0.01);
    }

    [Theory]
    [InlineData("spot", "delta-neutral", "smile")]
    [InlineData("forward", "forward", "smile")]
    [InlineData("spot-premium", "delta-neutral", "smile")]
    [InlineData("forward-premium", "forward", "smile")]
    [InlineData("spot", "delta-neutral", "market")]
    public void Quotes_by_delta_give_back_the_model_under_each_convention(string delta, string atTheMoney, string butterfly)
    {
        IEnumerable<string> rows =
            from months in (int[])[1, 3, 6, 12, 24]
            select $"{months}M,{new FxSmile(months / 12.0, delta).Row(atTheMoney == "forward", butterfly == "market")}\n";
        string file = Write("fx.csv", "Tenor,ATM,25D RR,25D BF,10D RR,10D BF\n" + string.Concat(rows));
        Run(
                $"calibrate {file} --spot 1.1 --rate 0.04 --dividend 0.06 --delta-type {delta} --atm {atTheMoney} --butterfly {butterfly} --format json"
            )
            .AssertModel(FxSmile.Model, butterfly == "market" ? 0.03 : 1e-4);
    }

    [Fact]
    public void A_row_that_fails_validation_costs_only_itself()
    {
        string chain = Chain("price", contract => $"{Price(contract, new(100))}");
        Write(chain[2..], Read(chain[2..]) + "call,100,900,5\ncall,-5,1,5\n");
        Run($"calibrate {chain} --spot 100 --rate 0 --dividend 0 --maturity-unit years --format json").AssertModel(Truth, 1e-4);
    }

    [Fact]
    public void A_poor_fit_says_so_first_and_the_report_is_in_words()
    {
        var random = new Random(1);
        string chain = Chain("vol", contract => $"{(contract.Strike == 70 ? 0 : 0.15 + 0.1 * random.NextDouble())}");
        Assert.StartsWith(
            "warning: the fit is poor",
            Run($"calibrate {chain} --spot 100 --valuation-date 2026-01-01 --out @/fit").Errors
        );
        Assert.Contains("with a placeholder for a volatility", Read("fit/report.html"));
        Assert.DoesNotContain("placeholder_vol", Read("fit/report.html"));
    }

    [Fact]
    public void An_implied_rate_that_was_clamped_is_a_warning() =>
        Assert.Matches(
            "warning: [^\n]*was clamped",
            Run($"calibrate {Chain("price", contract => $"{Price(contract, new(100, 0.7, 0.7))}")} --spot 100").Errors
        );

    private static double Price(OptionContract contract, Market market) =>
        new HestonPricer(new() { Accuracy = new(3e-5) }).Price(contract, market, Truth).Price;

    private string Chain(string columns, Func<OptionContract, string> cells) =>
        Write(
            "chain.csv",
            $"type,strike,maturity,{columns}\n"
                + string.Concat(
                    from maturity in (double[])[0.1, 0.25, 0.5, 1]
                    from strike in Enumerable.Range(14, 13)
                    from type in (OptionType[])[OptionType.Call, OptionType.Put]
                    select $"{type},{5 * strike},{maturity},{cells(new(type, 5 * strike, maturity))}\n"
                )
        );

    /// <summary>A dealer's quotes, found from the definitions by root searches on the model's own smile.</summary>
    private sealed class FxSmile(double years, string convention)
    {
        public static readonly HestonModel Model = new(0.01, 1.5, 0.014, 0.3, -0.4);

        private readonly double _forward = 1.1 * Math.Exp(-0.02 * years);

        public string Row(bool isAtTheForward, bool isMarketStrangle)
        {
            double level = Volatility(
                isAtTheForward ? _forward : Root(k => Delta(1, k, Volatility(k)) + Delta(-1, k, Volatility(k)), -1, 1)
            );
            string Wing(double delta)
            {
                (double call, double put) = (Volatility(Strike(1, delta, Volatility)), Volatility(Strike(-1, delta, Volatility)));
                double strangle = isMarketStrangle
                    ? Brent.FindRoot(one => StrangleMiss(delta, one), 0.8 * level, 1.3 * level)
                    : (call + put) / 2;
                return $"{100 * (call - put)},{100 * (strangle - level)}";
            }

            return $"{100 * level},{Wing(0.25)},{Wing(0.1)}";
        }

        private double StrangleMiss(double delta, double volatility) =>
            ((int[])[-1, 1]).Sum(side =>
                Strike(side, delta, _ => volatility) is var k ? Black(side, k, volatility) - Black(side, k, Volatility(k)) : 0
            );

        private double Strike(int side, double delta, Func<double, double> volatility) =>
            Root(k => side * Delta(side, k, volatility(k)) - delta, 0, 3 * side);

        /// <summary>A strike between two numbers of rough deviations from the forward.</summary>
        private double Root(Func<double, double> miss, double from, double to)
        {
            double At(double z) => _forward * Math.Exp(0.1 * z * Math.Sqrt(years));
            return At(Brent.FindRoot(z => miss(At(z)), Math.Min(from, to), Math.Max(from, to), 1e-11));
        }

        private double Delta(int side, double strike, double volatility) =>
            (convention.StartsWith("spot", StringComparison.Ordinal) ? Math.Exp(-0.06 * years) : 1)
            * (
                side * Normal.CDF(0, 1, side * D1(strike, volatility))
                - (convention.EndsWith("premium", StringComparison.Ordinal) ? Black(side, strike, volatility) / _forward : 0)
            );

        private double D1(double strike, double volatility) =>
            Math.Log(_forward / strike) / (volatility * Math.Sqrt(years)) + volatility * Math.Sqrt(years) / 2;

        private double Black(int side, double strike, double volatility) =>
            side * _forward * Normal.CDF(0, 1, side * D1(strike, volatility))
            - side * strike * Normal.CDF(0, 1, side * (D1(strike, volatility) - volatility * Math.Sqrt(years)));

        private double Volatility(double strike) =>
            new HestonPricer(new() { Greeks = true })
                .Price(new(strike < _forward ? OptionType.Put : OptionType.Call, strike, years), new(1.1, 0.04, 0.06), Model)
                .Greeks!.Value.ImpliedVolatility!.Value;
    }
}
