using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Constant laws of the variance that stand for a run of periods when a mesh is planned. A constant law stands for itself.</summary>
internal static class Blend
{
    // Under the share measure the variance can grow. Beyond this exponent it would only overflow.
    private const double MostGrowth = 50;

    /// <summary>The law that gives the same total variance from any v0, with the mean σ² and ρσ.</summary>
    public static Dynamics Typical(ReadOnlySpan<Period> periods)
    {
        double time = periods[^1].End - periods[0].Start;
        if (IsConstant(periods) || time == 0)
        {
            return periods[0].Model;
        }

        // E v = survival × v0 + inflowed, and E ∫v dt = memory × v0 + accrued.
        (double survival, double reverted, double memory, double accrued, double noise, double skew) = (1, 0, 0, 0, 0, 0);
        foreach (ref readonly Period period in periods)
        {
            (Dynamics law, double length) = (
                period.Model with
                {
                    Kappa = Math.Max(period.Model.Kappa, -MostGrowth / time),
                },
                period.Length
            );
            (memory, accrued) = (memory + survival * law.Memory(length), accrued + law.TotalVariance(reverted, length));
            (survival, reverted) = (survival * Math.Exp(-law.Kappa * length), law.MeanVariance(reverted, length));
            (noise, skew) = (noise + law.Sigma * law.Sigma * length / time, skew + law.Rho * law.Sigma * length / time);
        }

        double kappa = KappaOf(memory, time),
            sigma = Math.Sqrt(noise);
        return new(
            kappa,
            accrued / new Dynamics(kappa, 1, 0, 0).TotalVariance(0, time),
            sigma,
            sigma > 0 ? Math.Clamp(skew / sigma, -1, 1) : 0
        );
    }

    /// <summary>A law whose exponential moments of x, towards one side, are at least those of the periods.</summary>
    public static Dynamics Widest(ReadOnlySpan<Period> periods, int side)
    {
        if (IsConstant(periods))
        {
            return periods[0].Model;
        }

        (double kappa, double kappaTheta, double sigma, double skew) = (double.MaxValue, 0, 0, double.MinValue);
        foreach (ref readonly Period period in periods)
        {
            Dynamics law = period.Model;
            (kappa, kappaTheta) = (Math.Min(kappa, law.Kappa), Math.Max(kappaTheta, law.KappaTheta));
            (sigma, skew) = (Math.Max(sigma, law.Sigma), Math.Max(skew, side * law.Rho * law.Sigma));
        }

        return new(kappa, kappaTheta, sigma, sigma > 0 ? side * skew / sigma : 0);
    }

    private static bool IsConstant(ReadOnlySpan<Period> periods)
    {
        foreach (ref readonly Period period in periods[1..])
        {
            if (period.Model != periods[0].Model)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The κ with a given (1 − e^(−κt)) / κ, by bisection. It lies below 1 / memory.</summary>
    private static double KappaOf(double memory, double time)
    {
        (double low, double high) = (-MostGrowth / time, 1 / memory);
        for (int i = 0; i < 40; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = new Dynamics(middle, 0, 0, 0).Memory(time) > memory ? (middle, high) : (low, middle);
        }

        return high;
    }
}
