using HestonNative.Models;
using static System.FormattableString;

namespace HestonNative;

/// <summary>When a barrier is watched: always, on some dates, or in a window. Times are in years from today.</summary>
public sealed record BarrierWatch
{
    private const int MostTimes = 3000;

    private BarrierWatch(ValueList<double> times, double? start, double? end) => (Times, Start, End) = (times, start, end);

    /// <summary>At every moment of the option's life.</summary>
    public static BarrierWatch Always { get; } = new(ValueList<double>.Empty, null, null);

    /// <summary>At no moment that is still to come, as when all the dates have passed.</summary>
    public static BarrierWatch Over { get; } = Always with { IsOver = true };

    /// <summary>The dates, ascending; empty unless the barrier is watched on dates.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>When the window opens, if that was given.</summary>
    public double? Start { get; }

    /// <summary>When the window closes, if that was given.</summary>
    public double? End { get; }

    internal bool IsOver { get; private init; }

    /// <summary>The dates, or the ends of the window.</summary>
    internal IEnumerable<double> Knots => Times.Concat(new[] { Start, End }.OfType<double>());

    /// <summary>Only at up to 3,000 ascending times. Today and the maturity count only if they are listed.</summary>
    /// <exception cref="InvalidInputException">There is no time, or one is negative or out of order.</exception>
    public static BarrierWatch OnDates(params IEnumerable<double> times)
    {
        ArgumentNullException.ThrowIfNull(times);
        double[] listed = [.. times.Take(MostTimes + 1).Select(time => Require.Time("barrier_times", time))];
        Require.Between("the number of barrier_times", listed.Length, 1, MostTimes);
        Require.Ascending("barrier_times", listed);
        return new(new(listed), null, null);
    }

    /// <summary>At every moment from a start, which is today if null, to an end, which is the maturity if null.</summary>
    /// <exception cref="InvalidInputException">A time is negative, or the window ends before it starts.</exception>
    public static BarrierWatch Between(double? start, double? end)
    {
        Require.Time("barrier_start", start ?? 0);
        return Require.Time("barrier_end", end ?? Require.LongestMaturity) < start
            ? throw new InvalidInputException("barrier_end", Invariant($"barrier_end is {end}, before barrier_start, {start}"))
            : new(ValueList<double>.Empty, start, end);
    }

    /// <summary>On some times, of which there may be none left.</summary>
    internal static BarrierWatch OnDatesToCome(double[] times) => times is [] ? Over : OnDates(times);

    /// <summary>In what is left of a window whose ends may have passed, and are then negative.</summary>
    internal static BarrierWatch InWindowToCome(double? start, double? end)
    {
        if (end < -Require.SameTime)
        {
            return Over;
        }

        double? opens = start < 0 ? null : start;
        return (opens ?? end) is null ? Always : Between(opens, end < 0 ? 0 : end);
    }

    /// <summary>Whether the barrier is watched all through a stretch of time.</summary>
    internal bool Covers(double from, double to) =>
        !IsOver && Times.Count == 0 && !(Start > from + Require.SameTime) && !(End < to - Require.SameTime);

    internal bool Includes(double time) => Covers(time, time) || Times.Any(date => Math.Abs(date - time) <= Require.SameTime);

    /// <summary>Why it does not fit into a life, if it does not.</summary>
    internal InvalidInputException? Conflict(double maturity) =>
        Require.After("barrier_times", Times is [.., var last] ? last : 0, maturity)
        ?? Require.After("barrier_start", Start ?? 0, maturity)
        ?? Require.After("barrier_end", End ?? 0, maturity);
}
