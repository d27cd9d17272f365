namespace HestonNative.Calibration;

/// <summary>
/// The coordinates that the optimiser moves: the logarithms of the free positive parameters, and the signed ones themselves. In a piece on Feller's
/// boundary one parameter follows from the others by σ² = 2κθ, which is linear in these coordinates.
/// </summary>
internal sealed class SearchSpace
{
    private readonly IReadOnlyList<double> _times;
    private readonly IReadOnlyCollection<int> _tiedPieces;
    private readonly double[] _held;
    private readonly int _tiedKind,
        _length;

    /// <param name="held">The kinds that keep one value in every piece.</param>
    /// <param name="times">When the later pieces start.</param>
    /// <param name="tiedPieces">The pieces that lie on Feller's boundary.</param>
    /// <param name="hasJumps">Whether jumps are fitted too.</param>
    public SearchSpace(
        IReadOnlyDictionary<int, double> held,
        IReadOnlyList<double> times,
        IReadOnlyCollection<int> tiedPieces,
        bool hasJumps
    )
    {
        (_times, _tiedPieces, _length) = (times, [.. tiedPieces], Parameters.Length(times.Count, hasJumps));
        bool IsFree(int entry) => !held.ContainsKey(Kind(entry));
        int[] entries = [.. Enumerable.Range(0, _length)];
        _held = Array.ConvertAll(entries, entry => held.GetValueOrDefault(Kind(entry)));

        // Building a model checks the held values.
        Parameters.ToModel(_held, times);
        _tiedKind = Array.Find([Parameters.Sigma, Parameters.Kappa, Parameters.Theta], IsFree);
        if (
            tiedPieces.Count > 0
            && (_tiedKind == 0 || held.Any(pair => pair is { Key: Parameters.Kappa or Parameters.Theta, Value: 0 }))
        )
        {
            throw new InvalidInputException("feller", "the fixed parameters break Feller's condition, 2 kappa theta ≥ sigma²");
        }

        Free = Array.FindAll(entries, entry => IsFree(entry) && entry != TiedTo(entry));
        Lower = [.. Free.Select(entry => Parameters.Coordinate(Kind(entry), Parameters.Lowest[Kind(entry)]))];
        Upper = [.. Free.Select(entry => Parameters.Coordinate(Kind(entry), Parameters.Highest[Kind(entry)]))];
    }

    /// <summary>The entry of the parameters' vector behind each coordinate.</summary>
    public IReadOnlyList<int> Free { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The exponents in κθ/σ².</summary>
    private static ReadOnlySpan<double> FellerPowers => [0, 1, 1, -2, 0];

    /// <summary>The nearest point within the bounds, of a model with any pieces.</summary>
    public double[] PointOf(HestonModel model)
    {
        double[] values = Parameters.Of(model, _times);
        return [.. Free.Select((entry, k) => Math.Clamp(Parameters.Coordinate(Kind(entry), values[entry]), Lower[k], Upper[k]))];
    }

    public HestonModel ModelAt(ReadOnlySpan<double> point)
    {
        double[] values = [.. _held];
        for (int k = 0; k < point.Length; k++)
        {
            values[Free[k]] = Parameters.IsSigned(Kind(Free[k])) ? point[k] : Math.Exp(point[k]);
        }

        foreach (int piece in _tiedPieces)
        {
            // The margin keeps the condition true after rounding. The caps are those of a valid model.
            Span<double> p = values.AsSpan(Parameters.PerPiece * piece);
            p[_tiedKind] = 1;
            double ratio =
                2 * p[Parameters.Kappa] * p[Parameters.Theta] / (p[Parameters.Sigma] * p[Parameters.Sigma]) * (1 - 1e-12);
            p[_tiedKind] = Math.Min(Math.Pow(ratio, -1 / FellerPowers[_tiedKind]), _tiedKind == Parameters.Kappa ? 1000 : 20);
        }

        return Parameters.ToModel(values, _times);
    }

    /// <summary>The derivative of every parameter in one coordinate.</summary>
    public double[] Direction(HestonModel model, int coordinate)
    {
        (double[] values, int entry) = (Parameters.Of(model), Free[coordinate]);
        double[] direction = new double[values.Length];
        direction[entry] = Parameters.Scale(Kind(entry), values[entry]);
        if (TiedTo(entry) is { } tied)
        {
            direction[tied] = -values[tied] * FellerPowers[Kind(entry)] / FellerPowers[_tiedKind];
        }

        return direction;
    }

    /// <summary>The entry of the same piece that follows from the others, if one does.</summary>
    private int? TiedTo(int entry) =>
        Kind(entry) < Parameters.Count && Parameters.PieceOf(entry, _length) is var piece && _tiedPieces.Contains(piece)
            ? Parameters.PerPiece * piece + _tiedKind
            : null;

    private int Kind(int entry) => Parameters.Kind(entry, _length);
}
