using HestonNative.Data;

namespace HestonNative.Cli.Tests;

public class CurveReadingTests : CommandTest
{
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
    [InlineData("Maturity,USD,EUR\n1M,4.3,2.0\n1Y,4.0,2.1", "--column rate=USD --column dividend=EUR")]
    public void Read_knows_a_curve_by_its_header(string text, string flags) =>
        Assert.Contains("it is a curve", Run($"read {Write("curve.csv", text)} {flags}").Errors);

    [Fact]
    public void Small_rates_in_per_cent_are_doubted() =>
        Assert.Contains("if it is in per cent", Run($"read {Write("curve.csv", "tenor,rate\n1M,0.12\n1Y,0.25")}").Errors);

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
    [InlineData("tenor,discount\n1Y,0.95\n2Y,-0.9", "row 3")]
    public void A_curve_in_doubt_is_refused(string text, string words) =>
        Run($"read {Write("curve.csv", text)} --as curve {(words == "--spot" ? "--rate 0.01" : "")}").AssertRefused(words);
}
