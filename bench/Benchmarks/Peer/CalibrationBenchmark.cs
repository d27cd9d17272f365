using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Benchmarks.Peer;

/// <summary>A European fit beside QuantLib's, and what ignoring early exercise does to an American one.</summary>
internal static class CalibrationBenchmark
{
    private static readonly HestonModel Known = new(0.06, 2, 0.05, 0.6, -0.7);

    /// <param name="path">A table of implied volatilities with rates and no dividends; without one, a made-up table.</param>
    public static void Run(string? path)
    {
        List<OptionQuote> quotes = path is null ? Chain(Exercise.European, Exercise.European) : [.. Data.Chain.Load(path).Quotes];
        var one = new PricerOptions { Threads = 1 };
        (double Rmse, double Seconds) Ours()
        {
            double rmse = 0,
                seconds = Output.Fastest(() => rmse = new Calibrator(new() { Pricing = one }).Calibrate(quotes).RmseVolPoints);
            return (rmse, seconds);
        }

        var random = new Random(1);
        double Draw(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        double worst = Enumerable
            .Range(0, 20)
            .Max(_ =>
                new Calibrator(
                    new()
                    {
                        StartsOnlyThere = true,
                        Start = new(
                            Draw(0.005, 0.5),
                            Draw(0.1, 30),
                            Draw(0.005, 0.5),
                            Draw(0.05, 5),
                            1.8 * random.NextDouble() - 0.9
                        ),
                    }
                )
                    .Calibrate(quotes)
                    .RmseVolPoints
            );
        using var peer = new QuantLib();
        ((double ourRmse, double ourSeconds), (double theirRmse, double theirSeconds)) = Output.Paired(
            Ours,
            () => peer.Calibrate(quotes, new(0.1, 1, 0.1, 0.5, -0.5)),
            run => run.Item2
        );
        Output.Table(
            $"Fit of {quotes.Count} Europeans",
            ["solver", "RMSE", "ms", "ratio"],
            [
                ["ours", $"{ourRmse:F5}", 1e3 * ourSeconds, theirSeconds / ourSeconds],
                ["ours, worst of 20 random starts", $"{worst:F5}", default, default],
                ["QuantLib", $"{theirRmse:F5}", 1e3 * theirSeconds, default],
            ]
        );

        Value[] Row(string name, Exercise fittedAs)
        {
            CalibrationResult fit = new Calibrator().Calibrate(Chain(Exercise.American, fittedAs));
            return
            [
                name,
                .. ParameterLayout
                    .Plain.ValuesOf(fit.Model)
                    .Zip(ParameterLayout.Plain.ValuesOf(Known), (fitted, known) => (Value)(100 * (fitted / known - 1))),
                fit.RmseVolPoints,
            ];
        }

        Output.Table(
            "Errors in per cent when fitting 200 American quotes",
            ["fitted as", .. Parameter.OfHeston.Select(parameter => parameter.Name), "RMSE"],
            [Row("American", Exercise.American), Row("European", Exercise.European)]
        );
    }

    /// <summary>Reads real chains and fits them as American, in a process that has started up.</summary>
    public static void RunAmerican(string[] paths)
    {
        var american = new Data.ReadOptions { Values = new Dictionary<string, string> { ["exercise"] = "american" } };
        Value[] Row(string path)
        {
            CalibrationResult? fit = null;
            double both = Output.Fastest(() => fit = new Calibrator().Calibrate(Data.Chain.Load(path, american).Quotes), 5),
                reading = Output.Fastest(() => Data.Chain.Load(path, american), 1);
            return [Path.GetFileName(path), fit!.Residuals.Count, $"{fit.RmseVolPoints:F4}", reading, both];
        }

        Output.Table(
            $"American fits on {Environment.ProcessorCount} threads",
            ["chain", "quotes used", "RMSE", "reading s", "reading and fit s"],
            paths.Select(Row)
        );
    }

    /// <summary>Calls and puts at 5 maturities and 20 strikes within about one deviation, at a rate of 5%.</summary>
    private static List<OptionQuote> Chain(Exercise pricedAs, Exercise labelledAs)
    {
        PricingRequest[] requests =
        [
            .. from days in (int[])[30, 91, 182, 365, 730]
            from k in Enumerable.Range(0, 20)
            from type in (OptionType[])[OptionType.Call, OptionType.Put]
            let strike = 100 * Math.Exp(0.3 * Math.Sqrt(days / 365.0) * (k - 14) / 14)
            select new PricingRequest(new(type, strike, days / 365.0) { Exercise = pricedAs }, new(100, 0.05), Known),
        ];
        return
        [
            .. Problem
                .Solve(requests, 1e-6)
                .Select(problem => new OptionQuote(
                    problem.Request.Contract with
                    {
                        Exercise = labelledAs,
                    },
                    problem.Request.Market,
                    problem.Truth
                )),
        ];
    }
}
