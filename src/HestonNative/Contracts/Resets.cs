using HestonNative.Models;

namespace HestonNative;

/// <summary>The dates between which a cliquet or a variance swap measures returns.</summary>
public sealed record Resets
{
    private const int MostTimes = 3000;

    /// <summary>Creates from 2 to 3,000 resets.</summary>
    /// <param name="times">In years from today, ascending. Those that have passed are negative.</param>
    /// <param name="pastFixings">The spot of each that has passed, and of today's if it is known. Otherwise today's is at the spot.</param>
    /// <exception cref="InvalidInputException">A time or a spot is impossible, or their numbers do not match.</exception>
    public Resets(IEnumerable<double> times, IEnumerable<double>? pastFixings = null)
    {
        ArgumentNullException.ThrowIfNull(times);
        const double Longest = Require.LongestMaturity;
        Times = new ValueList<double>(
            times.Take(MostTimes + 1).Select(time => Require.Between("reset_times", time, -Longest, Longest))
        );
        PastFixings = new ValueList<double>(
            (pastFixings ?? []).Take(MostTimes + 1).Select(spot => Require.Positive("past_fixings", spot))
        );
        Require.Between("the number of reset_times", Times.Count, 2, MostTimes);
        Require.Ascending("reset_times", [.. Times]);
        int passed = Times.Count(time => time < -Require.SameTime);
        if (PastFixings.Count < passed || PastFixings.Count > Times.Count(time => time <= Require.SameTime))
        {
            throw new InvalidInputException(
                ErrorCode.Conflict,
                "past_fixings",
                $"{passed} of reset_times have passed, but past_fixings has {PastFixings.Count} spots"
            );
        }
    }

    /// <summary>All the resets, past and to come.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The spots of the first of them.</summary>
    public IReadOnlyList<double> PastFixings { get; }

    /// <summary>The least return that a cliquet pays for one period, if there is one.</summary>
    public double? LocalFloor
    {
        get;
        init => field = value is { } floor ? Require.Between("local_floor", floor, -1, 100) : null;
    }

    /// <summary>The most.</summary>
    public double? LocalCap
    {
        get;
        init => field = value is { } cap ? Require.Between("local_cap", cap, -1, 100) : null;
    }

    /// <summary>The same resets on a day that is some years later, with the fixings that are known then.</summary>
    internal Resets After(double years, IEnumerable<double> fixings) =>
        new(Times.Select(time => Math.Abs(time - years) <= Require.SameTime ? 0 : time - years), fixings)
        {
            LocalFloor = LocalFloor,
            LocalCap = LocalCap,
        };
}
