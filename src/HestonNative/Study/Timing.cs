using System.Diagnostics;

namespace HestonNative.Study;

/// <summary>Wall-clock measurement.</summary>
internal static class Timing
{
    // Work is repeated until it has taken the first of these, and at least once unless it takes the second.
    private const double EnoughSeconds = 0.1,
        LongSeconds = 5;

    /// <summary>The least time of a few runs. A first run also compiles code and touches fresh memory, which can take longer than the work.</summary>
    public static (T Result, double Seconds) Warm<T>(Func<T> work, Action<T>? discard = null, int runs = 5)
    {
        (T result, double least) = Once(work);
        for (double spent = 0; runs > 1 && spent < EnoughSeconds && least < LongSeconds; runs--)
        {
            discard?.Invoke(result);
            (result, double seconds) = Once(work);
            (least, spent) = (Math.Min(least, seconds), spent + seconds);
        }

        return (result, least);
    }

    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        T result = work();
        return (result, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>Seconds per call of brief work: the median of five batches, after a warm-up that also sizes the batches.</summary>
    public static double Repeated(Action work, double batchSeconds = 3e-4)
    {
        double Batch(int calls)
        {
            long start = Stopwatch.GetTimestamp();
            for (int i = 0; i < calls; i++)
            {
                work();
            }

            return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        }

        work();
        int count = 1;
        while (Batch(count) < batchSeconds / 2)
        {
            count *= 2;
        }

        return Enumerable.Range(0, 5).Select(_ => Batch(count)).Order().ElementAt(2) / count;
    }
}
