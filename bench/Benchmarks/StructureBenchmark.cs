using HestonNative.Benchmarks.Peer;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The cost of Asians, autocallables and jumps in the desk's models, at 1e-4 on one thread.</summary>
internal static class StructureBenchmark
{
    private const int Models = 30,
        ModelsOfPeer = 10;

    private static readonly GridFamily PeerGrid = new("Hundsdorfer", 0, 0.25, 1, 0.15);

    public static void Run()
    {
        var pricer = new HestonPricer(new() { Accuracy = new(1e-4), Threads = 1 });
        PricingRequest[] desk = [.. Enumerable.Range(0, Models).Select(seed => DeskContracts.Draw(SweepKind.American, seed))];
        Value[] Row(string name, Func<PricingRequest, PricingRequest> make)
        {
            (PricingRequest[] requests, PriceResult[] results) = (Array.ConvertAll(desk, one => make(one)), []);
            double seconds = Output.Fastest(() => results = pricer.PriceAll(requests), 1.5);
            return [name, 1e3 * seconds / Models, results.Count(result => result.Status != PriceStatus.Ok)];
        }

        static PricingRequest AtTheMoney(PricingRequest request, OptionContract contract) =>
            new(contract, request.Market with { Spot = 1 }, request.Model);
        static OptionContract Asian(int fixings) =>
            new(OptionType.Call, 1, 1)
            {
                Average = new(AverageKind.Arithmetic, Enumerable.Range(1, fixings).Select(i => (double)i / fixings)),
            };
        static OptionContract Note(int dates, bool hasMemory, BarrierWatch watch) =>
            new(OptionType.Autocall, 1, 3)
            {
                Autocall = new(Enumerable.Range(1, dates).Select(i => new AutocallDate(3.0 * i / dates, 1, 0.8)), 0.24 / dates)
                {
                    HasMemory = hasMemory,
                },
                Barrier = new(0.65, knock: Knock.In) { Watch = watch },
            };
        Output.Table(
            $"The mean over {Models} desk models",
            ["contract", "ms", "not ok"],
            [
                .. ((int[])[12, 52, 252]).Select(fixings =>
                    Row($"one-year Asian, {fixings} fixings", one => AtTheMoney(one, Asian(fixings)))
                ),
                Row(
                    "three-year note, 12 dates, barrier at the end",
                    one => AtTheMoney(one, Note(12, false, BarrierWatch.OnDates(3)))
                ),
                Row("the same, always watched", one => AtTheMoney(one, Note(12, false, BarrierWatch.Always))),
                .. ((int[])[12, 36]).Select(dates =>
                    Row($"the same with memory, {dates} dates", one => AtTheMoney(one, Note(dates, true, BarrierWatch.Always)))
                ),
            ]
        );
        using var peer = new QuantLib();
        Value[] WithJumps(Jumps jumps)
        {
            PricingRequest Jumping(PricingRequest one) => one with { Model = one.Model with { Jumps = jumps } };
            Problem[] problems = Problem.Solve([.. desk.Take(ModelsOfPeer).Select(Jumping)], 1e-5);
            (double Price, double Seconds)[] theirs = Array.ConvertAll(problems, one => peer.Price(one.Request, PeerGrid, 100));
            return
            [
                .. Row($"{jumps.Rate} a year, mean {jumps.Mean}, deviation {jumps.Volatility}", Jumping),
                1e3 * theirs.Average(run => run.Seconds),
                problems.Zip(theirs, (one, run) => one.ErrorOf(run.Price)).Max(),
            ];
        }

        Output.Table(
            $"American puts with jumps. QuantLib prices the first {ModelsOfPeer} on a grid of {string.Join(" by ", PeerGrid.Grid(100))}.",
            ["jumps", "ms", "not ok", "QuantLib ms", "its worst error"],
            [WithJumps(new(0.2, -0.5, 0.4)), WithJumps(new(5, -0.005, 0.1))]
        );
    }
}
