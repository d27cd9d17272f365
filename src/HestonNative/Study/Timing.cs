using System.Diagnostics;

namespace HestonNative.Study;

/// <summary>
/// A time that was measured several times. Other work on the machine only adds to a time, so the least one counts.
/// </summary>
/// <param name="Seconds">The least.</param>
/// <param name="Slow">The upper quartile.</param>
internal readonly record struct Timed(double Seconds, double Slow)
{
    /// <summary>How far the upper quartile lies above the least time, as a share of that.</summary>
    public double Spread => Seconds > 0 ? Slow / Seconds - 1 : 0;

    public static Timed operator +(Timed a, Timed b) => new(a.Seconds + b.Seconds, a.Slow + b.Slow);

    public static Timed Of(IEnumerable<double> times)
    {
        double[] sorted = [.. times.Order()];
        return new(sorted[0], sorted[3 * sorted.Length / 4]);
    }
}

/// <summary>Wall-clock measurement.</summary>
internal static class Timing
{
    // Work is repeated until the repeats have taken the first of these, and not at all if it takes the last.
    private const double EnoughSeconds = 0.1,
        EnoughOfSteps = 0.4,
        LongSeconds = 5;

    private const int Batches = 9;

    /// <summary>
    /// Times a few runs. A first run also compiles code and touches fresh memory, so it does not count in the spread.
    /// </summary>
    public static (T Result, Timed Time) Warm<T>(Func<T> work, Action<T>? discard = null, int runs = 5)
    {
        (T result, double first) = Once(work);
        List<double> repeats = [];
        while (repeats.Count + 1 < runs && repeats.Sum() < EnoughSeconds && first < LongSeconds)
        {
            discard?.Invoke(result);
            (result, double seconds) = Once(work);
            repeats.Add(seconds);
        }

        Timed warm = Timed.Of(repeats.DefaultIfEmpty(first));
        return (result, warm with { Seconds = Math.Min(first, warm.Seconds) });
    }

    /// <summary>
    /// Times a few runs of some steps. A whole run seldom escapes the machine's other work, but each step does in some run, so
    /// the time is the sum of each step's least.
    /// </summary>
    public static Timed OfSteps(Action begin, Action<int> step, int steps, int runs)
    {
        double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, steps)];
        List<double> totals = [];
        do
        {
            begin();
            totals.Add(0);
            for (int k = 0; k < steps; k++)
            {
                long start = Stopwatch.GetTimestamp();
                step(k);
                double seconds = SecondsSince(start);
                least[k] = Math.Min(least[k], seconds);
                totals[^1] += seconds;
            }
        } while (totals.Count < runs && totals[0] < LongSeconds && (totals.Count < 3 || totals.Sum() < EnoughOfSteps));

        return new(least.Sum(), Timed.Of(totals.Skip(1).DefaultIfEmpty(totals[0])).Slow);
    }

    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        T result = work();
        return (result, SecondsSince(start));
    }

    /// <summary>The time of one call of brief work, from several batches after a warm-up that also sizes them.</summary>
    public static Timed Repeated(Action work, double batchSeconds = 1e-4)
    {
        double Batch(int calls)
        {
            long start = Stopwatch.GetTimestamp();
            for (int i = 0; i < calls; i++)
            {
                work();
            }

            return SecondsSince(start);
        }

        work();
        int count = 1;
        while (Math.Min(Batch(count), Batch(count)) < batchSeconds / 2)
        {
            count *= 2;
        }

        return Timed.Of(Enumerable.Range(0, Batches).Select(_ => Batch(count) / count));
    }

    private static double SecondsSince(long start) => (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
}
