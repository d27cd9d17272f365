using HestonNative.Simulation;

namespace HestonNative;

/// <summary>Equally likely paths at some times. They are good to single precision.</summary>
public sealed class SimulatedPaths
{
    internal SimulatedPaths(double[] times, double[] discount, int count)
    {
        Times = times;
        Discount = discount;
        Count = count;
        Spots = new double[count * times.Length];
        Variances = new double[count * times.Length];
    }

    /// <summary>How many paths there are.</summary>
    public int Count { get; }

    /// <summary>The times in years.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The discount factor of each time.</summary>
    public IReadOnlyList<double> Discount { get; }

    /// <summary>All spots, path after path.</summary>
    internal double[] Spots { get; }

    internal double[] Variances { get; }

    /// <summary>The spot of one path, counted from 0, at each time.</summary>
    public IReadOnlyList<double> Spot(int path) => Row(Spots, path);

    /// <summary>Its variance v, which is without any leverage.</summary>
    public IReadOnlyList<double> Variance(int path) => Row(Variances, path);

    /// <summary>Takes a block whose first path is a given one, as far as paths are wanted.</summary>
    internal void Keep(PathBlock block, int first)
    {
        int dates = Times.Count;
        for (int path = 0; path < Math.Min(Block.Paths, Count - first); path++)
        {
            for (int date = 0; date < dates; date++)
            {
                PathRecord record = block.At(date);
                Spots[(first + path) * dates + date] = record.Spot(path);
                Variances[(first + path) * dates + date] = record.Variance[path];
            }
        }
    }

    private ArraySegment<double> Row(double[] values, int path)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)path, (uint)Count, nameof(path));
        return new(values, path * Times.Count, Times.Count);
    }
}
