using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>Turns derivatives in a unit problem's own terms into those in log S, in time and in the rates.</summary>
internal static class ChainRule
{
    /// <summary>The relative error of a closed form.</summary>
    public const double Rounding = 4e-16;

    /// <summary>The derivatives in log S of a weight times u(x), if the weight goes as S to one power and eˣ as S to another.</summary>
    public static Jet InSpot(Jet u, double outside, double inside) =>
        u with
        {
            Dx = outside * u.Value + inside * u.Dx,
            Dxx = outside * outside * u.Value + 2 * outside * inside * u.Dx + inside * inside * u.Dxx,
            Further = u.Further?.WithDxv(outside * u.Dv + inside * u.Further.Dxv),
        };

    /// <summary>Adds what the rates do to a value that has them only in its forwards and in its discount.</summary>
    /// <param name="u">The value before its discount.</param>
    /// <param name="market">The rates.</param>
    /// <param name="maturity">When it is paid.</param>
    /// <param name="byCarry">Its derivative in r − q.</param>
    /// <param name="byFirstReturn">Its derivative in the log return of the next instant.</param>
    public static Jet ThroughForwards(Jet u, Market market, double maturity, double byCarry, double byFirstReturn)
    {
        double rate = market.Rate.ZeroRate(0);
        return u with
        {
            Dtau = u.Dtau + (rate - market.Dividend.ZeroRate(0)) * byFirstReturn - rate * u.Value,
            Further = u.Further?.With((Parameter.Rate, byCarry - maturity * u.Value), (Parameter.Dividend, -byCarry)),
        };
    }

    /// <summary>Cash that is worth 1 today, and is discounted for some years at the rate and then for some at the yield.</summary>
    public static Jet OfCash(Market market, double rateYears, double yieldYears) =>
        new(1, 0, 0, 0, -market.Rate.ZeroRate(0), Rounding) { Further = Discounted(rateYears, yieldYears) };

    /// <summary>Shares that are worth 1 today, and are discounted for some years at the yield and then for some at the rate.</summary>
    public static Jet OfShare(Market market, double rateYears, double yieldYears) =>
        new(1, 1, 1, 0, -market.Dividend.ZeroRate(0), Rounding) { Further = Discounted(rateYears, yieldYears) };

    private static RiskJet Discounted(double rateYears, double yieldYears) =>
        RiskJet.Zero.With((Parameter.Rate, -rateYears), (Parameter.Dividend, -yieldYears));
}
