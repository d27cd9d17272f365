using HestonNative.Models;

namespace HestonNative;

/// <summary>A cash dividend. At its time the spot drops by its amount, to zero at most.</summary>
public readonly record struct CashDividend
{
    /// <summary>Creates a dividend.</summary>
    /// <exception cref="InvalidInputException">The time is not positive or the amount is negative.</exception>
    public CashDividend(double time, double amount) =>
        (Time, Amount) = (
            Require.Time("cash_dividends time", Require.Positive("cash_dividends time", time)),
            Require.Amount("cash_dividends amount", amount)
        );

    /// <summary>Years from today to the ex-dividend date. A dividend on the expiry date falls before the payoff.</summary>
    public double Time { get; }

    /// <summary>The amount, in the currency of the spot.</summary>
    public double Amount { get; }

    /// <summary>Whether it is paid by a time, or so soon after it that the two are one moment.</summary>
    internal bool IsDueBy(double time) => Time <= time + Require.SameTime;
}
