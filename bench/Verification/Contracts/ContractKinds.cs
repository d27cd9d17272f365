using HestonNative.Products;

namespace HestonNative;

/// <summary>Kinds of contract, as the checks tell them apart, and a contract on another day.</summary>
internal static class ContractKinds
{
    extension(OptionContract contract)
    {
        /// <summary>Whether it pays 1 or nothing.</summary>
        public bool IsDigital =>
            contract.Type is OptionType.DigitalCall or OptionType.DigitalPut or OptionType.OneTouch or OptionType.NoTouch;

        /// <summary>Whether it pays on more than the last spot and a barrier.</summary>
        public bool IsStructured =>
            contract.Average is not null || contract.StrikeTime is not null
            || contract.Autocall is not null || contract.Resets is not null;

        /// <summary>The contract some years later, or earlier if they are negative, while the market stands still.</summary>
        public OptionContract After(double years, Market market) =>
            years < 0 ? Ageing.Before(contract, -years)! : Ageing.After(contract, new(market, market.Spot, years)).Terms.Contract;
    }
}
