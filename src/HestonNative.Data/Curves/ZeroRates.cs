using HestonNative.Models;
using MathNet.Numerics.RootFinding;

namespace HestonNative.Data;

/// <summary>Continuously compounded zero rates from rates as they are quoted.</summary>
internal static class ZeroRates
{
    private const int MostParRates = 200;

    public static double Continuous(double rate, Compounding compounding, double time) =>
        compounding switch
        {
            Compounding.Continuous => rate,
            Compounding.Simple => Math.Log(1 + rate * time) / time,
            _ => (int)compounding * Math.Log(1 + rate / (int)compounding),
        };

    /// <summary>A zero rate is the mean of the instantaneous forward rates, which are level up to the first and then linear.</summary>
    public static RateCurve OfForwards((double Time, double Rate)[] forwards)
    {
        (double Time, double Rate) before = (0, forwards.Min().Rate);
        double integral = 0;
        List<(double, double)> pillars = [];
        foreach ((double Time, double Rate) forward in forwards.Order())
        {
            integral += (before.Rate + forward.Rate) / 2 * (forward.Time - before.Time);
            pillars.Add((forward.Time, integral / forward.Time));
            before = forward;
        }

        return RateCurve.FromZeroRates(pillars);
    }

    /// <summary>
    /// The curve on which a bond with each coupon is worth par, one maturity after another. Its coupons are counted back from its
    /// maturity, so the first period may be short, and one of a single period pays simple interest.
    /// </summary>
    public static RateCurve Bootstrap((double Time, double Coupon)[] bonds, Compounding compounding)
    {
        double period =
            compounding > 0
                ? 1.0 / (int)compounding
                : throw CurveFields.Compounding.Invalid(
                    $"par rates need a {CurveFields.Compounding.Option} that says how often they pay, such as annual"
                );
        Require.Between("the number of par rates", bonds.Length, 1, MostParRates);
        List<(double, double)> pillars = [];
        foreach ((double maturity, double coupon) in bonds.Order())
        {
            double Excess(double zeroRate)
            {
                var curve = RateCurve.FromZeroRates([.. pillars, (maturity, zeroRate)]);
                double worth = Math.Exp(-zeroRate * maturity);
                for (double time = maturity; time > Require.SameTime; time -= period)
                {
                    worth += coupon * Math.Min(period, time) * Math.Exp(-curve.Integral(time));
                }

                return worth - 1;
            }

            pillars.Add(
                Brent.TryFindRoot(Excess, -1, 1, 1e-14, 200, out double found)
                    ? (maturity, found)
                    : throw new InvalidInputException(
                        "par",
                        $"no zero rate at {maturity:G3} years gives the par rate {coupon}"
                    )
            );
        }

        return RateCurve.FromZeroRates(pillars);
    }
}
