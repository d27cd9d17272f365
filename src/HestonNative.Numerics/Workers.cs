using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace HestonNative.Numerics;

/// <summary>The one way work is spread over threads.</summary>
internal static class Workers
{
    /// <summary>Runs body(0) to body(count − 1), each taken by the next free thread. The first exception comes out unwrapped.</summary>
    public static void For(int count, int threads, Action<int> body)
    {
        if (threads > 1 && count > 1)
        {
            InParallel(count, threads, body);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            body(i);
        }
    }

    /// <summary>As <see cref="For"/>, with the results in the items' order.</summary>
    public static TResult[] Map<TItem, TResult>(TItem[] items, int threads, Func<TItem, TResult> body)
    {
        var results = new TResult[items.Length];
        For(items.Length, threads, i => results[i] = body(items[i]));
        return results;
    }

    private static void InParallel(int count, int threads, Action<int> body)
    {
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = threads },
                body
            );
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
