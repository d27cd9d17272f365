using HestonNative.Models;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Simulation;

/// <summary>The intervals of a simulation. One ends wherever a coefficient changes, something happens or the paths are wanted.</summary>
internal sealed class TimeGrid
{
    private const double SameTime = Require.SameTime;

    /// <param name="market">The market.</param>
    /// <param name="model">The model.</param>
    /// <param name="times">When the paths are wanted, in any order. The latest is the grid's end.</param>
    /// <param name="barrier">The barrier to watch, if any.</param>
    /// <param name="longestStep">In years, on the coarsest level.</param>
    public TimeGrid(Market market, HestonModel model, IReadOnlyList<double> times, OptionBarrier? barrier, double longestStep)
    {
        Market = market;
        Model = model;
        Barrier = barrier;
        double[] ends = Ends(times);
        int[] wanted = [.. times.Select(time => PlaceOf(time, ends))];
        Dictionary<int, int> records = wanted.Distinct().Index().ToDictionary(one => one.Item, one => one.Index);
        RecordOf = Array.ConvertAll(wanted, place => records[place]);
        Records = records.Count;

        ILookup<int, double> dividends = market
            .CashDividends.Where(paid => paid.IsDueBy(ends[^1]))
            .ToLookup(paid => PlaceOf(paid.Time, ends), paid => paid.Amount);
        Dictionary<LevelSpline, LeverageLookup> lookups = [];
        Interval Ending(double end, int place)
        {
            double start = ends[Math.Max(place - 1, 0)];
            double middle = (start + end) / 2;
            return new(start, end, place == 0 ? 0 : (int)Math.Max(Math.Ceiling((end - start) / longestStep - 1e-6), 1))
            {
                Piece = model.PieceAt(middle),
                Leverage = model.Leverage is { } leverage ? LookUp(leverage.LogarithmAt(middle), lookups) : null,
                IsWatched = barrier?.Watch.Covers(start, end) == true,
                Dividend = dividends[place].Sum(),
                IsChecked = barrier?.Watch.Includes(end) == true,
                Record = records.TryGetValue(place, out int record) ? record : null,
            };
        }

        Intervals = [.. ends.Select(Ending)];
        Steps = Intervals.Sum(interval => (long)interval.Steps);
    }

    public Market Market { get; }

    public HestonModel Model { get; }

    public OptionBarrier? Barrier { get; }

    public Interval[] Intervals { get; }

    /// <summary>How many steps a path takes on the coarsest level.</summary>
    public long Steps { get; }

    /// <summary>How many distinct times are wanted.</summary>
    public int Records { get; }

    /// <summary>The record of each of the times that are wanted.</summary>
    public int[] RecordOf { get; }

    /// <summary>The last of some ascending ends that has come by a time.</summary>
    private static int PlaceOf(double time, double[] ends)
    {
        int found = Array.BinarySearch(ends, time);
        return found >= 0 ? found : ~found - 1;
    }

    private static LeverageLookup LookUp(LevelSpline logarithm, Dictionary<LevelSpline, LeverageLookup> known) =>
        known.TryGetValue(logarithm, out LeverageLookup? lookup) ? lookup : known[logarithm] = new(logarithm);

    private double[] Ends(IReadOnlyList<double> wanted)
    {
        double horizon = wanted.Max();
        IEnumerable<double> times =
        [
            .. wanted,
            .. Market.Rate.Knots,
            .. Market.Dividend.Knots,
            .. Market.CashDividends.Select(paid => paid.Time),
            .. Model.LaterPieces.Select(piece => piece.Start),
            .. Model.Leverage?.Knots ?? [],
            .. Barrier?.Watch.Knots ?? [],
        ];
        List<double> ends = [0];
        foreach (double time in times.Where(time => time <= horizon).Order())
        {
            if (time > ends[^1] + SameTime)
            {
                ends.Add(time);
            }
        }

        return [.. ends];
    }
}
