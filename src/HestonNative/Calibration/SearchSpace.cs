namespace HestonNative.Calibration;

/// <summary>
/// The coordinates that the optimiser moves: the logarithms of the free positive parameters, and ρ itself. On Feller's boundary
/// one parameter follows from the others by σ² = 2κθ, which is linear in these coordinates.
/// </summary>
internal sealed class SearchSpace
{
    private readonly double[] _held = new double[Parameters.Count];
    private readonly int _tied = -1;

    public SearchSpace(IReadOnlyDictionary<HestonParameter, double> held, bool onFellerBoundary)
    {
        foreach ((HestonParameter parameter, double value) in held)
        {
            _held[(int)Models.Require.Defined("fix", parameter)] = value;
        }

        // Building a model checks the held values.
        Parameters.ToModel(_held);
        List<int> free = [.. Enumerable.Range(0, Parameters.Count).Where(i => !held.ContainsKey((HestonParameter)i))];
        if (onFellerBoundary)
        {
            _tied = new[] { Parameters.Sigma, Parameters.Kappa, Parameters.Theta }.FirstOrDefault(free.Contains, -1);
            if (
                !free.Remove(_tied) || held.Any(pair => pair is { Key: HestonParameter.Kappa or HestonParameter.Theta, Value: 0 })
            )
            {
                throw new InvalidInputException(
                    "feller",
                    "the fixed parameters break Feller's condition, 2 kappa theta ≥ sigma²"
                );
            }
        }

        Free = free;
        Lower = [.. free.Select(i => Coordinate(i, Parameters.Lowest[i]))];
        Upper = [.. free.Select(i => Coordinate(i, Parameters.Highest[i]))];
    }

    /// <summary>The parameter behind each coordinate.</summary>
    public IReadOnlyList<int> Free { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The exponents in κθ/σ².</summary>
    private static ReadOnlySpan<double> FellerPowers => [0, 1, 1, -2, 0];

    /// <summary>The nearest point within the bounds.</summary>
    public double[] PointOf(HestonModel model) =>
        [
            .. Free.Select(
                (parameter, k) => Math.Clamp(Coordinate(parameter, Parameters.Of(model)[parameter]), Lower[k], Upper[k])
            ),
        ];

    public HestonModel ModelAt(ReadOnlySpan<double> point)
    {
        double[] p = [.. _held];
        for (int k = 0; k < point.Length; k++)
        {
            p[Free[k]] = Free[k] == Parameters.Rho ? point[k] : Math.Exp(point[k]);
        }

        if (_tied >= 0)
        {
            // The margin keeps the condition true after rounding. The caps are those of a valid model.
            p[_tied] = 1;
            double ratio =
                2 * p[Parameters.Kappa] * p[Parameters.Theta] / (p[Parameters.Sigma] * p[Parameters.Sigma]) * (1 - 1e-12);
            p[_tied] = Math.Min(Math.Pow(ratio, -1 / FellerPowers[_tied]), _tied == Parameters.Kappa ? 1000 : 20);
        }

        return Parameters.ToModel(p);
    }

    /// <summary>The derivative of every parameter in one coordinate.</summary>
    public double[] Direction(HestonModel model, int coordinate)
    {
        (double[] p, double[] direction, int parameter) = (Parameters.Of(model), new double[Parameters.Count], Free[coordinate]);
        direction[parameter] = parameter == Parameters.Rho ? 1 : p[parameter];
        if (_tied >= 0)
        {
            direction[_tied] = -p[_tied] * FellerPowers[parameter] / FellerPowers[_tied];
        }

        return direction;
    }

    private static double Coordinate(int parameter, double value) => parameter == Parameters.Rho ? value : Math.Log(value);
}
