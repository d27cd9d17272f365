using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The PDE and Fourier against simulation, with which they share only the model, the market and the terms.</summary>
internal static class SimulationCheck
{
    // The solvers' tolerance, as a share of the simulation's.
    private const double Finer = 0.05;

    private const double LeastCoverage = 0.99;
    private const double LeastCompared = 0.7;

    /// <summary>
    /// False if two prices that are ok lie further apart than their tolerances allow, if over 1% of the estimates fail, or if too few
    /// rows of a kind could be compared.
    /// </summary>
    public static bool Run(SweepKind[] kinds, int count, double tolerance)
    {
        List<Value[]> table = [];
        List<Comparison> all = [];
        bool areEnough = true;
        foreach (SweepKind kind in kinds.Except([SweepKind.American, SweepKind.Bermudan]))
        {
            IEnumerable<Comparison?> drawn = Enumerable.Range(0, count).Select(seed => Compare(kind, seed, tolerance));
            Comparison[] rows = [.. drawn.OfType<Comparison>()];
            all.AddRange(rows);
            areEnough &= rows.Length >= LeastCompared * count;
            Console.Error.WriteLine($"{kind} is done");
            table.Add([
                kind.ToString(),
                rows.Length,
                count - rows.Length,
                rows.Count(row => !row.IsOk),
                rows.Count(row => row.Gap > row.Estimate),
                rows.Select(row => row.Gap / row.Estimate).DefaultIfEmpty().Max(),
            ]);
        }

        Output.Table(
            $"Simulation at {tolerance} against the solvers at {Finer * tolerance:G2}",
            ["kind", "rows", "not compared", "inexact", "beyond the estimate", "worst gap over estimate"],
            table
        );
        return areEnough
            && all.TrueForAll(row => !row.IsOk || row.Gap <= (1 + Finer) * tolerance)
            && all.Count(row => row.Gap <= row.Estimate) >= LeastCoverage * all.Count;
    }

    /// <summary>Null if the solver's price is not ok, or simulation gives none. Each row has its own seed, so that the rows' errors are independent.</summary>
    private static Comparison? Compare(SweepKind kind, int seed, double tolerance)
    {
        PricingRequest request = SimulatedContracts.Draw(kind, seed);
        PriceResult solved = new HestonPricer(new() { Accuracy = new(Finer * tolerance) }).PriceAll([request])[0];
        if (solved.Status != PriceStatus.Ok)
        {
            Console.Error.WriteLine($"{kind} {seed}: the solver's price is {solved.Status}: {solved.Message}");
            return null;
        }

        PricerOptions options = new() { Accuracy = new(tolerance), Method = PricingMethod.Simulation, Seed = seed };
        PriceResult simulated = new HestonPricer(options).PriceAll([request])[0];
        if (simulated.Status == PriceStatus.Error)
        {
            Console.Error.WriteLine($"{kind} {seed}: {simulated.Message}");
            return null;
        }

        double gap = Math.Abs(simulated.Price - solved.Price) / request.Unit;
        var row = new Comparison(gap, simulated.ErrorEstimate + solved.ErrorEstimate, simulated.Status == PriceStatus.Ok);
        if (row.Gap > row.Estimate)
        {
            Console.Error.WriteLine($"{kind} {seed}: simulated {simulated.Price}, solved {solved.Price}, for {request}");
        }

        return row;
    }

    private sealed record Comparison(double Gap, double Estimate, bool IsOk);
}
