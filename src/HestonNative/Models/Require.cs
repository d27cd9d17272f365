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

    public static T Defined<T>(string field, T value)
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new InvalidInputException(
                field,
                $"{field} is {value}; it must be one of {string.Join(", ", Enum.GetNames<T>())}"
            );
}
