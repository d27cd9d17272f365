namespace HestonNative.Calibration;

/// <summary>A model as a vector: the five parameters in the order of <see cref="HestonParameter"/>, and four more for each later piece.</summary>
internal static class Parameters
{
    public const int Count = 5,
        PerPiece = 4,
        Kappa = 1,
        Theta = 2,
        Sigma = 3,
        Rho = 4;

    public static IReadOnlyList<string> Names { get; } = ["v0", "kappa", "theta", "sigma", "rho"];

    public static ReadOnlySpan<double> Lowest => [1e-5, 1e-3, 1e-4, 1e-3, -0.999];

    public static ReadOnlySpan<double> Highest => [4, 100, 4, 10, 0.999];

    /// <summary>Which of the five an entry is.</summary>
    public static int Kind(int entry) => entry == 0 ? 0 : 1 + (entry - 1) % PerPiece;

    public static int PieceOf(int entry) => Math.Max(entry - 1, 0) / PerPiece;

    /// <summary>What a fit moves: the logarithm of a positive parameter, or ρ itself.</summary>
    public static double Coordinate(int entry, double value) => Kind(entry) == Rho ? value : Math.Log(value);

    /// <summary>A parameter's derivative in its coordinate.</summary>
    public static double Scale(int entry, double value) => Kind(entry) == Rho ? 1 : value;

    public static double[] Of(HestonModel model) =>
        [model.V0, .. model.Pieces.SelectMany(piece => (double[])[piece.Kappa, piece.Theta, piece.Sigma, piece.Rho])];

    /// <summary>The same for a model cut into pieces that start at other times.</summary>
    public static double[] Of(HestonModel model, IEnumerable<double> times) =>
        [model.V0, .. times.Prepend(0).SelectMany(time => Of(HestonModel.Of(0, [model.PieceAt(time)]))[1..])];

    /// <summary>A model's parameters with another σ in each piece, and no leverage.</summary>
    public static HestonModel WithSigmas(HestonModel model, Func<double, double> change) =>
        Changed(model with { Leverage = null }, (value, entry) => Kind(entry) == Sigma ? change(value) : value);

    /// <summary>A model with other parameters, each from its value and its entry.</summary>
    public static HestonModel Changed(HestonModel model, Func<double, int, double> change) =>
        ToModel([.. Of(model).Select(change)], [.. model.LaterPieces.Select(piece => piece.Start)]) with
        {
            Leverage = model.Leverage,
        };

    /// <summary>The model of a vector, whose later pieces start at some times.</summary>
    public static HestonModel ToModel(double[] values, IReadOnlyList<double>? times = null) =>
        HestonModel.Of(
            values[0],
            [.. values[1..].Chunk(PerPiece).Select((p, k) => new HestonPiece(k == 0 ? 0 : times![k - 1], p[0], p[1], p[2], p[3]))]
        );
}
