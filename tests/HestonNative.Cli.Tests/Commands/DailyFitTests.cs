namespace HestonNative.Cli.Tests;

/// <summary>Weights, priors and curves, on chains of a known model.</summary>
public class DailyFitTests : CommandTest
{
    private static readonly HestonModel Truth = new(0.05, 2, 0.06, 0.5, -0.7);

    [Theory]
    [InlineData("spread")]
    [InlineData("volume")]
    public void Quotes_that_count_little_hardly_move_the_fit(string weights)
    {
        // Every other strike is too dear, and says so by its wide spread and by its empty volume.
        string chain = Chain(
            new(100, 0.03),
            [91, 182, 365],
            (price, k) => k % 2 == 0 ? (price, 0.002, "50") : (price + 0.1, 0.4, "")
        );
        string fit = $"calibrate {chain} --rate 0.03 --dividend 0 --format json";

        Run($"{fit} --weights {weights}").AssertModel(Truth, 0.01);
        Assert.NotEqual(Truth.V0, (double)Run(fit).Json["v0"]!, 0.02 * Truth.V0);
        Assert.Equal(Run(fit).Output, Run($"{fit} --weights equal").Output);
    }

    [Fact]
    public void Weights_that_cannot_be_had_are_refused()
    {
        string chain = Chain(new(100), [91, 365], (price, _) => (price, 0, "0"));

        Run($"calibrate {chain} --weights spread").AssertRefused("no bids and asks");
        Run($"calibrate {chain} --weights volume").AssertRefused("quotes with a weight");
        Run($"calibrate {chain} --weights turnover").AssertRefused("turnover");
    }

    /// <summary>One expiry cannot tell κ from σ and θ, so noise alone decides them.</summary>
    [Fact]
    public void A_prior_holds_what_the_quotes_leave_open_but_follows_what_they_show()
    {
        var random = new Random(3);
        string chain = Chain(new(100), [182], (price, _) => (price + 0.02 * (random.NextDouble() - 0.5), 0.1, "1")),
            fit = $"calibrate {chain} --rate 0 --dividend 0 --format json";
        Outcome With(HestonModel prior) => Run($"{fit} --prior {Write("prior.json", ModelFile.ToJson(prior))}");

        With(Truth).AssertModel(Truth, 0.15);
        Assert.NotEqual(Truth.Kappa, (double)Run(fit).Json["kappa"]!, 0.3 * Truth.Kappa);
        Assert.InRange((double)With(Truth with { V0 = 0.1, Theta = 0.1 }).Json["rmse_vol_points"]!, 0, 0.05);
    }

    [Fact]
    public void A_curve_of_dates_counts_from_the_date_of_the_chain()
    {
        var market = new Market(100)
        {
            Rate = RateCurve.FromZeroRates([(91 / 365.0, 0.08), (1, 0.02)]),
            Dividend = RateCurve.Flat(0.01),
        };
        string chain = Chain(market, [91, 182, 365], (price, _) => (price, 0.01, "1")),
            curve = Write("curve.csv", "date,rate,dividend\n2026-04-02,0.08,0.01\n2027-01-01,0.02,0.01\n");

        Run($"calibrate {chain} --curve {curve} --format json").AssertModel(Truth, 1e-3);
        Run($"calibrate {chain} --curve {curve} --rate 0.02").AssertRefused("--curve already gives");
    }

    /// <summary>The prior's leverage is only a guess, so a wrong one must not spoil the fit.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("--pieces 0.5")]
    public void A_prior_with_a_leverage_starts_another_days_fit(string more)
    {
        string fit = $"--rate 0 --dividend 0 --leverage --mixing 0.7 {more} --format json";
        string Tilted(double tilt) => Chain(new(100), [91, 182, 365], (price, k) => (price * (1 + tilt * k), 0.02, "1"));
        Run($"calibrate {Tilted(0.005)} {fit} --out @/before");

        Outcome next = Run($"calibrate {Tilted(-0.005)} {fit} --prior @/before/model.json");

        Assert.InRange((double)next.Json["rmse_vol_points"]!, 0, 0.03);
        Assert.Equal(1, (double)next.Json["inside_spread"]!);
    }

    [Fact]
    public void Residuals_name_their_options_and_are_still_a_book()
    {
        string[] lines = Read(Chain(new(100), [91, 365], (price, _) => (price, 0.02, "1"))[2..]).Split('\n');
        static string Symbol(string[] cells) => $"XYZ{cells[2].Replace("-", "")[2..]}{cells[3][0]}{int.Parse(cells[4]):00000}000";
        string chain = Write(
            "named.csv",
            string.Join('\n', lines.Select((line, i) => $"{line},{(i == 0 ? "symbol" : Symbol(line.Split(',')))}"))
        );
        Run($"calibrate {chain} --rate 0 --dividend 0 --out @/fit");

        Outcome priced = Run("price @/fit/residuals.csv --model @/fit/model.json --format json");

        Assert.Equal(["2026-04-02", "2027-01-01"], priced.Texts("expiry").Distinct());
        Assert.Contains("XYZ260402P00097000", priced.Texts("symbol"));
        Assert.Equal(priced.Texts("bid").Select(double.Parse), priced.Numbers("price"), (a, b) => Math.Abs(a + 0.01 - b) < 1e-4);
    }

    /// <summary>Options out of the money only, so that parity gives no rates.</summary>
    private string Chain(Market market, int[] lives, Func<double, int, (double Mid, double Spread, string Volume)> quote)
    {
        IEnumerable<string> rows =
            from days in lives
            from k in Enumerable.Range(-7, 13)
            let option = new OptionContract(k < 0 ? OptionType.Put : OptionType.Call, 100 + 3 * k, days / 365.0)
            let shown = quote(new HestonPricer().Price(option, market, Truth).Price, k)
            select FormattableString.Invariant(
                $"2026-01-01,100,{new DateOnly(2026, 1, 1).AddDays(days):O},{option.Type},{option.Strike},{shown.Mid - shown.Spread / 2},{shown.Mid + shown.Spread / 2},{shown.Volume}"
            );
        return Write("chain.csv", "quote_date,spot,expiry,type,strike,bid,ask,volume\n" + string.Join('\n', rows));
    }
}
