// Written by "build.sh bench tune".
namespace HestonNative.Pde;

internal sealed partial record Trust
{
    public static Trust Obstacle { get; } =
        new()
        {
            Family = Family.Obstacle,
            UsualError = 0.0002,
            WindowFactor = 2.5,
            HardDeviation = 0.5,
            HardNoise = 2.5,
            HardPersistence = 0.08,
            FallPerRung = 2,
            MostRiskOfFirstPair = 2,
            MostRisk = 2,
            StrongCorrelation = 0.9,
            FirstPairSafety = 3,
            LeastFirstPairSafety = 1.2,
            UsualSafety = 2,
            LeastSafety = 1.25,
            MostSafety = 4,
            SlowFall = 1.6,
            FastestFall = 10,
            TimeShare = 0.5,
        };

    public static Trust Wall { get; } =
        Obstacle with
        {
            Family = Family.Wall,
            UsualError = 0.0006,
            FallPerRung = 2,
            FastestFall = 10,
            MostRisk = 6,
            LeastFirstPairSafety = 1.5,
        };

    public static Trust Gate { get; } =
        Obstacle with
        {
            Family = Family.Gate,
            UsualError = 0.0015,
            FallPerRung = 2,
            FastestFall = 10,
            MostRisk = 6,
            LeastFirstPairSafety = 1.5,
        };

    public static Trust Kink { get; } =
        Obstacle with
        {
            Family = Family.Kink,
            UsualError = 0.0001,
            FallPerRung = 4,
            FastestFall = 12,
            MostRisk = 4,
            LeastFirstPairSafety = 1.5,
        };

    public static Trust Jump { get; } =
        Obstacle with
        {
            Family = Family.Jump,
            UsualError = 0.0006,
            FallPerRung = 2,
            FastestFall = 12,
            MostRisk = 6,
            LeastFirstPairSafety = 1.5,
        };

    public static Trust Front { get; } =
        Obstacle with
        {
            Family = Family.Front,
            UsualError = 0.0006,
            FallPerRung = 2,
            FastestFall = 12,
            MostRisk = 6,
            LeastFirstPairSafety = 1.5,
        };
}
