using System.Diagnostics;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The cost of a book's risk under a leverage that was fitted to a chain, in pricings of that book on one thread.</summary>
internal static class BookBenchmark
{
    private static readonly PricerOptions Pricing = new() { Accuracy = new(1e-4), Threads = 1 };

    private const int SurfaceMoves = 20;

    /// <param name="chain">The quotes.</param>
    /// <param name="trades">A number of made-up trades, or a book's file.</param>
    public static void Run(string chain, string trades)
    {
        var fit = FittedModel.Of(Chain.Load(chain).Fit(new() { Leverage = true }).Result);
        Position[] book = int.TryParse(trades, out int count)
            ? [.. Enumerable.Range(0, count).Select(seed => Draw(fit, seed))]
            : [.. Portfolio.Load(trades, fit).Positions];
        var random = new Random(1);
        Scenario[] scenarios =
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(i => new Scenario($"{i}")
                {
                    SpotChange = 0.2 * random.NextDouble() - 0.1,
                    V0Change = fit.Model.V0 * (1.5 * random.NextDouble() - 0.5),
                }),
        ];
        Scenario[] days = [.. Enumerable.Range(0, SurfaceMoves).Select(_ => Day(random))];
        var usual = new RiskOptions { Pricing = Pricing, Fit = fit };
        RiskOptions bare = usual with { VegaByExpiry = false, LadderSpots = [], LadderVols = [0] };
        PricingRequest[] requests = [.. book.Select(position => position.Request)];
        double price = Enumerable.Range(0, 5).Min(_ => Busy(() => new HestonPricer(Pricing).PriceAll(requests)).Seconds);
        (RiskReport Report, double Seconds) Time(RiskOptions options) => Busy(() => new RiskCalculator(options).Run(book));
        var greeks = Time(bare);
        Value[] Row(string name, (RiskReport Report, double Seconds) run, double less) =>
            [
                name,
                run.Seconds - less,
                (run.Seconds - less) / price,
                run.Report.Positions.Count(one => one.Price.Status != PriceStatus.Ok)
                    + run.Report.Ladder.Concat(run.Report.Scenarios).Sum(one => one.Unpriced + one.Inexact),
                Process.GetCurrentProcess().PeakWorkingSet64 / 1e6,
            ];
        Output.Table(
            $"{book.Length} trades at 1e-4, which take {price:G3} s to price. The rows with a plus are what each adds to the second.",
            ["work", "seconds", "in pricings", "not ok", "peak MB"],
            [
                Row("the default report", Time(usual), 0),
                Row("value, three deltas, gamma and time decay", greeks, 0),
                Row("+ a ladder of 21 spots", Time(bare with { LadderSpots = usual.LadderSpots }), greeks.Seconds),
                Row("+ vega for every quote", Time(bare with { VegaByExpiry = true }), greeks.Seconds),
                Row("+ 1,000 scenarios in spot and v0", Time(bare with { Scenarios = scenarios }), greeks.Seconds),
                Row($"+ {SurfaceMoves} days that move spot and surface", Time(bare with { Scenarios = days }), greeks.Seconds),
            ]
        );
    }

    /// <summary>Puts, American puts and barriers in turn, from a month to the last quote, and within 10% of the money.</summary>
    public static Position Draw(FittedModel fit, int seed)
    {
        (var random, double spot) = (new Random(seed * 7919 + 5), fit.Market!.Spot);
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        var put = new OptionContract(OptionType.Put, spot * Even(0.9, 1.1), Even(1.0 / 12, fit.Inputs!.Expiries[^1].Maturity));
        OptionContract contract = (seed % 6) switch
        {
            0 or 3 => put,
            1 or 4 => put with { Exercise = Exercise.American },
            2 => put with { Barrier = new(lower: spot * Even(0.7, 0.88)) },
            _ => put with { Type = OptionType.Call, Barrier = new(upper: spot * Even(1.12, 1.3)) },
        };
        return new(new(contract, fit.Market, fit.Model), Math.Round(Even(-50, 100)));
    }

    /// <summary>The processor's time, which other work on the machine disturbs less than the clock's.</summary>
    private static (T Result, double Seconds) Busy<T>(Func<T> work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        return (work(), (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }

    /// <summary>The spot moves by up to 2%, the quotes by up to a point, and each corner of the surface by up to 0.2 points more.</summary>
    private static Scenario Day(Random random)
    {
        double Within(double most) => most * (2 * random.NextDouble() - 1);
        return new("")
        {
            SpotChange = Within(0.02),
            VolChange = Within(0.01),
            VolChanges =
            [
                .. from tenor in (double[])[0.5, 2]
                from share in (double[])[0.9, 1.1]
                select new VolChangePoint(tenor, share, Within(0.002)),
            ],
        };
    }
}
