// Written by "build.sh bench tune".
namespace HestonNative.Pde;

internal sealed partial record ErrorConstants
{
    public static ErrorConstants Obstacle { get; } =
        new()
        {
            Family = Family.Obstacle,
            UsualError = 0.000298,
            WindowFactor = 2.5,
            HardDeviation = 1.23,
            HardNoise = 2.5,
            HardPersistence = 0.0359,
            FallPerLevel = 2.98,
            MostRiskOfFirstPair = 2,
            MostRisk = 2.21,
            StrongCorrelation = 0.9,
            FirstPairSafety = 2.46,
            LeastFirstPairSafety = 1.2,
            UsualSafety = 2,
            LeastSafety = 1.25,
            MostSafety = 4.89,
            SlowFall = 1.6,
            FastestFall = 6.7,
            TimeShare = 0.5,
        };

    public static ErrorConstants ContinuousBarrier { get; } =
        Obstacle with
        {
            Family = Family.ContinuousBarrier,
            UsualError = 0.0006,
            HardDeviation = 0.5,
            HardPersistence = 0.08,
            FallPerLevel = 2,
            MostRisk = 6,
            FirstPairSafety = 3,
            LeastFirstPairSafety = 1.5,
            MostSafety = 4,
            FastestFall = 10,
        };

    public static ErrorConstants DiscreteBarrier { get; } =
        Obstacle with
        {
            Family = Family.DiscreteBarrier,
            UsualError = 0.0015,
            HardDeviation = 0.5,
            HardPersistence = 0.08,
            FallPerLevel = 2,
            MostRisk = 6,
            FirstPairSafety = 3,
            LeastFirstPairSafety = 1.5,
            MostSafety = 4,
            FastestFall = 10,
        };

    public static ErrorConstants Kink { get; } =
        Obstacle with
        {
            Family = Family.Kink,
            UsualError = 3.68E-05,
            HardDeviation = 0.5,
            HardPersistence = 0.08,
            FallPerLevel = 4,
            MostRisk = 4,
            FirstPairSafety = 3,
            MostSafety = 4,
            FastestFall = 14,
        };

    public static ErrorConstants Discontinuity { get; } =
        Obstacle with
        {
            Family = Family.Discontinuity,
            UsualError = 0.0006,
            HardDeviation = 0.5,
            HardPersistence = 0.08,
            FallPerLevel = 2,
            MostRisk = 6,
            FirstPairSafety = 3,
            LeastFirstPairSafety = 1.5,
            MostSafety = 4,
            FastestFall = 12,
        };

    public static ErrorConstants Front { get; } =
        Obstacle with
        {
            Family = Family.Front,
            UsualError = 0.000895,
            HardDeviation = 0.5,
            HardNoise = 2.76,
            HardPersistence = 0.08,
            FallPerLevel = 2,
            MostRisk = 6,
            FirstPairSafety = 3,
            LeastFirstPairSafety = 1.5,
            MostSafety = 3,
            FastestFall = 12,
        };
}
