using HestonNative.Pricing;

namespace HestonNative.Products;

/// <summary>One share. It has no strike and never matures.</summary>
internal sealed class Stock : Product
{
    public static Stock Instance { get; } = new();

    public override string Name(OptionContract contract) => "a stock";

    public override double Unit(OptionContract contract, Market market) => market.Spot;

    /// <summary>A dividend that falls due this instant is still the holder's.</summary>
    public override void Decompose(Decomposition sum) => sum.Delivery = new(sum.Request.Market.Spot - sum.Market.Spot, 0, 1);

    public override double Life(OptionContract contract) => double.PositiveInfinity;

    public override AgedContract After(OptionContract contract, SpotPath path) => new(contract) { Cash = path.DividendsPaid };

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Maturity > 0 ? new("maturity", "a stock has no maturity; a share that is delivered later is a forward") : null;
}
