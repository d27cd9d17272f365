namespace HestonNative.Study;

/// <summary>
/// A payoff that is linear between points, and discontinuous where two share a spot. Before the first it is level.
/// </summary>
/// <param name="Strike">The strike that names it.</param>
/// <param name="Points">By ascending spot.</param>
/// <param name="LastSlope">The slope after the last point.</param>
internal sealed record StudyPayoff(double Strike, (double Spot, double Value)[] Points, double LastSlope = 0)
{
    // The paper's butterfly has its outer strikes this share of the middle one away.
    private const double Wing = 0.8;

    /// <summary>The order of its values near its points.</summary>
    public double Size => Points.Max(point => Math.Abs(point.Value) + LastSlope * point.Spot);

    public static StudyPayoff Of(StudyCase study, double strike) =>
        (study.Payoff, study.Kind) switch
        {
            ({ } points, _) => new(strike, [.. points]),
            (_, StudyKind.European) => new(strike, [(strike, 0)], LastSlope: 1),
            (_, StudyKind.Digital) => new(strike, [(strike, 0), (strike, 1)]),
            _ => new(strike, [((1 - Wing) * strike, 0), (strike, Wing * strike), ((1 + Wing) * strike, 0)]),
        };

    public static StudyPayoff[] AllOf(StudyCase study) =>
        [.. (study.Strikes ?? [study.Strike]).Select(strike => Of(study, strike))];

    /// <summary>Its points in x = log(S/K), for some K.</summary>
    public double[] Kinks(double origin) => [.. Points.Select(point => Math.Log(point.Spot / origin)).Distinct()];

    public double At(double spot)
    {
        int next = 0;
        while (next < Points.Length && Points[next].Spot <= spot)
        {
            next++;
        }

        return next == 0 ? Points[0].Value : Points[next - 1].Value + SlopeAfter(next - 1) * (spot - Points[next - 1].Spot);
    }

    /// <summary>
    /// The true price. The payoff is a bond, a call for each change of slope, and a digital call for each discontinuity.
    /// </summary>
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
        i == Points.Length - 1 ? LastSlope
        : i < 0 || Points[i + 1].Spot == Points[i].Spot ? 0
        : (Points[i + 1].Value - Points[i].Value) / (Points[i + 1].Spot - Points[i].Spot);
}
