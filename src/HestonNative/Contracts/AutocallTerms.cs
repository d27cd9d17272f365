using HestonNative.Models;
using static System.FormattableString;

namespace HestonNative;

/// <summary>One observation of an autocallable note.</summary>
/// <param name="Time">In years from today.</param>
/// <param name="Level">The spot at or above which the note pays 1 and ends.</param>
/// <param name="CouponLevel">The spot at or above which it pays its coupon.</param>
public readonly record struct AutocallDate(double Time, double Level, double CouponLevel);

/// <summary>The dates and the coupons of an autocallable note, per unit of notional.</summary>
public sealed record AutocallTerms
{
    private const int MostDates = 1000;

    /// <summary>Creates the terms of up to 1,000 dates in order, of which the last is the maturity.</summary>
    /// <param name="dates">The observations that are still to come.</param>
    /// <param name="coupon">What one date pays, as a share of the notional from 0 to 1.</param>
    /// <exception cref="InvalidInputException">There is no date, or a value is outside its range.</exception>
    public AutocallTerms(IEnumerable<AutocallDate> dates, double coupon)
    {
        ArgumentNullException.ThrowIfNull(dates);
        Dates = new ValueList<AutocallDate>(
            dates
                .Take(MostDates + 1)
                .Select(date => new AutocallDate(
                    Require.Time("autocall_times", date.Time),
                    Require.Positive("autocall_level", date.Level),
                    Require.Amount("coupon_level", date.CouponLevel)
                ))
        );
        Require.Between("the number of autocall_times", Dates.Count, 1, MostDates);
        Require.Ascending("autocall_times", [.. Dates.Select(date => date.Time).SkipWhile(time => time == 0).Prepend(0)]);
        Coupon = coupon is >= 0 and <= 1
            ? coupon
            : throw new InvalidInputException("coupon", Invariant($"coupon is {coupon}; it must be from 0 to 1 (2% is 0.02)"));
    }

    /// <summary>The observations that are still to come.</summary>
    public IReadOnlyList<AutocallDate> Dates { get; }

    /// <summary>What one date pays.</summary>
    public double Coupon { get; }

    /// <summary>Whether a coupon that is paid brings all those that were missed before it.</summary>
    public bool HasMemory { get; init; }

    /// <summary>How many coupons a note with memory has missed so far.</summary>
    public int MissedCoupons
    {
        get;
        init => field = (int)Require.Between("missed_coupons", value, 0, MostDates);
    }
}
