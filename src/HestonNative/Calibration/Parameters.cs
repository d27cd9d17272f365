namespace HestonNative.Calibration;

/// <summary>The five parameters as a vector, in the order of <see cref="HestonParameter"/>.</summary>
internal static class Parameters
{
    public const int Count = 5,
        Kappa = 1,
        Theta = 2,
        Sigma = 3,
        Rho = 4;

    public static IReadOnlyList<string> Names { get; } = ["v0", "kappa", "theta", "sigma", "rho"];

    public static ReadOnlySpan<double> Lowest => [1e-5, 1e-3, 1e-4, 1e-3, -0.999];

    public static ReadOnlySpan<double> Highest => [4, 100, 4, 10, 0.999];

    public static double[] Of(HestonModel model) => [model.V0, model.Kappa, model.Theta, model.Sigma, model.Rho];

    public static HestonModel ToModel(ReadOnlySpan<double> values) => new(values[0], values[1], values[2], values[3], values[4]);
}
