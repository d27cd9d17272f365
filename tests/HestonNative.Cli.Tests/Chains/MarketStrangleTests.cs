using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using static System.FormattableString;

namespace HestonNative.Cli.Tests;

/// <summary>Quotes by forward delta on a forward of 1, made from Fourier prices and Black's formula alone.</summary>
public class MarketStrangleTests : CommandTest
{
    private static readonly HestonModel Truth = new(0.03, 1.5, 0.04, 0.7, -0.7);

    [Fact]
    public void Exact_strangles_give_their_model()
    {
        IEnumerable<string> rows = ((double[])[0.25, 0.5, 1, 2]).Select(Row);
        string chain = Write("fx.csv", string.Join('\n', rows.Prepend("maturity,ATM,25D RR,25D BF,10D RR,10D BF")));
        Run(
                $"calibrate {chain} --spot 1 --rate 0 --dividend 0 --delta-type forward --atm forward --butterfly market --format json"
            )
            .AssertModel(Truth, 1e-3);
    }

    [Fact]
    public void A_steep_smile_keeps_every_expiry() =>
        Assert.Equal(
            30,
            (int)
                Run(
                    "calibrate ~/tests/HestonNative.Cli.Tests/Awkward/fx-steep-smile.csv --spot 90.72 --rate .0171 --dividend .0294 --delta-type spot-premium --butterfly market --format json"
                ).Json["quotes_used"]!
        );

    private static string Row(double years)
    {
        double root = Math.Sqrt(years);
        double Black(double strike, double vol) =>
            Normal.CDF(0, 1, -Math.Log(strike) / (vol * root) + vol * root / 2)
            - strike * Normal.CDF(0, 1, -Math.Log(strike) / (vol * root) - vol * root / 2);
        double Excess(double strike, double vol) =>
            Black(strike, vol) - new HestonPricer().Price(new(OptionType.Call, strike, years), new(1), Truth).Price;
        double Strike(double callDelta, double vol) => Math.Exp(vol * root * (vol * root / 2 - Normal.InvCDF(0, 1, callDelta)));
        double Solve(Func<double, double> excess) => Brent.FindRoot(excess, 0.03, 0.5, 1e-11);
        double atTheMoney = Solve(vol => Excess(1, vol));
        string Wing(double delta) =>
            Invariant(
                $"{Solve(vol => Excess(Strike(delta, vol), vol)) - Solve(vol => Excess(Strike(1 - delta, vol), vol)):F9},{Solve(vol => Excess(Strike(delta, vol), vol) + Excess(Strike(1 - delta, vol), vol)) - atTheMoney:F9}"
            );
        return Invariant($"{years},{atTheMoney:F9},{Wing(0.25)},{Wing(0.1)}");
    }
}
