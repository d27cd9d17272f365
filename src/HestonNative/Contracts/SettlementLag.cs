using HestonNative.Models;

namespace HestonNative;

/// <summary>
/// How much later than today the premium is paid, and than the expiry the option is settled. Forwards and discounts run between those
/// two days, and variance between today and the expiry.
/// </summary>
public sealed record SettlementLag
{
    /// <summary>Creates a lag from two times in years, 0 to 1.</summary>
    /// <exception cref="InvalidInputException">One is outside that range.</exception>
    public SettlementLag(double premium, double delivery)
    {
        Premium = Require.Between("the premium's lag", premium, 0, 1);
        Delivery = Require.Between("the delivery's lag", delivery, 0, 1);
    }

    /// <summary>The years from today to the premium's payment.</summary>
    public double Premium { get; }

    /// <summary>The years from the expiry to delivery.</summary>
    public double Delivery { get; }

    /// <summary>The premium's lag on the day that is some years from today, if a calendar gives it.</summary>
    internal Func<double, double>? PremiumAfter { get; init; }

    /// <summary>Whether both lags are the same.</summary>
    public bool Equals(SettlementLag? other) => Premium == other?.Premium && Delivery == other.Delivery;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Premium, Delivery);

    /// <summary>The lags on another day, which is an earlier one if the years are negative.</summary>
    internal SettlementLag After(double years) =>
        PremiumAfter is { } lag ? new(lag(years), Delivery) { PremiumAfter = more => lag(years + more) } : this;

    /// <summary>The years of interest in a year of the option's life.</summary>
    internal double Pace(double maturity) =>
        maturity < Require.SameTime ? 1 : Math.Max(maturity + Delivery - Premium, 0) / maturity;

    /// <summary>The market whose rates accrue over a life what the given ones do between the two days.</summary>
    internal Market Apply(Market market, double maturity) =>
        market with
        {
            Rate = market.Rate.Seen(Premium, Pace(maturity), maturity),
            Dividend = market.Dividend.Seen(Premium, Pace(maturity), maturity),
        };
}
