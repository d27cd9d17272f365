using System.Globalization;
using HestonNative.Cli.Reports;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>The PDE's prices of random contracts against Fourier's or, where there is none, against a much finer solve.</summary>
internal static class Sweep
{
    /// <summary>Prints the results, and says whether enough are ok and no ok price misses its tolerance.</summary>
    public static bool Print(SweepKind kind, string[] args)
    {
        bool european = kind == SweepKind.European,
            passed = true;
        int count =
            args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture)
            : european ? 2000
            : 200;
        double[] tolerances =
            args.Length > 1 ? [.. args[1..].Select(text => double.Parse(text, CultureInfo.InvariantCulture))]
            : european ? [1e-4, 1e-6]
            : [1e-4, 1e-5];
        PricingRequest[] requests = [.. Enumerable.Range(0, count).Select(seed => RandomContracts.Draw(kind, seed))];
        PriceResult[] truth = new HestonPricer(new PricerOptions { Accuracy = new(tolerances.Min() / 5) }).PriceAll(requests);
        List<Value[]> rows = [];
        foreach (double tolerance in tolerances)
        {
            var pricer = new HestonPricer(new PricerOptions { Accuracy = new(tolerance), Method = PricingMethod.Pde });
            (PriceResult[] results, double seconds) = Timing.Once(() => pricer.PriceAll(requests));
            (double Share, int Seed)[] errors =
            [
                .. Enumerable
                    .Range(0, count)
                    .Where(i => results[i].Status == PriceStatus.Ok)
                    .Select(i => (Math.Abs(results[i].Price - truth[i].Price) / requests[i].Contract.Unit / tolerance, i))
                    .Order(),
            ];
            rows.Add([
                tolerance,
                $"{errors.Length}/{count}",
                errors[errors.Length / 2].Share,
                errors[^1].Share,
                errors[^1].Seed,
                seconds,
            ]);
            passed &= errors.Length >= (european ? 0.99 : 0.98) * count && errors[^1].Share <= 1;
        }

        Output.Table(
            $"Sweep of {kind} contracts; errors are shares of the tolerance",
            ["tolerance", "ok", "median error", "worst error", "its seed", "seconds"],
            rows
        );
        return passed;
    }
}
