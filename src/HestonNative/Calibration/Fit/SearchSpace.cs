using HestonNative.Models;
using HestonNative.Numerics.Dense;

namespace HestonNative.Calibration;

/// <summary>
/// The coordinates that a fit moves, one for each free parameter. In a piece on Feller's boundary one parameter follows from the
/// others by σ² = 2κθ, which is linear in these coordinates.
/// </summary>
internal sealed class SearchSpace
{
    // The powers in κθ/σ². The first of these that is free follows from the others.
    private static readonly (ModelParameter Parameter, double Power)[] FellerPowers =
    [
        (Parameter.Sigma, -2),
        (Parameter.Kappa, 1),
        (Parameter.Theta, 1),
    ];

    private readonly HestonModel _held;
    private readonly Slot[] _tied = [];

    /// <param name="layout">The model's pieces and jumps.</param>
    /// <param name="held">The parameters that keep one value in every piece.</param>
    /// <param name="tiedPieces">The pieces that lie on Feller's boundary.</param>
    public SearchSpace(
        ParameterLayout layout,
        IReadOnlyDictionary<HestonParameter, double> held,
        IReadOnlyCollection<int> tiedPieces
    )
    {
        Layout = layout;
        _held = layout.Build(slot => held.GetValueOrDefault(slot.Parameter.Key));
        if (tiedPieces.Count > 0)
        {
            ModelParameter follower = Follower(held);
            _tied = [.. tiedPieces.Select(piece => new Slot(follower, piece))];
        }

        Free = [.. layout.Slots.Where(slot => !held.ContainsKey(slot.Parameter.Key)).Except(_tied)];
        Bounds =
        [
            .. from slot in Free
            let parameter = slot.Parameter
            select (parameter.ToCoordinate(parameter.FitRange.Least), parameter.ToCoordinate(parameter.FitRange.Most)),
        ];
    }

    public ParameterLayout Layout { get; }

    /// <summary>The parameter behind each coordinate.</summary>
    public IReadOnlyList<Slot> Free { get; }

    public (double Least, double Most)[] Bounds { get; }

    /// <summary>The nearest point within the bounds, of a model with any pieces.</summary>
    public double[] PointOf(HestonModel model)
    {
        double[] values = Layout.ValuesOf(model);
        double Coordinate(Slot slot) => slot.Parameter.ToCoordinate(values[Layout.IndexOf(slot)]);
        return [.. Free.Zip(Bounds, (slot, bounds) => Math.Clamp(Coordinate(slot), bounds.Least, bounds.Most))];
    }

    public HestonModel ModelAt(double[] point)
    {
        HestonModel model = _held;
        foreach ((Slot slot, double coordinate) in Free.Zip(point))
        {
            model = slot.Parameter.Set(model, slot.Piece, slot.Parameter.FromCoordinate(coordinate));
        }

        return _tied.Aggregate(model, OnFellersBoundary);
    }

    /// <summary>The derivatives of the parameters: a row for each coordinate, and a column for each slot of the layout.</summary>
    public DenseMatrix Jacobian(HestonModel model)
    {
        var jacobian = new DenseMatrix(Free.Count, Layout.Count);
        foreach ((int coordinate, Slot slot) in Free.Index())
        {
            jacobian[coordinate, Layout.IndexOf(slot)] = slot.Parameter.ByCoordinate(slot.In(model));
            foreach (Slot tied in _tied.Where(tied => tied.Piece == slot.Piece))
            {
                jacobian[coordinate, Layout.IndexOf(tied)] = -tied.In(model) * PowerOf(slot.Parameter) / PowerOf(tied.Parameter);
            }
        }

        return jacobian;
    }

    private static double PowerOf(ModelParameter parameter) => Array.Find(FellerPowers, one => one.Parameter == parameter).Power;

    private static ModelParameter Follower(IReadOnlyDictionary<HestonParameter, double> held)
    {
        bool isPossible = held.GetValueOrDefault(HestonParameter.Kappa, 1) * held.GetValueOrDefault(HestonParameter.Theta, 1) > 0;
        return Array.Find(FellerPowers, one => isPossible && !held.ContainsKey(one.Parameter.Key)).Parameter
            ?? throw new InvalidInputException("feller", "the fixed parameters break Feller's condition, 2 kappa theta ≥ sigma²");
    }

    /// <summary>The margin keeps the condition true after rounding.</summary>
    private static HestonModel OnFellersBoundary(HestonModel model, Slot tied)
    {
        (ModelParameter parameter, int piece) = tied;
        double ratioAtOne = parameter.Set(model, piece, 1).Piece(piece).Dynamics.FellerRatio * (1 - 1e-12);
        return parameter.Set(model, piece, Math.Min(Math.Pow(ratioAtOne, -1 / PowerOf(parameter)), parameter.Range.Most));
    }
}
