using HestonNative.Models;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>A call or a put on the spots of several dates. Its price scales with the spot, which takes a dimension out of it.</summary>
internal abstract class OptionOnReturns : Product
{
    /// <summary>The length of a stretch that stands for none, since the transform needs at least one.</summary>
    protected const double Instant = 1e-14;

    /// <summary>A call is the put and its payoff's straight part. So is a put that nothing can move across its strike.</summary>
    /// <param name="sum">What the legs are added to.</param>
    /// <param name="returns">The weight of the returns over each stretch of time.</param>
    /// <param name="x">The log-moneyness if every spot is its forward.</param>
    /// <param name="weight">The money that a payoff of 1 stands for.</param>
    /// <param name="exposed">The times between which returns move the payoff.</param>
    protected static void AddLegs(
        Decomposition sum,
        IEnumerable<ReturnWeight> returns,
        double x,
        double weight,
        (double From, double To) exposed
    )
    {
        var problem = new UnitProblem(sum.Model with { V0 = 0 }, UnitPayoff.Put) { IsPlain = true, Returns = new(returns) };
        void Add(UnitPayoff payoff) => sum.Legs.Add(new(problem with { Payoff = payoff }, Frame.Own, x, weight));

        bool isCall = sum.Contract.Type == OptionType.Call;
        if (exposed.To - exposed.From < Require.SameTime || Decomposition.IsCertain(sum.Model, exposed.From, exposed.To))
        {
            Add(UnitPayoff.Of((isCall ? UnitPayoff.Call : UnitPayoff.Put).Branch(x)));
            return;
        }

        Add(UnitPayoff.Put);
        if (isCall)
        {
            Add(UnitPayoff.Of(UnitPayoff.Call.Above));
        }
    }
}
