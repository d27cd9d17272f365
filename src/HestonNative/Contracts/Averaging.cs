using HestonNative.Models;

namespace HestonNative;

/// <summary>The kind of mean that an Asian option pays on.</summary>
public enum AverageKind
{
    /// <summary>The sum of the fixings over their number.</summary>
    Arithmetic,

    /// <summary>The root of their product.</summary>
    Geometric,
}

/// <summary>The fixings of an Asian option, which pays on their mean in place of the last spot.</summary>
public sealed record Averaging
{
    private const int MostFixings = 3000;

    /// <summary>Creates the terms of up to 3,000 fixings to come, and as many that are past.</summary>
    /// <param name="kind">The kind of mean.</param>
    /// <param name="times">The fixings to come in years, in order. One at 0 is at today's spot, and one listed twice counts twice.</param>
    /// <param name="pastFixings">The spots that have been fixed already.</param>
    /// <exception cref="InvalidInputException">There is no fixing, or a time or a spot is impossible.</exception>
    public Averaging(AverageKind kind, IEnumerable<double> times, IEnumerable<double>? pastFixings = null)
    {
        ArgumentNullException.ThrowIfNull(times);
        Kind = Require.Defined("average", kind);
        Times = new ValueList<double>(times.Take(MostFixings + 1).Select(time => Require.Time("average_times", time)));
        PastFixings = new ValueList<double>(
            (pastFixings ?? []).Take(MostFixings + 1).Select(spot => Require.Positive("past_fixings", spot))
        );
        Require.Between("the number of past_fixings", PastFixings.Count, 0, MostFixings);
        Require.Between("the number of average_times", Times.Count, PastFixings.Count > 0 ? 0 : 1, MostFixings);
        Require.Ascending("average_times", [.. Times.Where((time, i) => i == 0 || time != Times[i - 1])]);
    }

    /// <summary>The kind of mean.</summary>
    public AverageKind Kind { get; }

    /// <summary>The fixings to come.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The spots that have been fixed already.</summary>
    public IReadOnlyList<double> PastFixings { get; }

    internal int Count => Times.Count + PastFixings.Count;

    /// <summary>How many are fixed at today's spot.</summary>
    internal int Today => Times.Count(time => time <= Require.SameTime);

    /// <summary>The time of the last fixing to come, or 0.</summary>
    internal double End => Times is [.., var last] ? last : 0;
}
