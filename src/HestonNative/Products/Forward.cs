using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>The spot less the strike, paid at maturity. The model plays no part, and cash dividends count in full.</summary>
internal sealed class Forward : Product
{
    public static Forward Instance { get; } = new();

    public override string Name(OptionContract contract) => "a forward";

    public override bool DependsOnModel(OptionContract contract) => false;

    /// <summary>A share at maturity, less the strike, less the cash dividends that the share has paid by then.</summary>
    public override void Decompose(Decomposition sum)
    {
        if (sum.Market.NetForward(sum.Contract.Maturity) < 0)
        {
            throw new InvalidInputException("cash_dividends", "the cash dividends before maturity are worth more than the spot");
        }

        sum.Delivery = new(0, -sum.Contract.Strike, 1) { Own = sum.PaysCash ? -1 : 0 };
    }

    public override (double Least, double Most) Bounds(OptionContract contract, Market market) =>
        (-market.Discount(contract.Maturity) * contract.Strike, double.MaxValue);

    /// <summary>A dividend D at t takes D F(T) / F(t) off the forward, whatever the spot.</summary>
    public override Jet OwnDelivery(in PricingRequest request, Detail detail)
    {
        (OptionContract contract, Market market, _) = request;
        double maturity = contract.Maturity;
        Jet sum = default;
        foreach (CashDividend paid in market.CashDividends.Where(paid => paid.IsDueBy(maturity)))
        {
            double value = paid.Amount * market.Discount(maturity) * market.Forward(maturity) / market.Forward(paid.Time);
            sum += value * ChainRule.OfCash(market, rateYears: paid.Time, yieldYears: maturity - paid.Time);
        }

        return sum;
    }
}
