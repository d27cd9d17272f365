using HestonNative.Models;
using HestonNative.Pricing;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>An option that pays a function of one spot, and has no barrier.</summary>
internal abstract class PlainOption : Product
{
    public abstract double Payoff(OptionContract contract, double spot);

    public sealed override void Decompose(Decomposition sum)
    {
        double maturity = sum.Contract.Maturity;
        if (maturity < Require.SameTime)
        {
            DeliverPayoff(sum, sum.Market.Spot);
        }
        else if (sum.HasNoVariance && !sum.PaysCash && !MayExerciseEarly(sum))
        {
            DeliverPayoff(sum, sum.Market.Forward(maturity));
        }
        else
        {
            AddLegs(sum);
        }
    }

    public sealed override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        double discount = market.Discount(contract.Maturity);
        return new([contract.Maturity], path => discount * Payoff(contract, path[0]))
        {
            GrowsWithSpot = SingleStrikeOption.IsUnbounded(contract),
        };
    }

    /// <summary>The payoff's slope at a spot at which it pays something.</summary>
    protected abstract double Slope(OptionContract contract, double spot);

    protected abstract void AddLegs(Decomposition sum);

    protected virtual bool MayExerciseEarly(Decomposition sum) => false;

    /// <summary>The payoff as the cash and shares that it equals near a known final spot.</summary>
    private void DeliverPayoff(Decomposition sum, double finalSpot)
    {
        double payoff = Payoff(sum.Contract, finalSpot);
        double shares = payoff == 0 ? 0 : Slope(sum.Contract, finalSpot);
        sum.Delivery = new(0, payoff - shares * finalSpot, shares);
    }
}
