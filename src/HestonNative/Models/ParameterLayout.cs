namespace HestonNative.Models;

/// <summary>A parameter in one piece, counted from 0. Today's variance and the jumps count with the first.</summary>
internal readonly record struct Slot(ModelParameter Parameter, int Piece = 0)
{
    public double In(HestonModel model) => Parameter.Get(model, Piece);
}

/// <summary>The numbers that make up a model with some pieces, and with jumps or without. It says what each entry of a vector is.</summary>
internal sealed class ParameterLayout
{
    private readonly Slot[] _slots;
    private readonly HestonModel _blank;

    /// <param name="times">When the later pieces start.</param>
    /// <param name="hasJumps">Whether the model has jumps.</param>
    public ParameterLayout(IReadOnlyList<double> times, bool hasJumps)
    {
        Times = times;
        HasJumps = hasJumps;
        _blank = new(0, 0, 0, 0, 0) { LaterPieces = [.. times.Select(time => new HestonPiece(time, 0, 0, 0, 0))] };
        _slots =
        [
            .. Parameter.OfHeston.Select(parameter => new Slot(parameter)),
            .. from piece in Enumerable.Range(1, times.Count) from own in Parameter.OfPiece select new Slot(own, piece),
            .. Parameter.OfJumps.Where(_ => hasJumps).Select(parameter => new Slot(parameter)),
        ];
    }

    /// <summary>Heston's five parameters.</summary>
    public static ParameterLayout Plain { get; } = new([], hasJumps: false);

    public IReadOnlyList<double> Times { get; }

    public bool HasJumps { get; }

    public IReadOnlyList<Slot> Slots => _slots;

    public int Count => _slots.Length;

    public static ParameterLayout Of(HestonModel model) =>
        new([.. model.LaterPieces.Select(piece => piece.Start)], model.Jumps is not null);

    /// <summary>−1 if the layout lacks the slot.</summary>
    public int IndexOf(Slot slot) => Array.IndexOf(_slots, slot);

    /// <summary>When a slot's piece starts.</summary>
    public double StartOf(Slot slot) => slot.Piece == 0 ? 0 : Times[slot.Piece - 1];

    /// <summary>The values of any model where this layout's pieces start.</summary>
    public double[] ValuesOf(HestonModel model) =>
        Array.ConvertAll(_slots, slot => slot.Parameter.Get(model, model.PieceIndexAt(StartOf(slot))));

    /// <exception cref="InvalidInputException">A value is out of range.</exception>
    public HestonModel Build(Func<Slot, double> value) =>
        _slots.Aggregate(_blank, (model, slot) => slot.Parameter.Set(model, slot.Piece, value(slot)));

    /// <summary>The model of a value for each slot.</summary>
    public HestonModel Build(double[] values) => Build(slot => values[IndexOf(slot)]);
}
