using HestonNative.Models;

namespace HestonNative.Pricing;

/// <summary>A price's derivatives in the jumps' parameters, each from a parabola through three prices on one frozen discretisation.</summary>
internal static class JumpSensitivities
{
    // The step of the rate, as a share of it or of a typical one, and that of the mean and the deviation.
    private const double RateStep = 0.02,
        SizeStep = 0.002;

    /// <summary>The result with those of them that were asked for.</summary>
    public static PriceResult Add(HestonPricer pricer, PricingRequest request, PriceResult result, CancellationToken cancellation)
    {
        if ((result.Given & SensitivitySets.OfJumps) == 0)
        {
            return result;
        }

        HestonModel model = request.Model;
        Stencil[] stencils = Array.ConvertAll(Parameter.OfJumps, parameter => new Stencil(parameter, parameter.Get(model, 0))),
            asked = Array.FindAll(stencils, stencil => result.Given.HasFlag(stencil.Parameter.Sensitivity));
        HestonModel pattern = stencils.Aggregate(model, (moved, stencil) => stencil.At(moved, 0));
        PriceResult[] prices = pricer.Reprice(
            [
                new(request with { Model = pattern }, Repricing.None),
                .. from stencil in asked
                from side in (int[])[-1, 0, 1]
                select new RepricedRow(request with { Model = stencil.At(model, side) }, Repricing.Rough),
            ],
            withDerivatives: false,
            cancellation
        );
        if (Array.FindIndex(prices, price => price.Status == PriceStatus.Error) is >= 0 and var failed)
        {
            return result with
            {
                Status = PriceStatus.Inexact,
                Message = $"it has no derivatives in the jumps: {prices[failed].Message}",
            };
        }

        return result with
        {
            RiskFound = result.RiskFound! with
            {
                ByJumps = new(
                    asked.Zip(prices[1..].Chunk(3), (stencil, own) => (stencil.Parameter.Sensitivity, stencil.Slope(own)))
                ),
            },
        };
    }

    /// <summary>Three values about a parameter's. They stay off the bottom of its range, where the jumps may vanish from the mesh.</summary>
    private sealed record Stencil(ModelParameter Parameter, double Value)
    {
        private double Step => Parameter == Models.Parameter.JumpRate ? RateStep * Math.Max(Value, Parameter.Typical) : SizeStep;

        private double Middle => Math.Clamp(Value, Parameter.Range.Least + 2 * Step, Parameter.Range.Most - 2 * Step);

        public HestonModel At(HestonModel model, int side) => Parameter.Set(model, 0, Middle + side * Step);

        public double Slope(PriceResult[] prices)
        {
            (double down, double middle, double up) = (prices[0].Price, prices[1].Price, prices[2].Price);
            return ((up - down) / 2 + (Value - Middle) / Step * (up - 2 * middle + down)) / Step + 0;
        }
    }
}
