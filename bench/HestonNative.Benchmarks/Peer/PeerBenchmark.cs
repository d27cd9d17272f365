using HestonNative.Cli.Reports;
using MathNet.Numerics.Statistics;

namespace HestonNative.Benchmarks.Peer;

/// <summary>Time to a price at equal error, beside QuantLib's finite differences.</summary>
internal static class PeerBenchmark
{
    private const double LongestSeconds = 3;

    /// <summary>Published and typical parameter sets; all but the first three break Feller's condition.</summary>
    private static readonly (string Name, HestonModel Model, int Days, double Rate, double Dividend)[] Sets =
    [
        ("paper", new(0.1683, 2.5, 0.06, 0.4, -0.9), 365, 0.0198, 0),
        ("Ikonen-Toivanen", new(0.0625, 5, 0.16, 0.9, 0.1), 91, 0.1, 0),
        ("BENCHOP", new(0.0225, 2, 0.0225, 0.25, -0.5), 365, 0.03, 0),
        ("Fang-Oosterlee", new(0.0175, 1.5768, 0.0398, 0.5751, -0.5711), 365, 0.03, 0),
        ("Broadie-Kaya", new(0.010201, 6.21, 0.019, 0.61, -0.7), 365, 0.0319, 0),
        ("short", new(0.0348, 1.15, 0.0348, 0.39, -0.64), 91, 0.04, 0),
        ("long", new(0.09, 1, 0.06, 0.7, -0.6), 730, 0.03, 0.015),
        ("DAX", new(0.1957, 15.66, 0.0746, 3.362, -0.5115), 182, 0.035, 0),
    ];

    public static void Run(string[] products)
    {
        using var peer = new QuantLib();
        var chart = new Chart(
            $"HestonNative and QuantLib {peer.Version}: median time to an error",
            new Axis("seconds", Log: true),
            new Axis("error per unit of strike", Log: true)
        );
        foreach ((int colour, string product) in (products.Length > 0 ? products : ["european", "american", "barrier"]).Index())
        {
            double[] errors = product switch
            {
                "european" => [1e-4, 1e-5, 1e-6],
                "american" => [1e-4, 1e-5],
                _ => [1e-4],
            };
            var exact = new HestonPricer(new PricerOptions { Accuracy = new(errors[^1] / 2) });
            (Problem[] Problems, Frontier Ours, Frontier Theirs)[] races =
            [
                .. Sets.Select(set =>
                {
                    PricingRequest[] requests =
                    [
                        .. Enumerable
                            .Range(-2, 5)
                            .Select(k =>
                                Request(product, set.Model, set.Days / 365.0, new Market(100, set.Rate, set.Dividend), k / 4.0)
                            ),
                    ];
                    Problem[] problems =
                    [
                        .. requests.Zip(exact.PriceAll(requests), (request, result) => new Problem(request, result.Price)),
                    ];
                    return (
                        problems,
                        Frontier.OfOurs(problems, errors[^1]),
                        Frontier.OfQuantLib(peer, problems, errors[^1], LongestSeconds)
                    );
                }),
            ];
            foreach (double error in errors)
            {
                Report(
                    $"{product} at {error:0e0}",
                    [
                        .. races.Select(race =>
                            (
                                race.Ours.SecondsTo(error) ?? double.PositiveInfinity,
                                Frontier.Ours(race.Problems, error).Seconds,
                                race.Theirs.SecondsTo(error),
                                race.Theirs.Longest
                            )
                        ),
                    ]
                );
            }

            IEnumerable<(double, double)> Curve(IEnumerable<Frontier> frontiers) =>
                Enumerable
                    .Range(9, 10)
                    .Select(i => Math.Pow(10, -i / 3.0))
                    .Where(error => error > 0.9 * errors[^1])
                    .Select(error =>
                        (
                            frontiers.Select(frontier => frontier.SecondsTo(error * 1.0001) ?? double.PositiveInfinity).Median(),
                            error
                        )
                    );
            chart
                .Series($"{product}, ours", colour, Stroke.LineAndPoints, Curve(races.Select(race => race.Ours)))
                .Series($"{product}, QuantLib", colour, Stroke.Dashes, Curve(races.Select(race => race.Theirs)));
        }

        chart.Save(Path.Combine(Output.Folder, "peer.png"));
    }

    /// <summary>A put struck so many deviations from the spot, or for barriers such a call that knocks out 1.5 deviations above it.</summary>
    private static PricingRequest Request(string product, HestonModel model, double maturity, Market market, double deviations)
    {
        double Level(double distance) => market.Spot * Math.Exp(distance * Math.Sqrt(model.TotalVariance(maturity)));
        var put = new OptionContract(OptionType.Put, Level(deviations), maturity);
        return new(
            product switch
            {
                "european" => put,
                "american" => put with { Exercise = Exercise.American },
                "barrier" => put with { Type = OptionType.Call, Barrier = new(upper: Level(1.5)) },
                _ => throw new ArgumentOutOfRangeException(
                    nameof(product),
                    product,
                    "The products are european, american and barrier."
                ),
            },
            market,
            model
        );
    }

    private static void Report(string title, (double Ours, double Asked, double? Theirs, double Longest)[] times)
    {
        double[][] rows =
        [
            .. times.Select(t =>
                (t.Theirs ?? t.Longest) is var theirs
                    ? new[] { 1e3 * t.Ours, 1e3 * t.Asked, 1e3 * theirs, theirs / t.Ours, theirs / t.Asked }
                    : []
            ),
        ];
        Output.Table(
            title,
            ["set", "ours ms", "ours, asked for it", "QuantLib ms", "ratio", "ratio, asked", "note"],
            rows.Select(
                    (row, i) =>
                        (Value[])
                            [
                                Sets[i].Name,
                                .. row.Select(cell => (Value)cell),
                                times[i].Theirs is null ? "QuantLib did not get there: a lower bound" : "",
                            ]
                )
                .Append([
                    "median",
                    .. Enumerable.Range(0, 5).Select(column => (Value)rows.Select(row => row[column]).Median()),
                    "",
                ])
        );
    }
}
