using HestonNative.Products;

namespace HestonNative.Pricing;

/// <summary>Refuses the legs that a method cannot solve.</summary>
internal static class Support
{
    // Under this mean variance, the kinks that jumps copy are too sharp for any mesh.
    private const double LeastVarianceWithJumps = 1e-10;

    public static void Require(in PricingRequest request, UnitProblem problem, PricingMethod method)
    {
        (OptionContract contract, _, HestonModel model) = request;
        if (method == PricingMethod.Fourier && !problem.IsPlain)
        {
            throw Refusal("method", $"method fourier does not support {BeyondFourier(request)}; use auto or pde");
        }

        if (method == PricingMethod.Pde && problem.Returns.Count > 0)
        {
            throw Refusal("method", $"method pde does not support {contract.Product.Name(contract)}; use auto or fourier");
        }

        if (problem is { State: not null, IsCertain: true })
        {
            string name = contract.Product.Name(contract);
            throw new InvalidInputException(
                ErrorCode.Unsupported,
                "v0",
                $"with no variance at all, {name} under a leverage or cash dividends needs {new Remedy("method", "simulation")}"
            );
        }

        if (model.JumpLaw.IsNone || (problem.IsPlain && method != PricingMethod.Pde))
        {
            return;
        }

        double life = problem.End ?? contract.Maturity;
        if (model.TotalVariance(life) < LeastVarianceWithJumps * life)
        {
            throw Refusal(
                "jump_rate",
                "jumps with no variance at all are not supported by the PDE, which this row needs; give v0 or theta"
            );
        }
    }

    private static InvalidInputException Refusal(string field, string message) => new(ErrorCode.Unsupported, field, message);

    private static string BeyondFourier(in PricingRequest request) =>
        request switch
        {
            { Contract.Product: BarrierOption } => "a barrier",
            { Contract.Product: not PlainOption and var product } => product.Name(request.Contract),
            { Model.Leverage: not null } => "a leverage",
            _ => request.Market.PaysCashBy(request.Contract.Maturity) ? "cash dividends" : "early exercise",
        };
}
