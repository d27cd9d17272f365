using HestonNative.Models;

namespace HestonNative;

/// <summary>The dates of a booked trade that have passed, as times up to 0. They change no price, but give the trade of an earlier day.</summary>
internal sealed record History
{
    public static History None { get; } = new();

    /// <summary>The time at or before which dates may be missing.</summary>
    public double KnownAfter { get; init; } = double.NegativeInfinity;

    /// <summary>For a trade that has expired: the contract on its last day, and the time of that.</summary>
    public (OptionContract Contract, double Time)? LastDay { get; init; }

    public ValueList<double> ExerciseTimes { get; init; } = ValueList<double>.Empty;

    public ValueList<double> BarrierTimes { get; init; } = ValueList<double>.Empty;

    /// <summary>When the barrier's window opened, if it has.</summary>
    public double? BarrierStart { get; init; }

    /// <summary>When it closed, if it has.</summary>
    public double? BarrierEnd { get; init; }

    /// <summary>When the barrier was hit, if that is known.</summary>
    public double? TimeOfHit { get; init; }

    /// <summary>Those of the last of an Asian's past fixings.</summary>
    public ValueList<double> FixingTimes { get; init; } = ValueList<double>.Empty;

    public ValueList<AutocallDate> Observations { get; init; } = ValueList<AutocallDate>.Empty;

    /// <summary>The cash dividends that were listed with the trade.</summary>
    public ValueList<(double Time, double Amount)> Dividends { get; init; } = ValueList<(double, double)>.Empty;

    /// <summary>Whether a time had not yet passed some years ago.</summary>
    public static bool IsWithin(double time, double years) => time >= -years - Require.SameTime;

    /// <summary>The times that had not yet passed some years ago, counted from then.</summary>
    public static double[] Earlier(IEnumerable<double> times, double years) =>
        [.. times.Where(time => IsWithin(time, years)).Select(time => Math.Max(time + years, 0))];
}
