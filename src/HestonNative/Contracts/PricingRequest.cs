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

    /// <summary>The amount that tolerances are a fraction of.</summary>
    internal double Unit =>
        Contract.IsDigital || Contract.Type == OptionType.Autocall ? 1
        : Contract.StrikeTime is null ? Contract.Strike
        : Contract.Strike * Market.Spot;

    /// <summary>The request, if it is whole and its terms go together.</summary>
    internal PricingRequest Checked() =>
        Contract is null || Market is null || Model is null
            ? throw new InvalidInputException("request", "a request needs a contract, a market and a model")
        : Contract.Conflict() is { } conflict ? throw conflict
        : this;
}
