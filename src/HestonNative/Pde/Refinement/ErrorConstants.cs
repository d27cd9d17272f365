namespace HestonNative.Pde;

/// <summary>
/// The constants of an <see cref="ErrorEstimator"/>. A "risk" is a level's usual error over the tolerance, and a "safety" is the
/// factor on two levels' disagreement. "build.sh bench tune" refits them.
/// </summary>
internal sealed partial record ErrorConstants
{
    /// <summary>The solutions that these constants serve.</summary>
    public required Family Family { get; init; }

    /// <summary>The first pair's error that few easy contracts exceed, as a share of the amplitude.</summary>
    public required double UsualError { get; init; }

    /// <summary>The factor on it if barriers stand in a window.</summary>
    public required double WindowFactor { get; init; }

    /// <summary>The deviation of x that doubles it.</summary>
    public required double HardDeviation { get; init; }

    /// <summary>The noise ratio that doubles it.</summary>
    public required double HardNoise { get; init; }

    /// <summary>The persistence that doubles it, as it gets smaller.</summary>
    public required double HardPersistence { get; init; }

    /// <summary>The factor by which it falls from level to level.</summary>
    public required double FallPerLevel { get; init; }

    /// <summary>The risk above which two levels are too few.</summary>
    public required double MostRiskOfFirstPair { get; init; }

    /// <summary>The risk above which three levels are too few.</summary>
    public required double MostRisk { get; init; }

    /// <summary>The size of ρ beyond which they are too few at any risk, since few polynomials cannot follow a tilted front.</summary>
    public required double StrongCorrelation { get; init; }

    /// <summary>The first pair's safety for each unit of risk.</summary>
    public required double FirstPairSafety { get; init; }

    /// <summary>Its least value.</summary>
    public required double LeastFirstPairSafety { get; init; }

    /// <summary>
    /// The later levels' safety at a risk of 1. It grows with the risk's root, and past the third level is never less.
    /// </summary>
    public required double UsualSafety { get; init; }

    /// <summary>The third level's least safety.</summary>
    public required double LeastSafety { get; init; }

    /// <summary>The most.</summary>
    public required double MostSafety { get; init; }

    /// <summary>
    /// Gaps that fall by less than this factor from level to level add up to more than the least safety covers.
    /// </summary>
    public required double SlowFall { get; init; }

    /// <summary>A gap that falls by more than this factor is taken for chance.</summary>
    public required double FastestFall { get; init; }

    /// <summary>The share of Arnoldi's own estimate that is added. That estimate is several times the true error.</summary>
    public required double TimeShare { get; init; }

    public static ErrorConstants Of(Family family) =>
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
