namespace HestonNative.Rom.Training;

/// <summary>A point of a problem, and the full solver's excess there.</summary>
internal readonly record struct Check(ScaledProblem Problem, double Xi, double Excess);

/// <summary>Gets true prices from the pricer itself, so that the checks also see the errors of a region's mesh.</summary>
internal sealed class Checker(TrainingOptions options, CancellationToken cancellation)
{
    private const int StrikesPerProblem = 16;

    // The checks' tolerance, as a share of the model's. The full solver's true error is typically a tenth of its tolerance.
    private const double TruthShare = 0.3;

    private readonly HestonPricer _truth = new(
        new()
        {
            Accuracy = new(options.Tolerance * TruthShare),
            Backend = options.Backend,
            Threads = 1,
        }
    );

    /// <summary>A problem at strikes across the box, which share a solve. A price that missed its tolerance is no truth.</summary>
    public IEnumerable<Check> Checks(PricingRequest request)
    {
        (double low, double high) = options.Box.Moneyness;

        // The digits of a random spot shift the strikes, so that problems do not all check the same ones.
        double offset = request.Market.Spot * 1e3 % 1;
        PricingRequest[] row =
        [
            .. Enumerable
                .Range(0, StrikesPerProblem)
                .Select(k =>
                    request with
                    {
                        Market = request.Market with
                        {
                            Spot = low * Math.Pow(high / low, Math.Clamp((k + offset - 0.5) / (StrikesPerProblem - 1), 0, 1)),
                        },
                    }
                ),
        ];
        return from pair in row.Zip(_truth.PriceAll(row, null, cancellation))
               where pair.Second.Status == PriceStatus.Ok
               let query = ScaledQuery.Of(pair.First)
               select new Check(query.Problem, query.Xi, query.ExcessOf(pair.Second.Price));
    }
}
