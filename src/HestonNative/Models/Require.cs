using static System.FormattableString;

namespace HestonNative.Models;

/// <summary>Range checks whose messages name the field, the value and what is allowed. NaN fails every one.</summary>
internal static class Require
{
    /// <summary>The largest spot, strike, barrier or amount.</summary>
    public const double LargestAmount = 1e15;

    /// <summary>The smallest positive one.</summary>
    public const double SmallestAmount = 1 / LargestAmount;

    /// <summary>The latest date, in years.</summary>
    public const double LongestMaturity = 100;

    /// <summary>Events closer than this, in years, happen together.</summary>
    public const double SameTime = 1e-9;

    public static double Between(string field, double value, double low, double high) =>
        value >= low && value <= high
            ? value
            : throw new InvalidInputException(field, Invariant($"{field} is {value}; it must be from {low} to {high}"));

    public static double Positive(string field, double value) =>
        value > 0
            ? Between(field, value, SmallestAmount, LargestAmount)
            : throw new InvalidInputException(field, Invariant($"{field} is {value}; it must be positive"));

    public static double Amount(string field, double value) => Between(field, value, 0, LargestAmount);

    public static double Time(string field, double value) => Between(field, value, 0, LongestMaturity);

    public static double Rate(string field, double value) =>
        value is >= -1 and <= 1
            ? value
            : throw new InvalidInputException(field, Invariant($"{field} is {value}; it must be from -1 to 1 (5% is 0.05)"));

    public static void Ascending(string field, ReadOnlySpan<double> times)
    {
        for (int i = 1; i < times.Length; i++)
        {
            if (!(times[i] > times[i - 1]))
            {
                throw new InvalidInputException(
                    field,
                    Invariant($"{field} has {times[i]} after {times[i - 1]}; its times must ascend")
                );
            }
        }
    }

    /// <summary>The error for a time after the maturity, or null.</summary>
    public static InvalidInputException? After(string field, double time, double maturity) =>
        time > maturity + SameTime ? new(field, Invariant($"{field} has {time}, after the maturity, {maturity}")) : null;

    public static T Defined<T>(string field, T value)
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new InvalidInputException(
                field,
                $"{field} is {value}; it must be one of {string.Join(", ", Enum.GetNames<T>())}"
            );
}
