using HestonNative.Cli.Reports;
using HestonNative.Numerics;

namespace HestonNative.Benchmarks;

/// <summary>The risk of desk contracts at the default tolerance, against central differences of much tighter prices.</summary>
internal static class RiskCheck
{
    private const double ShareOfItself = 0.01,
        ShareOfAtTheMoney = 0.001,
        LeastShareWithin = 0.99;

    /// <summary>Differences magnify the prices' errors, so a contract that seems off is judged again by tighter ones.</summary>
    private static readonly Dictionary<SweepKind, (double Tolerance, double Bump)[]> Judges = new()
    {
        [SweepKind.Barrier] = [(1e-6, 0.02), (3e-8, 0.005)],
        [SweepKind.American] = [(2e-6, 0.05), (4e-7, 0.03)],
    };

    /// <summary>Prints the results, and says whether enough sensitivities are within their bounds.</summary>
    public static bool Run(int rows)
    {
        (SweepKind Kind, (bool Settled, double[] Errors)[] Rows)[] all =
        [
            .. Judges.Keys.Select(kind => (kind, Check(kind, rows))),
        ];
        Output.Table(
            $"Errors of {rows} desk contracts, as shares of the bound: 1% of the sensitivity, or 0.1% of the vanilla's at the money",
            ["kind", "not settled", "contracts outside", "sensitivities outside", "worst error", "its name"],
            from found in all
            let worst = found.Rows.SelectMany(row => row.Errors.Zip(Sensitivities.Names)).Max()
            select (Value[])
                [
                    found.Kind.ToString(),
                    found.Rows.Count(row => !row.Settled),
                    found.Rows.Count(row => row.Errors.Max() > 1),
                    found.Rows.Sum(row => row.Errors.Count(error => error > 1)),
                    worst.First,
                    worst.Second,
                ]
        );
        return all.All(found =>
            found.Rows.SelectMany(row => row.Errors).Average(error => error <= 1 ? 1 : 0) >= LeastShareWithin
        );
    }

    private static (bool Settled, double[] Errors)[] Check(SweepKind kind, int rows)
    {
        var pricer = new HestonPricer(new() { Risk = true, Threads = 1 });
        var checks = new (bool Settled, double[] Errors)[rows];
        Workers.For(rows, Environment.ProcessorCount, seed =>
        {
            PricingRequest request = DeskContracts.Draw(kind, seed);
            (OptionContract contract, Market market, HestonModel model) = request;
            PriceResult result = pricer.Price(contract, market, model);
            double[] usual = Sensitivities.Of(pricer.Price(contract with { Barrier = null }, market with { Spot = 1 }, model)),
                errors = [];
            foreach ((double tolerance, double bump) in Judges[kind].TakeWhile(_ => errors.Length == 0 || errors.Max() > 1))
            {
                errors =
                [
                    .. from row in Sensitivities
                        .Of(result)
                        .Zip(
                            Sensitivities.ByDifferences(request, new(new() { Accuracy = new(tolerance), Threads = 1 }), bump),
                            usual
                        )
                    select Math.Abs(row.First - row.Second.Value)
                        / Math.Max(ShareOfItself * Math.Abs(row.Second.Value), ShareOfAtTheMoney * Math.Abs(row.Third)),
                ];
            }

            checks[seed] = (result.Status == PriceStatus.Ok, errors);
        });
        return checks;
    }
}
