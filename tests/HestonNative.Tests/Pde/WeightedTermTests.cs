using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Tests.Pde;

/// <summary>Terms with a weight at each node, against Fourier prices of the Heston models that two leverages amount to.</summary>
public class WeightedTermTests
{
    private static readonly HestonModel Model = Support.Typical;
    private static readonly HestonPricer Fourier = new(new() { Risk = true });
    private static readonly RefinementPool Pool = new(Backends.Sparse(SparseBackend.Auto));

    /// <summary>A constant L = c is Heston's model with v0 c², θ c² and σ c.</summary>
    [Fact]
    public void A_constant_leverage_scales_the_model()
    {
        const double C = 1.2;
        HestonModel scaled = new(C * C * Model.V0, Model.Kappa, C * C * Model.Theta, C * Model.Sigma, Model.Rho);
        PriceResult expected = Fourier.Ok(new(OptionType.Put, 1, 1), new(1.05, 0.04, 0.01), scaled);
        Jet got = Solve(Math.Log(1.05), Year(new Weight(_ => C)) with { Rate = 0.04, Dividend = 0.01 });
        Assert.Equal(expected.Price, got.Value, 1e-6);
        Assert.Equal(expected.Risk!.ByRho, got.Further![Parameter.Rho], 1e-5);
    }

    /// <summary>With no rates, L = (S + d) / S is Heston's model on S + d. Here S + d vanishes at a spot of 0.2.</summary>
    [Fact]
    public void A_leverage_that_depends_on_the_spot_displaces_the_model()
    {
        const double D = -0.2;
        PriceResult expected = Fourier.Ok(new(OptionType.Put, 1 + D, 1), new(0.95 + D), Model);
        Period year = Year(new Weight(x => Math.Max(1 + D * Math.Exp(-x), 0)));
        Jet got = Solve(Math.Log(0.95), year);
        Assert.Equal(expected.Price, got.Value, 1e-6);
        Assert.Equal(expected.Risk!.ByRho, got.Further![Parameter.Rho], 1e-5);
    }

    /// <summary>With no noise in the variance, only the total counts. The two periods share a stage, but must not share its factors.</summary>
    [Fact]
    public void Each_period_has_its_own_leverage()
    {
        Period year = Year(new Weight(_ => 1.3)) with { Model = new(0, 0, 0, 0) };
        Jet got = Solve(0, year with { End = 0.5, Leverage = null, Date = EventDate.None }, year with { Start = 0.5 });
        HestonModel flat = new(Model.V0 * (1 + 1.3 * 1.3) / 2, 0, 0, 0, 0);
        Assert.Equal(Fourier.Ok(new(OptionType.Put, 1, 1), new(1), flat).Price, got.Value, 1e-6);
    }

    private static Period Year(ILeverage leverage) =>
        new(0, 1, Model.Dynamics, 0, 0)
        {
            Leverage = leverage,
            Date = Settlement.Alone(UnitPayoff.Put),
            Directions = [new(Parameter.Rho, 0.5, new(0, 0, 0, 1))],
        };

    private static Jet Solve(double x, params Period[] periods)
    {
        var answer = new Jet[1];
        Pool.Use(refinement =>
            refinement.Solve(new(UnitPayoff.Put, periods), [new(Model.V0, x, 1, 1e-6)], new(Derivative.All), answer, default)
        );
        Assert.InRange(answer[0].Error, 0, 1e-6);
        return answer[0];
    }

    private sealed record Weight(Func<double, double> Function) : ILeverage
    {
        public double At(double x) => Function(x);
    }
}
