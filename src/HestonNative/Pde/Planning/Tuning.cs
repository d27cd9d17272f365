namespace HestonNative.Pde;

/// <summary>
/// Every tuned constant of the engine. They set the speed alone, since the error is measured afterwards. Lengths in x are in
/// deviations √E∫v dt, variances in the mean level E∫v dt / T, and a "power" is the exponent of the rung's ratio (its polynomials
/// over 8) that multiplies the constant before it. "build.sh bench tune" refits them.
/// </summary>
internal sealed partial record Tuning
{
    /// <summary>The strength ρ²w² / (1 − ρ²), for a noise ratio w, above which a jump is solved on a sheared mesh.</summary>
    public const double JumpFront = 12;

    /// <summary>The same for a kink.</summary>
    public const double KinkFront = 40;

    /// <summary>The noise ratio counts there up to this.</summary>
    public const double LargestNoiseRatio = 2;

    /// <summary>The error that the rung of ratio 1 aims at, in digits of the solution's amplitude.</summary>
    public double Digits { get; init; } = 4.5;

    /// <summary>Digits gained when the ratio doubles.</summary>
    public double DigitsPerDoubling { get; init; } = 1.5;

    /// <summary>The elements' degree at ratio 1.</summary>
    public double Degree { get; init; } = 4;

    /// <summary>Degrees gained when the ratio doubles.</summary>
    public double DegreePerDoubling { get; init; } = 0.3;

    /// <summary>λT: how fast the occupation measure discounts time.</summary>
    public double Discount { get; init; } = 5;

    /// <summary>The variance is cut where paths are this many times as rare, in digits, as the error aimed at.</summary>
    public double VarianceTailExponent { get; init; } = 1;

    /// <summary>The shift c in log(v + c), in levels.</summary>
    public double Shift { get; init; } = 0.3;

    /// <summary>Its part in the variance's spread σ² (1 − e^(−κT)) / 2κ.</summary>
    public double ShiftBySpread { get; init; } = 0.12;

    /// <summary>The power, negated, with which the shift falls where the variance sticks at zero.</summary>
    public double ShiftPower { get; init; } = 0.5;

    /// <summary>The stretch's exponent.</summary>
    public double Stretch { get; init; } = 0.45;

    /// <summary>The factor on it for each unit of correlation that points at a wall.</summary>
    public double StretchBySkew { get; init; } = 1;

    /// <summary>The distance of the anchor from the kink or the query, in deviations, that halves it.</summary>
    public double StretchRange { get; init; } = 4;

    /// <summary>The stretch's floor, in levels.</summary>
    public double Floor { get; init; } = 1;

    /// <summary>Its part in the spread.</summary>
    public double FloorBySpread { get; init; } = 0.2;

    /// <summary>Its part in the v0 that gives as much total variance as mean reversion does.</summary>
    public double FloorByInflow { get; init; } = 0.3;

    /// <summary>The domain's reach downwards, as a share of the Gaussian tail for the error aimed at.</summary>
    public double DownReach { get; init; } = 0.9;

    /// <summary>The same upwards.</summary>
    public double UpReach { get; init; } = 0.9;

    /// <summary>The share of the exponential tail that is added to both.</summary>
    public double TailReach { get; init; } = 0.3;

    /// <summary>The power by which all cells shrink.</summary>
    public double FinenessPower { get; init; } = 0.7;

    /// <summary>Cells at the payoff's kink, in deviations.</summary>
    public double KinkSize { get; init; } = 0.6;

    /// <summary>Their growth per unit of distance.</summary>
    public double KinkGrowth { get; init; } = 0.8;

    /// <summary>How much stickiness at zero variance shrinks them.</summary>
    public double KinkSharpening { get; init; } = 0.5;

    /// <summary>The further power by which they shrink where the variance sticks at zero.</summary>
    public double KinkPower { get; init; } = 0.5;

    /// <summary>How far correlation moves the sharpest part from the kink, in deviations.</summary>
    public double KinkSkew { get; init; } = 0.5;

    /// <summary>Cells at the queries, in deviations.</summary>
    public double SpotSize { get; init; } = 0.9;

    /// <summary>Their growth per unit of distance.</summary>
    public double SpotGrowth { get; init; } = 0.7;

    /// <summary>How much stickiness at zero variance shrinks them.</summary>
    public double SpotSharpening { get; init; } = 0.1;

    /// <summary>Cells at a wall, in deviations.</summary>
    public double WallSize { get; init; } = 0.25;

    /// <summary>Their growth per unit of distance.</summary>
    public double WallGrowth { get; init; } = 0.8;

    /// <summary>The further power by which they shrink where the variance sticks at zero.</summary>
    public double WallPower { get; init; } = 1;

    /// <summary>The exponent of the variance's persistence in the cells at a wall or the obstacle's edge.</summary>
    public double SizeByPersistence { get; init; } = 0.15;

    /// <summary>The distance from the queries, in deviations, that doubles the cells at a kink, a wall or the obstacle's edge.</summary>
    public double Remoteness { get; init; } = 3;

    /// <summary>The guessed depth of the obstacle's edge, as a share of its short-time asymptote.</summary>
    public double EdgeDepth { get; init; } = 0.6;

    /// <summary>Cells along the path of that edge, in the lengths over which the value leaves the obstacle.</summary>
    public double EdgeSize { get; init; } = 0.5;

    /// <summary>Their growth per unit of distance.</summary>
    public double EdgeGrowth { get; init; } = 0.8;

    /// <summary>Cells at a query that lies on the edge, in the same lengths.</summary>
    public double NearEdgeSize { get; init; } = 0.25;

    /// <summary>Their growth with the query's distance from it.</summary>
    public double NearEdgeGrowth { get; init; } = 0.6;

    /// <summary>Arnoldi's shift, as a share of the period.</summary>
    public double Pole { get; init; } = 0.1;

    /// <summary>The power, negated, with which it falls.</summary>
    public double PolePower { get; init; } = 0.5;

    /// <summary>The Arnoldi vectors for each digit that are built before the first check.</summary>
    public double VectorsPerDigit { get; init; } = 2;

    /// <summary>Time steps under an obstacle, for an incentive (the obstacle's decay over the life, in deviations) of 0.1.</summary>
    public double Steps { get; init; } = 16;

    /// <summary>The power by which they grow.</summary>
    public double StepsPower { get; init; } = 1.7;

    /// <summary>The exponent of the incentive in their number.</summary>
    public double StepsByIncentive { get; init; } = 0.3;

    /// <summary>The exponent, negated, of the variance's persistence in it.</summary>
    public double StepsByPersistence { get; init; } = 0.1;

    /// <summary>The share of the multiplier's last change that is expected again.</summary>
    public double Lead { get; init; } = 1.4;

    /// <summary>The power, negated, with which it falls.</summary>
    public double LeadPower { get; init; } = 0.3;

    /// <summary>The exponent of a period's share of the life in its share of the steps.</summary>
    public double StepsByLength { get; init; } = 0.5;

    /// <summary>The factor on the multiplier's update in every solve of a step but the last.</summary>
    public double Relaxation { get; init; } = 1.4;

    /// <summary>The cap on the multiplier, as a multiple of its exact bound.</summary>
    public double Headroom { get; init; } = 1.3;

    public static Tuning Of(Family family) =>
        family switch
        {
            Family.Obstacle => Obstacle,
            Family.Wall => Wall,
            Family.Gate => Gate,
            Family.Kink => Kink,
            Family.Jump => Jump,
            _ => Front,
        };
}
