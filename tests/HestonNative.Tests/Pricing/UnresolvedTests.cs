using HestonNative.Benchmarks;
using HestonNative.Benchmarks.Judge;
using HestonNative.Data;

namespace HestonNative.Tests.Pricing;

/// <summary>Problems that coarse levels can all miss alike: a strong drift, a step in the leverage, and a front.</summary>
public class UnresolvedTests
{
    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    [Trait("Needs", "NativeSpeed")]
    public void A_hard_row_is_right_and_only_a_front_may_be_inexact(double tolerance)
    {
        Dictionary<string, string>[] rows = Support.Rows("hard.csv");
        IReadOnlyList<PricingRequest> requests = Book.Load(Support.DataFile("hard.csv")).Requests;
        bool IsFront(int row) => requests[row].Model.Sigma > 0;

        // Fronts run to the limit of work at the tighter tolerances, so one tolerance does for them.
        Assert.All(Enumerable.Range(0, rows.Length).Where(row => tolerance == 1e-3 || !IsFront(row)), row =>
        {
            PriceResult result = Support.Pricer(tolerance).PriceAll([requests[row]])[0];
            double claimed = Math.Max(tolerance, result.ErrorEstimate) * requests[row].Unit;
            Assert.True(result.Status == PriceStatus.Ok || IsFront(row), $"{rows[row]["id"]}: {result}");
            Assert.Equal(Support.Number(rows[row]["expected"]), result.Price, claimed + Support.Number(rows[row]["accuracy"]));
        });
    }

    [Theory]
    [InlineData("Drift", 40)]
    [InlineData("Steps", 18)]
    [Trait("Needs", "NativeSpeed")]
    public void Contracts_drawn_over_the_dimensionless_numbers_agree_with_the_judge(string kind, int count) =>
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            PricingRequest request = RandomContracts.Draw(Enum.Parse<SweepKind>(kind), seed);
            Verdict verdict = BlackScholesJudge.Price(request, 5e-5 * request.Unit);
            PriceResult result = Support.Pricer(1e-4).Ok(request.Contract, request.Market, request.Model);
            Assert.Equal(verdict.Price, result.Price, 1e-4 * request.Unit + verdict.Doubt);
        });

    /// <summary>The second price is by quadrature of the density between the dates.</summary>
    [Fact]
    public void A_bermudan_put_escapes_a_dividend_on_its_maturity_only_if_that_date_is_listed()
    {
        Market market = new(100, 0.06) { CashDividends = [new(0.5, 2), new(1, 2), new(1.5, 2), new(2, 2)] };
        double Price(params double[] last) =>
            Support
                .Pricer(1e-5)
                .Ok(
                    new(OptionType.Put, 107, 2)
                    {
                        Exercise = Exercise.Bermudan([0.5000019, 1.0000019, 1.5000019, .. last]),
                        Barrier = new(90, null, Knock.Out, 1),
                    },
                    market,
                    new(0.0144, 2, 0.0144, 0, 0)
                )
                .Price;
        Assert.Equal(5.568382, Price(), 1e-3);
        Assert.Equal(5.572616, Price(2), 1e-3);
    }
}
