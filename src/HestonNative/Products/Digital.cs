using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>An option that pays 1, or one share, on one side of its strike. At the strike it pays half, the limit of its price.</summary>
internal sealed class Digital : SingleStrikeOption
{
    public static Digital Instance { get; } = new();

    public override string Name(OptionContract contract) => "a digital";

    public override double Unit(OptionContract contract, Market market) => PaysCash(contract) ? 1 : contract.Strike;

    public override double Payoff(OptionContract contract, double spot) =>
        (PaysCash(contract) ? 1 : spot) * ShareThatIsPaid(contract, spot);

    /// <summary>In shares, an asset call is a digital put.</summary>
    public override UnitPayoff PayoffPerUnit(OptionContract contract, bool inShares) =>
        contract.Type switch
        {
            OptionType.DigitalCall => UnitPayoff.DigitalCall,
            OptionType.AssetCall when !inShares => new(default, new(0, 1)),
            OptionType.AssetPut => new(new(0, 1), default),
            _ => UnitPayoff.DigitalPut,
        };

    public override (double Least, double Most) Bounds(OptionContract contract, Market market)
    {
        double most = contract.Type == OptionType.AssetCall ? market.Forward(contract.Maturity) : Unit(contract, market);
        return (0, market.Discount(contract.Maturity) * most);
    }

    protected override double Slope(OptionContract contract, double spot) =>
        PaysCash(contract) ? 0 : ShareThatIsPaid(contract, spot);

    protected override void AddLegs(Decomposition sum)
    {
        OptionContract contract = sum.Contract;
        double strike = contract.Strike;
        if (!sum.ScalesWithSpot)
        {
            bool inShares = IsUnbounded(contract);
            sum.Add(sum.Problem(PayoffPerUnit(contract, inShares), strike, inShares), strike, 1, Unit(contract, sum.Market));
            return;
        }

        // Below the strike S = K − (K − S), and what pays above it is the whole less what pays below.
        double sign = PaysAbove(contract) ? -1 : 1;
        if (!PaysCash(contract))
        {
            sum.AddEuropean(UnitPayoff.Put, strike, -sign * strike);
        }

        sum.AddEuropean(UnitPayoff.DigitalPut, strike, sign * Unit(contract, sum.Market));
        if (PaysAbove(contract))
        {
            sum.Delivery = PaysCash(contract) ? new(0, 1, 0) : new(0, 0, 1);
        }
    }

    private static bool PaysCash(OptionContract contract) => contract.Type is OptionType.DigitalCall or OptionType.DigitalPut;

    private static bool PaysAbove(OptionContract contract) => contract.Type is OptionType.DigitalCall or OptionType.AssetCall;

    private static double ShareThatIsPaid(OptionContract contract, double spot) =>
        (1 + (PaysAbove(contract) ? 1 : -1) * Math.Sign(spot - contract.Strike)) / 2.0;
}
