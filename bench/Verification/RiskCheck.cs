using HestonNative.Data;
using HestonNative.Numerics;

namespace HestonNative.Benchmarks;

/// <summary>The risk of desk contracts at the default tolerance, against central differences of much tighter prices.</summary>
internal static class RiskCheck
{
    private const double ShareOfItself = 0.01,
        ShareOfAtTheMoney = 0.001,
        LeastShareWithin = 0.99;

    /// <summary>Differences magnify the prices' errors, so a contract that seems off is judged again by tighter ones.</summary>
    private static readonly (double Tolerance, double Bump)[] BarrierJudges = [(1e-6, 0.02), (3e-8, 0.01)],
        AmericanJudges = [(2e-6, 0.08), (6e-7, 0.04)];

    public static PricingRequest[] Draw(int rows) =>
        [
            .. from kind in (SweepKind[])[SweepKind.Barrier, SweepKind.American]
            from seed in Enumerable.Range(0, rows)
            select DeskContracts.Draw(kind, seed),
        ];

    /// <summary>
    /// Checks a book's barriers and Americans, whose rates must be flat. Prints the results, and says whether enough sensitivities
    /// of each kind are within their bounds.
    /// </summary>
    public static bool Run(IEnumerable<PricingRequest> book)
    {
        PricingRequest[] rows = [.. book.Where(row => IsAmerican(row) || row.Contract.Barrier is not null)];
        var pricer = new HestonPricer(new() { Risk = true, Threads = 1 });
        Check[] checks = Workers.Map(rows, Environment.ProcessorCount, row => Judge(row, pricer));
        ILookup<string, Check> kinds = checks.ToLookup(check => check.Kind);
        Output.Table(
            "Errors as shares of the bound: 1% of the sensitivity, or 0.1% of the vanilla's at the money",
            ["kind", "contracts", "not settled", "contracts outside", "sensitivities", "outside", "worst error", "its name"],
            from kind in kinds
            let worst = kind.SelectMany(check => check.Errors.Zip(Sensitivities.Names)).Max()
            select (Value[])
                [
                    kind.Key,
                    kind.Count(),
                    kind.Count(check => !check.IsSettled),
                    kind.Count(check => check.Errors.Max() > 1),
                    kind.Sum(check => check.Errors.Length),
                    kind.Sum(check => check.Errors.Count(error => error > 1)),
                    worst.First,
                    worst.Second,
                ]
        );
        return kinds.All(kind => kind.SelectMany(check => check.Errors).Average(error => error <= 1 ? 1 : 0) >= LeastShareWithin);
    }

    private static bool IsAmerican(PricingRequest request) => request.Contract.Exercise.Style == ExerciseStyle.American;

    private static Check Judge(PricingRequest request, HestonPricer pricer)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        PriceResult result = pricer.Price(contract, market, model);
        double[] usual = Sensitivities.Of(
                pricer.Price(contract with { Barrier = null }, market with { Spot = contract.Strike }, model)
            ),
            errors = [];
        foreach ((double tolerance, double bump) in IsAmerican(request) ? AmericanJudges : BarrierJudges)
        {
            errors =
            [
                .. from row in Sensitivities.Of(result).Zip(Extrapolated(request, tolerance, bump), usual)
                select Math.Abs(row.First - row.Second)
                    / Math.Max(ShareOfItself * Math.Abs(row.Second), ShareOfAtTheMoney * Math.Abs(row.Third)),
            ];
            if (errors.Max() <= 1)
            {
                break;
            }
        }

        return new(IsAmerican(request) ? "American" : "barrier", result.Status == PriceStatus.Ok, errors);
    }

    /// <summary>Richardson's (4 D(h) − D(2h)) / 3. Plain differences err by h², which is several bounds where vanna is small.</summary>
    private static IEnumerable<double> Extrapolated(PricingRequest request, double tolerance, double bump)
    {
        var tight = new HestonPricer(new() { Accuracy = new(tolerance), Threads = 1 });
        return Sensitivities
            .ByDifferences(request, tight, bump)
            .Zip(Sensitivities.ByDifferences(request, tight, 2 * bump), (near, far) => (4 * near.Value - far.Value) / 3);
    }

    private sealed record Check(string Kind, bool IsSettled, double[] Errors);
}
