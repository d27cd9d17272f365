using HestonNative.Data;

namespace HestonNative.Cli.Tests;

/// <summary>Chains whose unused columns contradict the first reading. The command to try must lead to their model.</summary>
public class ChainAuditTests : CommandTest
{
    private const string Files = "~/tests/HestonNative.Cli.Tests/Awkward",
        Known = "--spot 100 --valuation-date 2026-03-13",
        Currency = "--spot 1.1 --rate 0.04 --dividend 0.06";

    [Theory]
    [InlineData("business-days.csv", Known, 1, 0.5)]
    [InlineData("two-names.csv", "--spot 100", 1, 0.5)]
    [InlineData("price-is-spot.csv", Known, 2, 0.5)]
    [InlineData("futures-among-options.csv", "", 0, 0.6)]
    public void The_advice_leads_to_the_model(string file, string flags, int questions, double sigma)
    {
        Outcome fit = Run($"calibrate {Files}/{file} {flags} --format json");
        for (int step = 0; step < questions; step++)
        {
            Assert.Equal(2, fit.Code);
            fit = Run(fit.Errors.Split("try: heston ")[1].Trim());
        }

        fit.AssertModel(new(0.05, 2, 0.06, sigma, -0.7), 0.05);
        Assert.InRange((double)fit.Json["rmse_vol_points"]!, 0, 0.1);
    }

    [Fact]
    public void Of_many_snapshots_the_last_is_offered_and_has_one_maturity()
    {
        Run($"calibrate {Files}/tape.csv").AssertRefused("--where \"ts=2026-03-13 13:50:00\"");
        Assert.Single(
            Run($"read {Files}/tape.csv --where \"ts=2026-03-13 13:50:00\" --format json").Numbers("maturity").Distinct()
        );
    }

    [Fact]
    public void A_file_with_two_sides_is_never_told_to_name_one()
    {
        string chain = Write(
            "chain.csv",
            File.ReadAllText(Path.Combine(Root, Files[2..], "control.csv"))
                .Replace("type", "art")
                .Replace(",C,", ",K,")
                .Replace(",P,", ",V,")
        );
        Assert.EndsWith("--column type=art", Run($"calibrate {chain}").Errors.Trim());
        Run($"calibrate {chain} --type call").AssertRefused("'art'");
    }

    [Fact]
    public void A_program_keeps_rows_and_is_told_of_that_option_by_its_name()
    {
        string path = Path.Combine(Root, Files[2..], "two-names.csv");
        var options = new ReadOptions { Values = new Dictionary<string, string> { ["spot"] = "12" } };
        var refusal = Assert.Throws<InvalidInputException>(() => Chain.Load(path, options));

        Assert.Equal((ErrorCode.Conflict, new Remedy("where", "ativo_alvo=BBBB4")), (refusal.Code, refusal.Remedies.Single()));
        Assert.DoesNotContain("--", refusal.Message);
        Assert.All(
            Chain.Load(path, options with { Where = [new("ativo_alvo", "BBBB4")] }).Quotes,
            quote => Assert.InRange(quote.Contract.Strike, 9, 15)
        );
    }

    [Theory]
    [InlineData("tenor", "", "spot", "forward")]
    [InlineData("pair,tenor", "USDJPY,", "spot-premium", "forward-premium")]
    public void Deltas_of_a_currency_follow_its_market(string corner, string pair, string toYear, string beyond)
    {
        string chain = Write("fx.csv", $"{corner},ATM,25D RR,25D BF\n{pair}1Y,10,-1,0.3\n{pair}5Y,11,-1,0.3\n");
        double[] Strikes(string flags) => Run($"read {chain} {Currency} {flags} --format json").Numbers("strike");
        Assert.Equal([.. Strikes($"--delta-type {toYear}")[..3], .. Strikes($"--delta-type {beyond}")[3..]], Strikes(""));
    }

    [Fact]
    public void A_rate_that_could_be_in_per_cent_is_asked_about()
    {
        string chain = Write("chain.csv", "maturity,strike,iv,rate\n0.5,90,0.22,0.5\n0.5,100,0.2,0.5\n");
        Run($"read {chain} --spot 100").AssertRefused("--rate-unit");
        Assert.Equal([0.005, 0.005], Run($"read {chain} --spot 100 --rate-unit percent --format json").Numbers("rate"));
    }

    [Fact]
    public void An_empty_rate_is_that_of_its_expiry()
    {
        string chain = Write("chain.csv", "maturity,strike,iv,rate\n0.5,90,0.22,n/a\n0.5,100,0.2,0.03\n1,100,0.2,0.04\n");
        Assert.Equal([0.03, 0.03, 0.04], Run($"read {chain} --spot 100 --format json").Numbers("rate"));
    }

    [Fact]
    public void Two_zones_of_which_one_is_unknown_are_refused() =>
        Run($"price {Model} --type put --spot 1 --strike 1 --valuation-date \"2026-01-16 10:00 CST\" --expiry 2026-01-17T16:00Z")
            .AssertRefused("zone of 2026-01-16 10:00:00 CST is not known");
}
