using MathNet.Numerics;

namespace HestonNative.Models;

/// <summary>
/// Black's formula for the out-of-the-money option, undiscounted and per unit of strike, with x = log(F/K) and the deviation
/// σ√T. It is also the time value of the other option of that strike.
/// </summary>
internal static class BlackScholes
{
    private const double LargestDeviation = 20;

    public static double NormalCdf(double z) => SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    public static double TimeValue(double x, double deviation)
    {
        double side = x > 0 ? -1 : 1,
            d = x / deviation;
        return deviation > 0
            ? side * (Math.Exp(x) * NormalCdf(side * (d + deviation / 2)) - NormalCdf(side * (d - deviation / 2)))
            : 0;
    }

    /// <summary>The derivative of the value in the deviation.</summary>
    public static double Vega(double x, double deviation)
    {
        double d = x / deviation - deviation / 2;
        return Math.Exp(-d * d / 2) * Constants.InvSqrt2Pi;
    }

    /// <summary>
    /// The deviation that gives a time value, or null if none does. Halley's method on the logarithm of the value, which is
    /// concave, kept inside a bracket.
    /// </summary>
    public static double? ImpliedDeviation(double x, double timeValue, double guess = 0)
    {
        if (!(timeValue > 1e-290 && timeValue < Math.Min(1, Math.Exp(x)) * (1 - 1e-14)))
        {
            return null;
        }

        double low = 0,
            high = LargestDeviation,
            normalised = timeValue * Math.Exp(-x / 2);
        double s =
            guess > 0 ? guess : Math.Max(Constants.Sqrt2Pi * normalised, Math.Abs(x) / Math.Sqrt(-2 * Math.Log(normalised)));
        for (int iteration = 0; iteration < 200; iteration++)
        {
            s = s > low && s < high ? s : (low + high) / 2;
            double value = TimeValue(x, s),
                slope = Vega(x, s) / value,
                step = -Math.Log(value / timeValue) / slope;
            (low, high) = value < timeValue ? (s, high) : (low, s);
            double curvature = x * x / (s * s * s) - s / 4 - slope;
            s += step / Math.Max(1 + step * curvature / 2, 0.5);
            if (Math.Abs(step) < 1e-6 * s)
            {
                return s;
            }
        }

        return null;
    }
}
