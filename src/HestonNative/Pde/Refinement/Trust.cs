namespace HestonNative.Pde;

/// <summary>
/// The constants of an <see cref="ErrorRule"/>. A "risk" is a rung's usual error over the tolerance, and a "safety" is the factor on
/// two rungs' disagreement. "build.sh bench tune" refits them.
/// </summary>
internal sealed partial record Trust
{
    /// <summary>The solutions that these constants serve.</summary>
    public required Family Family { get; init; }

    /// <summary>The first pair's error that few easy contracts exceed, as a share of the amplitude.</summary>
    public required double UsualError { get; init; }

    /// <summary>The factor on it if walls stand in a window.</summary>
    public required double WindowFactor { get; init; }

    /// <summary>The deviation of x that doubles it.</summary>
    public required double HardDeviation { get; init; }

    /// <summary>The noise ratio that doubles it.</summary>
    public required double HardNoise { get; init; }

    /// <summary>The persistence that doubles it, as it gets smaller.</summary>
    public required double HardPersistence { get; init; }

    /// <summary>The factor by which it falls from rung to rung.</summary>
    public required double FallPerRung { get; init; }

    /// <summary>The risk above which two rungs are too few.</summary>
    public required double MostRiskOfFirstPair { get; init; }

    /// <summary>The risk above which three rungs are too few.</summary>
    public required double MostRisk { get; init; }

    /// <summary>The size of ρ beyond which they are too few at any risk, since few polynomials cannot follow a tilted front.</summary>
    public required double StrongCorrelation { get; init; }

    /// <summary>The first pair's safety for each unit of risk.</summary>
    public required double FirstPairSafety { get; init; }

    /// <summary>Its least value.</summary>
    public required double LeastFirstPairSafety { get; init; }

    /// <summary>The later rungs' safety at a risk of 1. It grows with the risk's root, and past the third rung is never less.</summary>
    public required double UsualSafety { get; init; }

    /// <summary>The third rung's least safety.</summary>
    public required double LeastSafety { get; init; }

    /// <summary>The most.</summary>
    public required double MostSafety { get; init; }

    /// <summary>Gaps that fall by less than this factor from rung to rung add up to more than the least safety covers.</summary>
    public required double SlowFall { get; init; }

    /// <summary>A gap that falls by more than this factor is taken for chance.</summary>
    public required double FastestFall { get; init; }

    /// <summary>The share of Arnoldi's own estimate that is added. That estimate is several times the true error.</summary>
    public required double TimeShare { get; init; }

    public static Trust Of(Family family) =>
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
