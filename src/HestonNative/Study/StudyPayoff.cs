namespace HestonNative.Study;

/// <summary>A payoff that is linear between points, and jumps where two share a spot. Before the first it is level.</summary>
/// <param name="Points">By ascending spot.</param>
/// <param name="LastSlope">The slope after the last point.</param>
internal sealed record StudyPayoff(IReadOnlyList<(double Spot, double Value)> Points, double LastSlope = 0)
{
    // The paper's butterfly has its outer strikes this share of the middle one away.
    private const double Wing = 0.8;

    public static StudyPayoff Of(StudyCase study) =>
        (study.Payoff, study.Kind, study.Strike) switch
        {
            ({ } points, _, _) => new(points),
            (_, StudyKind.European, var strike) => new([(strike, 0)], LastSlope: 1),
            (_, StudyKind.Digital, var strike) => new([(strike, 0), (strike, 1)]),
            (_, _, var strike) => new([((1 - Wing) * strike, 0), (strike, Wing * strike), ((1 + Wing) * strike, 0)]),
        };

    public double At(double spot)
    {
        int next = 0;
        while (next < Points.Count && Points[next].Spot <= spot)
        {
            next++;
        }

        return next == 0 ? Points[0].Value : Points[next - 1].Value + SlopeAfter(next - 1) * (spot - Points[next - 1].Spot);
    }

    /// <summary>The true price. The payoff is a bond, a call for each change of slope, and a digital call for each jump.</summary>
    public double Price(StudyCase study, CancellationToken cancellation)
    {
        var pricer = new HestonPricer(new PricerOptions { Backend = SparseBackend.Managed });
        var market = new Market(study.Spot, study.Rate, study.Dividend);
        double bond = market.Discount(study.Maturity);
        double Worth(OptionType type, double strike) =>
            strike > 0 ? pricer.Price(new(type, strike, study.Maturity), market, study.Model, cancellation).Price
            : type == OptionType.Call ? bond * market.NetForward(study.Maturity)
            : bond;
        double Discontinuity(int i) => i > 0 && Points[i].Spot == Points[i - 1].Spot ? Points[i].Value - Points[i - 1].Value : 0;
        return bond * Points[0].Value
            + Points
                .Select(
                    (point, i) =>
                        (SlopeAfter(i) - SlopeAfter(i - 1)) * Worth(OptionType.Call, point.Spot)
                        + Discontinuity(i) * Worth(OptionType.DigitalCall, point.Spot)
                )
                .Sum();
    }

    private double SlopeAfter(int i) =>
        i == Points.Count - 1 ? LastSlope
        : i < 0 || Points[i + 1].Spot == Points[i].Spot ? 0
        : (Points[i + 1].Value - Points[i].Value) / (Points[i + 1].Spot - Points[i].Spot);
}
