using HestonNative.Models;

namespace HestonNative;

/// <summary>The kinds of exercise right.</summary>
public enum ExerciseStyle
{
    /// <summary>At maturity only.</summary>
    European,

    /// <summary>At any time up to maturity.</summary>
    American,

    /// <summary>At listed times and at maturity.</summary>
    Bermudan,
}

/// <summary>When the holder may exercise.</summary>
public sealed record Exercise
{
    private const int MostTimes = 1000;

    private Exercise(ExerciseStyle style, ValueList<double> times)
    {
        Style = style;
        Times = times;
    }

    /// <summary>At maturity only.</summary>
    public static Exercise European { get; } = new(ExerciseStyle.European, ValueList<double>.Empty);

    /// <summary>At any time up to maturity.</summary>
    public static Exercise American { get; } = new(ExerciseStyle.American, ValueList<double>.Empty);

    /// <summary>The kind of right.</summary>
    public ExerciseStyle Style { get; }

    /// <summary>A Bermudan's exercise times in years, ascending; otherwise empty.</summary>
    public IReadOnlyList<double> Times { get; }

    internal bool IsAllowedToday => Style == ExerciseStyle.American || Times is [<= Require.SameTime, ..];

    /// <summary>At up to 1000 times in years from today, and at maturity.</summary>
    /// <exception cref="InvalidInputException">There is no time, or one is negative.</exception>
    public static Exercise Bermudan(params IEnumerable<double> times)
    {
        ArgumentNullException.ThrowIfNull(times);
        double[] listed = [.. times.Take(MostTimes + 1).Select(time => Require.Time("exercise_times", time))];
        Require.Between("the number of exercise_times", listed.Length, 1, MostTimes);
        return new Exercise(ExerciseStyle.Bermudan, new(listed.Distinct().Order()));
    }

    /// <summary>Why it does not fit into a life, if it does not.</summary>
    internal InvalidInputException? Conflict(double maturity) =>
        Times is [.., var last] ? Require.After("exercise_times", last, maturity) : null;
}
