using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>What a barrier costs as it is watched on more dates.</summary>
internal static class DatesBenchmark
{
    private const int Rows = 40;

    public static void Run()
    {
        var pricer = new HestonPricer(new() { Accuracy = new(1e-4), Threads = 1 });
        PricingRequest[] year =
        [
            .. Enumerable
                .Range(0, Rows)
                .Select(seed => DeskContracts.Draw(SweepKind.Barrier, seed))
                .Select(row => row with { Contract = row.Contract with { Maturity = 1 } }),
        ];
        List<Value[]> table = [];
        (int Dates, double Seconds)? before = null;
        foreach (int dates in (int[])[4, 12, 52, 252])
        {
            (PricingRequest[] book, PriceResult[] results) = (
                Array.ConvertAll(year, row => DeskContracts.OnDates(row, dates)),
                []
            );
            double seconds = Output.Fastest(() => results = pricer.PriceAll(book), 1) / Rows;
            double? power = before is var (fewer, then) ? Math.Log(seconds / then, (double)dates / fewer) : null;
            table.Add([dates, 1e3 * seconds, power, results.Count(result => result.Status != PriceStatus.Ok)]);
            before = (dates, seconds);
        }

        Output.Table(
            $"{Rows} desk barriers of one year at 1e-4, on one thread",
            ["dates", "mean ms", "power of the dates", "not ok"],
            table
        );
    }
}
