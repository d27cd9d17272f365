namespace HestonNative;

/// <summary>One row of a book.</summary>
/// <param name="Contract">The option.</param>
/// <param name="Market">The spot, rates and dividends.</param>
/// <param name="Model">Heston's parameters.</param>
public readonly record struct PricingRequest(OptionContract Contract, Market Market, HestonModel Model);
