namespace HestonNative.Pde;

/// <summary>
/// The tuned constants of the meshes and the time steps. They set the speed alone, since the error is measured afterwards. Lengths in x are in
/// deviations √E∫v dt, variances in the mean level E∫v dt / T, and a "power" is the exponent of the level's ratio (its
/// polynomials over 8) that multiplies the constant before it. "build.sh bench tune" refits them.
/// </summary>
internal sealed partial record Tuning
{
    /// <summary>The solutions that these constants serve.</summary>
    public required Family Family { get; init; }

    /// <summary>The error that the level of ratio 1 aims at, in digits of the solution's amplitude.</summary>
    public required double Digits { get; init; }

    /// <summary>Digits gained when the ratio doubles.</summary>
    public required double DigitsPerDoubling { get; init; }

    /// <summary>The elements' degree at ratio 1.</summary>
    public required double Degree { get; init; }

    /// <summary>Degrees gained when the ratio doubles.</summary>
    public required double DegreePerDoubling { get; init; }

    /// <summary>λT: how fast the occupation measure discounts time.</summary>
    public required double Discount { get; init; }

    /// <summary>The variance is cut where paths are this many times as rare, in digits, as the error aimed at.</summary>
    public required double VarianceTailExponent { get; init; }

    /// <summary>The range holds the mean variance until the measure has discounted it by this many times the digits aimed at.</summary>
    public required double Outlook { get; init; }

    /// <summary>The measure is at least this wide, in mean variances, so that vega can be read when σ is 0.</summary>
    public required double LeastVarianceWidth { get; init; }

    /// <summary>The shift c in log(v + c), in mean variances.</summary>
    public required double Shift { get; init; }

    /// <summary>Its part in the variance's spread σ² (1 − e^(−κT)) / 2κ.</summary>
    public required double ShiftBySpread { get; init; }

    /// <summary>The power, negated, with which the shift falls where the variance sticks at zero.</summary>
    public required double ShiftPower { get; init; }

    /// <summary>The stretch's exponent.</summary>
    public required double Stretch { get; init; }

    /// <summary>The factor on it for each unit of correlation that points at a barrier.</summary>
    public required double StretchBySkew { get; init; }

    /// <summary>The distance of the anchor from the kink or the query, in deviations, that halves it.</summary>
    public required double StretchRange { get; init; }

    /// <summary>How much the square of the deviation itself, per unit, weakens it.</summary>
    public required double StretchByDeviation { get; init; }

    /// <summary>The stretch's offset, in mean variances.</summary>
    public required double Offset { get; init; }

    /// <summary>Its part in the spread.</summary>
    public required double OffsetBySpread { get; init; }

    /// <summary>Its part in the v0 that gives as much total variance as mean reversion does.</summary>
    public required double OffsetByKappaTheta { get; init; }

    /// <summary>The strength ρ²w² / (1 − ρ²), for a noise ratio w, above which the mesh is sheared.</summary>
    public required double FrontStrength { get; init; }

    /// <summary>The noise ratio counts there up to this.</summary>
    public required double FrontNoise { get; init; }

    /// <summary>The share of the variance of x that is taken to be left in y under a shear, beyond 1 − ρ².</summary>
    public required double ShearedNoise { get; init; }

    /// <summary>The domain's reach downwards, as a share of the Gaussian tail for the error aimed at.</summary>
    public required double DownReach { get; init; }

    /// <summary>The same upwards.</summary>
    public required double UpReach { get; init; }

    /// <summary>The share of the exponential tail that is added to both.</summary>
    public required double TailReach { get; init; }

    /// <summary>The factor on the reach of a stage that ends before the maturity.</summary>
    public required double EarlyReach { get; init; }

    /// <summary>The most that a feature on one side adds to the reach there, as a share of it.</summary>
    public required double FeatureReach { get; init; }

    /// <summary>The least share of the reach that lies beyond a feature.</summary>
    public required double PastFeature { get; init; }

    /// <summary>The extra reach downwards for an exploding variance, as a share of the tail of ∫v dt.</summary>
    public required double FallByTail { get; init; }

    /// <summary>Its cap, as a share of ρv/σ at the highest variance.</summary>
    public required double MostFall { get; init; }

    /// <summary>A period that ends this many times sooner than its stage gets a stage of its own, which is narrower and finer.</summary>
    public required double StageRatio { get; init; }

    /// <summary>A date ends a stage whose longest period would otherwise be this many times its shortest.</summary>
    public required double LengthRatio { get; init; }

    /// <summary>The power by which all cells shrink.</summary>
    public required double FinenessPower { get; init; }

    /// <summary>The most cells, at ratio 1, along an interval that drift or a spread of queries makes long.</summary>
    public required double CellsAlong { get; init; }

    /// <summary>Cells at the payoff's kink, in deviations.</summary>
    public required double KinkSize { get; init; }

    /// <summary>Their growth per unit of distance.</summary>
    public required double KinkGrowth { get; init; }

    /// <summary>How much stickiness at zero variance shrinks them.</summary>
    public required double KinkSharpening { get; init; }

    /// <summary>The further power by which they shrink where the variance sticks at zero.</summary>
    public required double KinkPower { get; init; }

    /// <summary>How far correlation moves the sharpest part from the kink, in deviations.</summary>
    public required double KinkSkew { get; init; }

    /// <summary>The square of the noise ratio at which that move is largest.</summary>
    public required double SkewSaturation { get; init; }

    /// <summary>The least age for which those cells are sized, as a share of the time from today.</summary>
    public required double LeastAge { get; init; }

    /// <summary>Cells at the queries, in deviations.</summary>
    public required double SpotSize { get; init; }

    /// <summary>Their growth per unit of distance.</summary>
    public required double SpotGrowth { get; init; }

    /// <summary>How much stickiness at zero variance shrinks them.</summary>
    public required double SpotSharpening { get; init; }

    /// <summary>A query gets an edge of its own, where the error is far smaller, unless it is within this share of a cell of another.</summary>
    public required double QueryGap { get; init; }

    /// <summary>Cells at a barrier, in deviations.</summary>
    public required double BarrierSize { get; init; }

    /// <summary>Their growth per unit of distance.</summary>
    public required double BarrierGrowth { get; init; }

    /// <summary>The further power by which they shrink where the variance sticks at zero.</summary>
    public required double BarrierPower { get; init; }

    /// <summary>
    /// Cells along the way that drift carries a barrier's discontinuity, as a multiple of those at the barrier.
    /// </summary>
    public required double DriftedBarrierSize { get; init; }

    /// <summary>
    /// Cells at a discontinuity, in the deviations over which it is smoothed until the next event that meets it.
    /// </summary>
    public required double DiscontinuitySize { get; init; }

    /// <summary>Their growth per unit of distance.</summary>
    public required double DiscontinuityGrowth { get; init; }

    /// <summary>The same for a kink that an event meets.</summary>
    public required double MetKinkSize { get; init; }

    /// <summary>The least cells at a singularity that later stages have smoothed, in the deviations of that smoothing.</summary>
    public required double SmoothedSize { get; init; }

    /// <summary>A singularity counts as smoothed over this share of its distance from where an event cuts.</summary>
    public required double ClearanceShare { get; init; }

    /// <summary>The exponent of the variance's persistence in the cells at a barrier or the exercise boundary.</summary>
    public required double SizeByPersistence { get; init; }

    /// <summary>
    /// The distance from the queries, in deviations, that doubles the cells at a kink, a barrier or the exercise boundary.
    /// </summary>
    public required double Remoteness { get; init; }

    /// <summary>Its growth for each unit of the noise ratio, as a share of it.</summary>
    public required double RemotenessByNoise { get; init; }

    /// <summary>Cells where a leverage bends, in the lengths 1 / √|(log L)″|.</summary>
    public required double BendSize { get; init; }

    /// <summary>The guessed depth of the exercise boundary, as a share of its short-time asymptote.</summary>
    public required double BoundaryDepth { get; init; }

    /// <summary>The square of the incentive below which that asymptote's logarithm grows.</summary>
    public required double BoundaryByIncentive { get; init; }

    /// <summary>
    /// The length over which the value leaves the obstacle is at most this many depths of the perpetual boundary.
    /// </summary>
    public required double BoundaryLengthShare { get; init; }

    /// <summary>Cells along the path of that boundary, in the lengths over which the value leaves the obstacle.</summary>
    public required double BoundarySize { get; init; }

    /// <summary>Their growth per unit of distance.</summary>
    public required double BoundaryGrowth { get; init; }

    /// <summary>Cells at a query that lies on the boundary, in the same lengths.</summary>
    public required double NearBoundarySize { get; init; }

    /// <summary>Their growth with the query's distance from it.</summary>
    public required double NearBoundaryGrowth { get; init; }

    /// <summary>Arnoldi's shift, as a share of the period.</summary>
    public required double Pole { get; init; }

    /// <summary>The power, negated, with which it falls.</summary>
    public required double PolePower { get; init; }

    /// <summary>How much a drift of one deviation shortens it.</summary>
    public required double PoleByConvection { get; init; }

    /// <summary>Any shift within this factor of the best will do, so a run of similar periods shares one factorisation.</summary>
    public required double PoleSlack { get; init; }

    /// <summary>Arnoldi shares the time steps' factors if their shift is at most this many times below its best.</summary>
    public required double StepsPoleSlack { get; init; }

    /// <summary>The Arnoldi vectors for each digit that are built before the first check.</summary>
    public required double VectorsPerDigit { get; init; }

    /// <summary>Time steps under an obstacle, for an incentive (the obstacle's decay over the life, in deviations) of 0.1.</summary>
    public required double Steps { get; init; }

    /// <summary>The power by which they grow.</summary>
    public required double StepsPower { get; init; }

    /// <summary>The exponent of the incentive in their number.</summary>
    public required double StepsByIncentive { get; init; }

    /// <summary>The exponent, negated, of the variance's persistence in it.</summary>
    public required double StepsByPersistence { get; init; }

    /// <summary>The share of the multiplier's last change that is expected again.</summary>
    public required double Lead { get; init; }

    /// <summary>The power, negated, with which it falls.</summary>
    public required double LeadPower { get; init; }

    /// <summary>The exponent of a period's share of the life in its share of the steps.</summary>
    public required double StepsByLength { get; init; }

    /// <summary>The factor on the multiplier's update in every solve of a step but the last.</summary>
    public required double Relaxation { get; init; }

    /// <summary>The cap on the multiplier, as a multiple of its exact bound.</summary>
    public required double Headroom { get; init; }

    public static Tuning Of(Family family) =>
        family switch
        {
            Family.Obstacle => Obstacle,
            Family.ContinuousBarrier => ContinuousBarrier,
            Family.DiscreteBarrier => DiscreteBarrier,
            Family.Kink => Kink,
            Family.Discontinuity => Discontinuity,
            _ => Front,
        };
}
