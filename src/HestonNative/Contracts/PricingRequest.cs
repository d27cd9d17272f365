namespace HestonNative;

/// <summary>One row of a book.</summary>
/// <param name="Contract">The option.</param>
/// <param name="Market">The spot, rates and dividends.</param>
/// <param name="Model">Heston's parameters.</param>
public readonly record struct PricingRequest(OptionContract Contract, Market Market, HestonModel Model)
{
    /// <summary>Whether the barrier has been touched by now. On a listed date today's check comes only after a dividend.</summary>
    internal bool HasTouched =>
        Contract.Barrier is { } barrier
        && (barrier.Touched || (barrier.IsTouchedToday(Market.Spot) && !(barrier.Watch.Times.Count > 0 && Market.PaysCashBy(0))));
}
