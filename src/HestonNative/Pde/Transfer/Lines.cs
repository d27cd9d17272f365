using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The lines of constant variance along which a date is applied to a stage. On line j, x = origin + (y − anchor) × scale.</summary>
internal readonly ref struct Lines
{
    private readonly Stretch _stretch;

    /// <summary>
    /// Those of the basis's nodes. A sheared kink crosses the mesh too fast for them, so under a shear they are those of all the
    /// measure's points.
    /// </summary>
    public Lines(VarianceBasis basis)
    {
        (_stretch, HighestVariance) = (basis.Stretch, basis.Measure.Plan.High);
        Count = AreSheared ? basis.Points : basis.Size;
        Origins = AreSheared ? basis.PointOrigins : basis.NodeOrigins;
        Scales = AreSheared ? basis.PointScales : basis.NodeScales;
        RootWeights = AreSheared ? basis.PointRootWeights : basis.RootWeights;
    }

    public int Count { get; }

    public double HighestVariance { get; }

    /// <summary>The count with its padding.</summary>
    public int Stride => RootWeights.Length;

    /// <summary>The coefficients of the function 1.</summary>
    public ReadOnlySpan<double> RootWeights { get; }

    public bool AreSheared => _stretch.Shear != 0;

    private ReadOnlySpan<double> Origins { get; }

    private ReadOnlySpan<double> Scales { get; }

    public double X(int line, double y) =>
        Math.Clamp(Origins[line] + (y - _stretch.Anchor) * Scales[line], -StepCondition.LargestX, StepCondition.LargestX);

    public double Y(int line, double x) => _stretch.Anchor + (x - Origins[line]) / Scales[line];

    /// <summary>Whether x is at y = x on every line.</summary>
    public bool AgreeOn(double x) => !AreSheared && _stretch.Keeps(x);

    /// <summary>Bounds on the x of all lines between two y. The scales ascend.</summary>
    public (double Low, double High) Range(double from, double to) =>
        AreSheared
            ? (double.NegativeInfinity, double.PositiveInfinity)
            : (Math.Min(X(0, from), X(Count - 1, from)), Math.Max(X(0, to), X(Count - 1, to)));

    /// <summary>The positions, from 0 to 1, between which a line of a piece lies in one of a date's zones.</summary>
    public (double From, double To) Within(int line, in Piece piece, EventDate date, int zone) =>
        (
            zone == 0 ? 0 : piece.Position(Y(line, date.Borders[zone - 1])),
            zone == date.Borders.Length ? 1 : piece.Position(Y(line, date.Borders[zone]))
        );
}
