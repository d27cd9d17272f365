using HestonNative.TimeStepping;

namespace HestonNative.Tests.TimeStepping;

public class LaguerreRuleTests
{
    [Theory]
    [InlineData(2, 1.0)]
    [InlineData(2, 0.3)]
    [InlineData(3, 1.0)]
    [InlineData(3, 0.2)]
    public void A_step_of_any_share_has_the_order_of_its_rule(int order, double share)
    {
        double Error(double rate) => Math.Abs(Factor(order, share, rate) - Math.Exp(-share * rate));
        Assert.Equal(order + 1, Math.Log2(Error(0.02) / Error(0.01)), 0.05);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void No_step_amplifies_a_mode_and_a_whole_one_removes_the_stiffest(int order)
    {
        Assert.Equal(0, Factor(order, 1, 1e12), 1e-10);
        Assert.All(
            from share in Enumerable.Range(0, 21)
            from power in Enumerable.Range(-8, 40)
            select (share / 20.0, Math.Pow(1.5, power)),
            pair => Assert.InRange(Factor(order, pair.Item1, pair.Item2), -1 - 1e-12, 1)
        );
    }

    /// <summary>What a step does to a mode that decays at some rate, where h is 1.</summary>
    private static double Factor(int order, double share, double rate)
    {
        LaguerreRule rule = order == 2 ? LaguerreRule.SecondOrder : LaguerreRule.ThirdOrder;
        double rest = 1 - 1 / (1 + rule.Gamma * rate);
        return 1 + Enumerable.Range(1, order).Sum(k => rule.Weight(k, share) * Math.Pow(rest, k));
    }
}
