namespace HestonNative;

/// <summary>A holding of an option.</summary>
/// <param name="Request">The option, in today's market and model.</param>
/// <param name="Quantity">How many are held; negative if they were sold.</param>
public sealed record Position(PricingRequest Request, double Quantity)
{
    /// <summary>
    /// The option on the day of <see cref="RiskOptions.Since"/>, if it had dates then that have passed now. By default it is today's
    /// with every time longer. One that was read from a book knows its passed dates, and needs none.
    /// </summary>
    public OptionContract? EarlierContract { get; init; }
}
