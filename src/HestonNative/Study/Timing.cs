using System.Diagnostics;

namespace HestonNative.Study;

/// <summary>Wall-clock measurement.</summary>
internal static class Timing
{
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
