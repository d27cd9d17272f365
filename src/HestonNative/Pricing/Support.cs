namespace HestonNative.Pricing;

/// <summary>Refuses the legs that a method cannot solve.</summary>
internal static class Support
{
    // Under this mean variance, the kinks that jumps copy are too sharp for any mesh.
    private const double LeastVarianceWithJumps = 1e-10;

    public static void Require(in PricingRequest request, UnitProblem problem, PricingMethod method)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        if (method == PricingMethod.Fourier && !problem.IsPlain)
        {
            string feature =
                contract.IsStructured ? (contract.Average is null ? contract.Kind : "an arithmetic Asian")
                : model.Leverage is not null ? "a leverage"
                : contract.Barrier is not null ? "a barrier"
                : market.PaysCashBy(contract.Maturity) ? "cash dividends"
                : "early exercise";
            throw new InvalidInputException("method", $"method fourier does not support {feature}; use auto or pde");
        }

        if (method == PricingMethod.Pde && problem.Returns.Count > 0)
        {
            throw new InvalidInputException(
                "method",
                $"method pde does not support {(contract.Average is null ? contract.Kind : "a geometric Asian")}; use auto or fourier"
            );
        }

        if (model.JumpLaw.IsNone || (problem.IsPlain && method != PricingMethod.Pde))
        {
            return;
        }

        if (model.TotalVariance(problem.End ?? contract.Maturity) < LeastVarianceWithJumps * (problem.End ?? contract.Maturity))
        {
            throw new InvalidInputException(
                "jump_rate",
                "jumps with no variance at all are not supported by the PDE, which this row needs; give v0 or theta"
            );
        }
    }
}
