using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>The rules of one family of contracts: its checks, its legs, its bounds and how it ages. A product holds no state.</summary>
internal abstract class Product
{
    /// <summary>The family of a contract. Its other terms may still be ones that the family refuses.</summary>
    public static Product Of(OptionContract contract) =>
        contract switch
        {
            { HasExpired: true } => Expired.Instance,
            { Type: OptionType.Stock } => Stock.Instance,
            { Type: OptionType.Forward } => Forward.Instance,
            { Type: OptionType.Cliquet } => Cliquet.Instance,
            { Type: OptionType.VarianceSwap } => VarianceSwap.Instance,
            { Type: OptionType.Autocall } => Autocallable.Instance,
            { Type: OptionType.OneTouch or OptionType.NoTouch } => Touch.Instance,
            { Type: OptionType.Butterfly } => Butterfly.Instance,
            { Type: OptionType.Call or OptionType.Put, Average: not null } => Asian.Instance,
            { Type: OptionType.Call or OptionType.Put, StrikeTime: not null } => ForwardStart.Instance,
            { Barrier: not null } => BarrierOption.Instance,
            _ => SingleStrikeOption.Of(contract.Type),
        };

    /// <summary>What messages call it, such as "a butterfly".</summary>
    public abstract string Name(OptionContract contract);

    /// <summary>Why the terms do not go together, if they do not. Initialisers run in any order, so the pricer asks.</summary>
    public InvalidInputException? Conflict(OptionContract contract)
    {
        if (contract is { Strike: 0, Type: not OptionType.VarianceSwap })
        {
            return new("strike", "strike is 0; it must be positive");
        }

        OptionalTerms refused = contract.OptionalTerms & ~(AllowedTerms(contract) | OptionalTerms.Settlement);
        return refused == OptionalTerms.None ? Check(contract) : refused.Refusal(contract, Name(contract));
    }

    /// <summary>Whether a trained model of the contract's type and exercise may price it.</summary>
    public virtual bool MayUseTrainedModel(OptionContract contract) => false;

    /// <summary>Whether the model has any part in its price.</summary>
    public virtual bool DependsOnModel(OptionContract contract) => contract.Maturity > 0;

    /// <summary>The amount that tolerances are a fraction of.</summary>
    public virtual double Unit(OptionContract contract, Market market) => contract.Strike;

    /// <summary>Writes the price as a sum of legs and a delivery.</summary>
    public abstract void Decompose(Decomposition sum);

    /// <summary>The no-arbitrage bounds of the price, but for what exercise today would pay.</summary>
    public virtual (double Least, double Most) Bounds(OptionContract contract, Market market) => (0, double.MaxValue);

    /// <summary>The factor on the weight of a leg in <see cref="Frame.Own"/>.</summary>
    public virtual double ScaleOfLeg(OptionContract contract, Market market) => market.Discount(contract.Maturity);

    /// <summary>The derivatives in log S, time and the rates of a leg in <see cref="Frame.Own"/>, from its unit problem's.</summary>
    public virtual Jet LegInSpot(OptionContract contract, Market market, Jet unit) => unit;

    /// <summary>The payment of which <see cref="Delivery.Own"/> is the weight.</summary>
    public virtual Jet OwnDelivery(in PricingRequest request, Detail detail) => default;

    /// <summary>Whether that payment holds Fourier integrals in a market and a model.</summary>
    public virtual bool DeliversIntegrals(in PricingRequest request) => false;

    /// <summary>What it pays along a simulated path, if it is not exercised early. One that depends on the model must say.</summary>
    public virtual PathPayoff AlongPath(OptionContract contract, Market market) =>
        throw new InvalidInputException(ErrorCode.Unsupported, "method", $"method simulation does not support {Name(contract)}");

    /// <summary>The years until it ends at the latest.</summary>
    public virtual double Life(OptionContract contract) => contract.Maturity;

    /// <summary>
    /// Settles the dates that pass on a path, which ends by the maturity. Those of the path's last day are left to the pricer.
    /// <see cref="Ageing"/> moves the maturity.
    /// </summary>
    public virtual AgedContract After(OptionContract contract, SpotPath path) => new(contract);

    /// <summary>Brings back the dates that have passed in some years, and moves the others. <see cref="Ageing"/> moves the maturity.</summary>
    public virtual OptionContract Before(OptionContract contract, History history, double years) => contract;

    /// <summary>The optional terms that it may have. Any other is refused, so that a new term cannot go unpriced.</summary>
    protected virtual OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.None;

    /// <summary>Why terms that are allowed do not go together, if they do not.</summary>
    protected virtual InvalidInputException? Check(OptionContract contract) => null;
}
