using HestonNative.Numerics;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Pricing;

/// <summary>Prices by Monte Carlo. Every row starts from the same seed, so its price does not depend on the other rows.</summary>
internal sealed class SimulationPricer
{
    private readonly PricerOptions _options;
    private readonly double _tolerance;

    public SimulationPricer(PricerOptions options, double tolerance)
    {
        if (options.Asked != Sensitivity.None)
        {
            throw new InvalidInputException(ErrorCode.Conflict, "method", "method simulation gives no Greeks or risk; use auto");
        }

        _options = options;
        _tolerance = tolerance;
    }

    /// <exception cref="InvalidInputException">The terms do not go together, or have early exercise.</exception>
    public PriceResult Price(PricingRequest request, int threads, CancellationToken cancellation)
    {
        OptionContract contract = request.Checked().Contract;
        if (!contract.Product.DependsOnModel(contract))
        {
            return new HestonPricer().Price(contract, request.Market, request.Model, cancellation) with
            {
                Method = PricingMethod.Simulation,
            };
        }

        if (contract.Exercise.Style != ExerciseStyle.European)
        {
            throw new InvalidInputException(
                ErrorCode.Unsupported,
                "method",
                "method simulation does not support early exercise; use auto or pde"
            );
        }

        Market market = contract.Settlement?.Apply(request.Market, contract.Maturity) ?? request.Market;
        PathPayoff payoff = contract.Product.AlongPath(contract, market);
        var sampler = new PayoffSampler(payoff, request with { Market = market }, _options.Seed, cancellation);
        if (!sampler.HasStandardError)
        {
            throw new InvalidInputException(
                ErrorCode.Unsupported,
                "method",
                "method simulation cannot bound its error, since the payoff grows with a spot whose variance is infinite in this model"
            );
        }

        (double mean, double error) = new Multilevel(sampler, request.Unit, threads).Estimate(_tolerance * request.Unit);
        var estimate = new Jet(mean, 0, 0, 0, 0, error);
        return new Valuation(request with { Market = market }).Finish(estimate, 0, PricingMethod.Simulation, _tolerance, null);
    }

    /// <summary>The threads take a row each, or share each row if there are too few rows for that.</summary>
    public PriceResult[] PriceAll(
        IReadOnlyList<PricingRequest> requests,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        bool sharesRows = requests.Count < 4 * _options.Threads;
        var results = new PriceResult[requests.Count];
        int done = 0;
        Workers.For(
            requests.Count,
            sharesRows ? 1 : _options.Threads,
            row =>
            {
                try
                {
                    results[row] = Price(requests[row], sharesRows ? _options.Threads : 1, cancellation);
                }
                catch (InvalidInputException refusal)
                {
                    results[row] = PriceResult.Failure(refusal.Message);
                }

                progress?.Report((double)Interlocked.Increment(ref done) / requests.Count);
            }
        );
        return results;
    }
}
