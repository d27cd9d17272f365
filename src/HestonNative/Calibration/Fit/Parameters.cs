namespace HestonNative.Calibration;

/// <summary>
/// A model as a vector: the five parameters in the order of <see cref="HestonParameter"/>, four more for each later piece, and then
/// the three of any jumps. Its length tells whether there are jumps.
/// </summary>
internal static class Parameters
{
    public const int Count = 5,
        PerPiece = 4,
        JumpCount = 3,
        Kappa = 1,
        Theta = 2,
        Sigma = 3,
        Rho = 4,
        JumpMean = 6;

    public static IReadOnlyList<string> Names { get; } = ["v0", "kappa", "theta", "sigma", "rho"];

    public static IReadOnlyList<string> JumpNames { get; } = ["jump_rate", "jump_mean", "jump_vol"];

    /// <summary>The name of each kind.</summary>
    public static IReadOnlyList<string> AllNames { get; } = [.. Names, .. JumpNames];

    public static ReadOnlySpan<double> Lowest => [1e-5, 1e-3, 1e-4, 1e-3, -0.999, 1e-3, -2, 5e-3];

    public static ReadOnlySpan<double> Highest => [4, 100, 4, 10, 0.999, 30, 1, 1];

    public static int Length(int laterPieces, bool hasJumps) => Count + PerPiece * laterPieces + (hasJumps ? JumpCount : 0);

    /// <summary>Which of <see cref="AllNames"/> an entry of a vector of some length is.</summary>
    public static int Kind(int entry, int length) =>
        entry >= WithoutJumps(length) ? Count + entry - WithoutJumps(length)
        : entry == 0 ? 0
        : 1 + (entry - 1) % PerPiece;

    /// <summary>Today's variance and the jumps count with the first piece.</summary>
    public static int PieceOf(int entry, int length) => entry < WithoutJumps(length) ? Math.Max(entry - 1, 0) / PerPiece : 0;

    public static Dictionary<HestonParameter, double> OfHeston(IReadOnlyDictionary<int, double> byKind) =>
        byKind.Where(pair => pair.Key < Count).ToDictionary(pair => (HestonParameter)pair.Key, pair => pair.Value);

    public static Dictionary<JumpParameter, double> OfJumps(IReadOnlyDictionary<int, double> byKind) =>
        byKind.Where(pair => pair.Key >= Count).ToDictionary(pair => (JumpParameter)(pair.Key - Count), pair => pair.Value);

    public static bool IsSigned(int kind) => kind is Rho or JumpMean;

    /// <summary>What a fit moves: the logarithm of a positive parameter, or a signed one itself.</summary>
    public static double Coordinate(int kind, double value) => IsSigned(kind) ? value : Math.Log(value);

    /// <summary>A parameter's derivative in its coordinate.</summary>
    public static double Scale(int kind, double value) => IsSigned(kind) ? 1 : value;

    public static double[] Of(HestonModel model) => Of(model, model.LaterPieces.Select(piece => piece.Start));

    /// <summary>The same for a model cut into pieces that start at other times.</summary>
    public static double[] Of(HestonModel model, IEnumerable<double> times) =>
        [
            model.V0,
            .. times
                .Prepend(0)
                .Select(model.PieceAt)
                .SelectMany(piece => (double[])[piece.Kappa, piece.Theta, piece.Sigma, piece.Rho]),
            .. model.Jumps is { } jumps ? [jumps.Rate, jumps.Mean, jumps.Volatility] : (double[])[],
        ];

    /// <summary>A model's parameters with another σ in each piece, and no leverage.</summary>
    public static HestonModel WithSigmas(HestonModel model, Func<double, double> change) =>
        Changed(model with { Leverage = null }, (value, kind, _) => kind == Sigma ? change(value) : value);

    /// <summary>A model with other parameters, each from its value, its kind and its entry.</summary>
    public static HestonModel Changed(HestonModel model, Func<double, int, int, double> change)
    {
        double[] values = Of(model);
        return ToModel(
            [.. values.Select((value, entry) => change(value, Kind(entry, values.Length), entry))],
            [.. model.LaterPieces.Select(piece => piece.Start)]
        ) with
        {
            Leverage = model.Leverage,
        };
    }

    /// <summary>The model of a vector, whose later pieces start at some times.</summary>
    public static HestonModel ToModel(double[] values, IReadOnlyList<double>? times = null) =>
        HestonModel.Of(
            values[0],
            [
                .. values[1..WithoutJumps(values.Length)]
                    .Chunk(PerPiece)
                    .Select((p, k) => new HestonPiece(k == 0 ? 0 : times![k - 1], p[0], p[1], p[2], p[3])),
            ]
        ) with
        {
            Jumps = values[WithoutJumps(values.Length)..] is [var rate, var mean, var volatility]
                ? new(rate, mean, volatility)
                : null,
        };

    public static int WithoutJumps(int length) => length % PerPiece == 0 ? length - JumpCount : length;
}
