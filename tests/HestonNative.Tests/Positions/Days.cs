using System.Text;
using HestonNative.Data;
using static System.FormattableString;

namespace HestonNative.Tests.Positions;

/// <summary>Trades that are read as a book's rows on some day, and their risk over days.</summary>
internal static class Days
{
    private static readonly RiskOptions Bare = new() { LadderSpots = [], VegaByExpiry = false };

    /// <summary>The row of some terms, written as name=value with semicolons between them, in a market of 3% and no yield.</summary>
    public static PricingRequest Read(string terms, DateOnly today, double spot)
    {
        string[][] cells =
        [
            .. Invariant($"{terms};valuation_date={today:O};spot={spot};rate=0.03;v0=0.05;kappa=2;theta=0.06;sigma=0.5;rho=-0.7")
                .Split(';')
                .Select(pair => pair.Split('=')),
        ];
        string text = $"{string.Join(',', cells.Select(cell => cell[0]))}\n{string.Join(',', cells.Select(cell => cell[1]))}\n";
        Book book = Book.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "book.csv");
        Assert.True(book.Requests[0].Contract is not null, $"{book.Annotate(0, default).Message} for {terms} on {today:O}");
        return book.Requests[0];
    }

    /// <summary>The gain in a scenario.</summary>
    public static double Gain(PricingRequest request, double days, double spotChange = 0)
    {
        RiskOptions options = Bare with { Scenarios = [new("later") { Days = days, SpotChange = spotChange }] };
        return new RiskCalculator(options).Run([new(request, 1)]).Scenarios[0].Pnl!.Value;
    }

    /// <summary>The risk, with the change since a fit of the same model at another spot.</summary>
    public static PositionRisk Since(PricingRequest request, double days, double earlierSpot)
    {
        RiskOptions options = Bare with { Fit = Fit(request.Market.Spot), Since = Fit(earlierSpot), YearsSince = days / 365 };
        return new RiskCalculator(options).Run([new(request, 1)]).Positions[0];
    }

    private static FittedModel Fit(double spot) =>
        FittedModel.FromJson(
            Invariant(
                $$"""
                {"format": "heston-model", "version": 1, "v0": 0.05, "kappa": 2, "theta": 0.06, "sigma": 0.5, "rho": -0.7,
                 "market": {"spot": {{spot}}, "curve": [{"maturity": 1, "rate": 0.03, "dividend": 0}], "cash_dividends": [] } }
                """
            )
        );
}
