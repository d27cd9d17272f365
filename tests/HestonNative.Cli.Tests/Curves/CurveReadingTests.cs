using HestonNative.Data;

namespace HestonNative.Cli.Tests;

public class CurveReadingTests : CommandTest
{
    private const string Files = "~/tests/HestonNative.Cli.Tests/Awkward";

    /// <summary>Each is a way to write a growth of 5% a year, so the zero rate at two years is ln 1.05.</summary>
    [Theory]
    [InlineData("tenor,discount factor\nON,0.999866337\n1Y,0.952380952\n2Y,0.907029478", "")]
    [InlineData("tenor,df\nSW,0.999064736\n1Y6M,0.929428641\n3Y,0.863837599", "")]
    [InlineData("tenor,rate\n1Y,5\n2Y,5", "--compounding annual")]
    [InlineData("tenor,zero rate (annual)\n1Y,0.05\n2Y,0.05", "")]
    [InlineData("tenor,rate\n1Y,500\n2Y,512.5", "--compounding simple --rate-unit bp")]
    [InlineData("tenor,semi-annual zero rate\n1Y,4.9390153%\n2Y,4.9390153%", "")]
    [InlineData("tenor,par rate\n1Y,5\n3Y,5", "--compounding annual")]
    [InlineData("Date,6 Mo,1 Yr,2 Yr\n01/15/2026,3,3,3\n01/16/2026,4.9390153,4.9390153,4.9390153", "--valuation-date 2026-01-16")]
    [InlineData("curve,tenor,rate\nEUR,2Y,0.02\nEUR,3Y,0.02\nUSD,2Y,0.048790164\nUSD,3Y,0.05", "--curve-name USD")]
    [InlineData("a,b\n365,0.048790164\n730,0.048790164", "--column maturity=a --column rate=b --maturity-unit days")]
    [InlineData("tenor,rate,,tenor,rate\n2Y,0.01,,2Y,0.048790164", "--range D1:E2")]
    [InlineData("tenor,rate\nkurz,0.01\nlang,0.048790164", "--map maturity:kurz=1m --map maturity:lang=2y")]
    [InlineData("years:,1,1.5,2\n2026-01-16,3,4,4.8790164", "")]
    [InlineData("Instrument,Tenor,Quote\nSwap,1Y,5\nSwap,2Y,5", "--column rate=Quote --compounding annual")]
    [InlineData("tenor,forward\n1Y,1.05\n2Y,1.1025", "--spot 1 --dividend 0 --curve-type outright")]
    [InlineData("date,days,rate\n20260116,365,4.8790164\n20260116,730,4.8790164", "")]
    [InlineData("tenor,forward points\n1Y,500\n2Y,1025", "--spot 1 --dividend 0")]
    [InlineData("date,points\n2027-01-20,500\n2028-01-20,1025", "--spot 1 --dividend 0 --valuation-date 2026-01-16")]
    [InlineData("tenor,rate,compounding\n1Y,5,simple\n2Y,5,annual", "")]
    [InlineData("tenor,rate,unit\n1Y,0.05,percent\n2Y,4.8790164,percent", "")]
    [InlineData("tenor,rate,basis\n1Y,4.8121806,ACT/360\n2Y,4.8121806,ACT/360", "")]
    [InlineData("tenor,SOFR swap rate\n1Y,4.9315068\n2Y,4.9315068", "")]
    [InlineData("tenor,SONIA swap rate\n1Y,5\n2Y,5", "")]
    [InlineData("tenor,swap rate\n1Y,4.9315068\n2Y,4.9315068", "--day-count act/360")]
    [InlineData("Par yields\n\ntenor,yield\n1Y,4.9390153\n2Y,4.9390153", "")]
    [InlineData("tenor,instantaneous forward\n0.000001,3.8790164\n2,5.8790174", "")]
    [InlineData("Date,ZERO_6M,ZERO_1Y,ZERO_2Y\n2026-01-16,3,4,4.8790164", "")]
    [InlineData("Date,SVENPY01,SVENPY02,SVENY01,SVENY02,BETA0\n2026-01-16,3,3,4,4.8790164,2", "")]
    [InlineData("Date,6M,1Y,2Y\n08/01/2026,3,3,3\n09/01/2026,3,4,4.8790164", "--valuation-date 2026-01-09")]
    [InlineData("ccy,tenor,rate\nEUR,1Y,0.02\nUSD,2Y,0.048790164", "--where ccy=USD")]
    public void Each_convention_gives_the_same_zero_rate(string text, string flags)
    {
        Outcome put = Run(
            $"price {Model} --type put --strike 1000 {(flags.Contains("--spot") ? "" : "--spot 1")} --maturity 2 --curve {Write("curve.csv", text)} {flags} --format json"
        );
        Assert.True(put.Code == 0, put.Errors);
        Assert.Equal(1000 / 1.1025 - 1, put.Numbers("price")[0], 1e-5);
    }

    [Theory]
    [InlineData("observation_date,DGS1MO,DGS1,DGS2\n2026-01-16,3.7,3.5,3.6", "")]
    [InlineData("day count,swap rate (%),tenor\nACT/360,4.125,3M\nACT/360,4.05,1Y", "")]
    [InlineData("Maturity,USD,EUR\n1M,4.3,2.0\n1Y,4.0,2.1", "--column rate=USD --column dividend=EUR")]
    public void Read_knows_a_curve_by_its_header(string text, string flags) =>
        Assert.Contains("it is a curve", Run($"read {Write("curve.csv", text)} {flags}").Errors);

    [Theory]
    [InlineData("curve-basis-points.csv", "2026-01-16", "", 1, 0.04, 1e-12)]
    [InlineData("curve-day-count.csv", "2026-01-16", "", 1, 0.03976, 1e-5)]
    [InlineData("curve-coded-tenors.csv", "2026-03-13", "", 2, 0.033, 1e-12)]
    [InlineData("curve-early-january.csv", "2026-01-09", "", 2, 0.0352, 5e-5)]
    [InlineData("curve-forward-rates.csv", "2026-01-16", "", 5, 0.03925, 1e-12)]
    [InlineData("curve-points-from-spot.csv", "2026-01-16", "--spot 1.1 --rate 0.04", 1 / 365.0, 0.02, 2e-4)]
    [InlineData("curve-points-scale.csv", "2026-01-16", "--spot 24.3 --rate 0.035 --points-scale 1000", 1, 0.02, 5e-4)]
    public void Each_published_layout_gives_its_rate(
        string file,
        string today,
        string flags,
        double years,
        double rate,
        double within
    )
    {
        Outcome curve = Run($"read {Files}/{file} --valuation-date {today} {flags} --format json");
        double[] rates = curve.Numbers(flags.Length > 0 ? "dividend" : "rate");
        Assert.Equal(rate, rates[Array.IndexOf(curve.Numbers("maturity"), years)], within);
    }

    [Fact]
    public void A_scale_of_points_that_no_convention_gives_is_asked_for() =>
        Run($"read {Files}/curve-points-scale.csv --spot 24.3 --rate 0.035").AssertRefused("1000 gives 2.03%");

    [Fact]
    public void What_was_assumed_of_plain_rates_is_said() =>
        Assert.Contains("taken for continuous zero rates", Run($"read {Files}/curve-unnamed-swaps.csv").Errors);

    [Fact]
    public void A_rising_par_curve_is_bootstrapped()
    {
        Write("curve.csv", "tenor,par rate\n1Y,0.02\n2Y,0.06");
        RateCurve curve = Curves
            .Load(
                Path.Combine(Folder, "curve.csv"),
                new() { Values = new Dictionary<string, string> { ["compounding"] = "annual" } }
            )
            .Rate!;
        Assert.Equal((1 - 0.06 / 1.02) / 1.06, Math.Exp(-2 * curve.ZeroRate(2)), 1e-12);
    }

    [Theory]
    [InlineData("curve,tenor,rate\nEUR,2Y,0.02\nUSD,2Y,0.04", "--curve-name")]
    [InlineData("Date,6 Mo,1 Yr,2 Yr\n01/15/2026,3,3,3\n01/16/2026,4,4,4", "--valuation-date 2026-01-16")]
    [InlineData("tenor,forward points\n1Y,500\n2Y,1025", "--spot")]
    [InlineData("tenor,forward\n1Y,1.05\n2Y,1.1", "--curve-type")]
    [InlineData("Instrument,Tenor,Quote\nDeposit,3M,4.3\nSwap,1Y,4.0\nSwap,2Y,3.9", "--column rate=Quote")]
    [InlineData("tenor,rate\n1M,0.12\n1Y,0.25", "--rate-unit")]
    [InlineData("tenor,swap rate\n1Y,4\n2Y,4", "--day-count")]
    [InlineData("Forward rates\n\ntenor,rate\n1Y,4\n2Y,4", "--curve-type")]
    [InlineData("tenor,rate\n1,4\n3,4\n6,4\n12,4", "--maturity-unit")]
    [InlineData("ccy,tenor,rate\nEUR,1Y,0.02\nUSD,2Y,0.04", "--where ccy=")]
    [InlineData("tenor,rate,due\n1,4,2026-02-16\n2,4,2026-03-16", "--column maturity=due")]
    [InlineData("Date,ZC025YR,ZC050YR,ZC075YR\n2026-01-16,0.02,0.02,0.02", "maturity")]
    [InlineData("tenor,rate,discount\n1Y,2,0.95\n2Y,2,0.9", "disagree")]
    [InlineData("tenor,discount\n1Y,0.95\n2Y,-0.9", "row 3")]
    public void A_curve_in_doubt_is_refused(string text, string words) =>
        Run($"read {Write("curve.csv", text)} --as curve {(words == "--spot" ? "--rate 0.01" : "")}").AssertRefused(words);
}
