using HestonNative.Models;
using HestonNative.Numerics.Quadrature;
using static System.FormattableString;

namespace HestonNative;

/// <summary>One value of a <see cref="Leverage"/>.</summary>
public readonly record struct LeveragePoint
{
    /// <summary>Creates a point.</summary>
    /// <exception cref="InvalidInputException">The maturity or the spot is not positive, or the value is outside 0.001 to 100.</exception>
    public LeveragePoint(double maturity, double spot, double value) =>
        (Maturity, Spot, Value) = (
            Require.Time("maturity", Require.Positive("maturity", maturity)),
            Require.Positive("spot", spot),
            Require.Between("leverage", value, Leverage.Least, Leverage.Most)
        );

    /// <summary>The years from today up to which it holds, from the maturity before.</summary>
    public double Maturity { get; }

    /// <summary>The spot at which it holds.</summary>
    public double Spot { get; }

    /// <summary>L there.</summary>
    public double Value { get; }
}

/// <summary>
/// A factor L(t, S) on the spot's volatility: dS/S = (r − q) dt + L √v dW. It is constant in time between maturities, and the last
/// holds on. At each maturity log L is the cubic spline in log S through the points, level at its two ends and constant beyond.
/// </summary>
public sealed record Leverage
{
    internal const double Least = 1e-3,
        Most = 100;

    internal const int MostPoints = 200_000;

    private const int MostMaturities = 2000,
        MostSpots = 2000;

    private readonly ValueList<LeveragePoint> _points;
    private readonly double[] _maturities;
    private readonly LevelSpline[] _logarithms;
    private readonly int _hash;

    /// <summary>Creates a leverage from up to 200,000 points in any order, with up to 2,000 maturities and 2,000 spots for each.</summary>
    /// <exception cref="InvalidInputException">There is no point or too many, one repeats, or a spline leaves the range of L.</exception>
    public Leverage(IEnumerable<LeveragePoint> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        _points = new(points.Take(MostPoints + 1).OrderBy(point => point.Maturity).ThenBy(point => point.Spot));
        Require.Between("the number of leverage points", _points.Count, 1, MostPoints);
        IGrouping<double, LeveragePoint>[] slices = [.. _points.GroupBy(point => point.Maturity)];
        Require.Between("the number of leverage maturities", slices.Length, 1, MostMaturities);
        _maturities = Array.ConvertAll(slices, slice => Require.Positive("maturity", slice.Key));
        (_logarithms, _hash) = (Array.ConvertAll(slices, slice => SplineOf([.. slice])), _points.GetHashCode());
    }

    /// <summary>The points, by maturity and then by spot.</summary>
    public IReadOnlyList<LeveragePoint> Points => _points;

    /// <summary>The times at which it changes.</summary>
    internal IEnumerable<double> Knots => _maturities[..^1];

    /// <summary>L at a time in years and a spot.</summary>
    public double At(double time, double spot) => Math.Exp(LogarithmAt(time).At(Math.Log(spot)));

    /// <inheritdoc/>
    public bool Equals(Leverage? other) =>
        ReferenceEquals(this, other) || (other?._hash == _hash && _points.Equals(other._points));

    /// <inheritdoc/>
    public override int GetHashCode() => _hash;

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{_points.Count} points at {_maturities.Length} maturities");

    /// <summary>The same with all its spots times a factor.</summary>
    internal Leverage Scaled(double factor) =>
        new(_points.Select(point => new LeveragePoint(point.Maturity, factor * point.Spot, point.Value)));

    /// <summary>log L as a function of log S.</summary>
    internal LevelSpline LogarithmAt(double time) => _logarithms[SliceAt(time)];

    /// <summary>The place of the first of the points that hold at a time.</summary>
    internal int FirstPointAt(double time) => _logarithms.Take(SliceAt(time)).Sum(slice => slice.Knots.Length);

    private int SliceAt(double time) =>
        Math.Min(Array.BinarySearch(_maturities, time) is var found && found < 0 ? ~found : found, _maturities.Length - 1);

    /// <summary>Close points with unlike values make a spline swing far beyond them.</summary>
    private static LevelSpline SplineOf(LeveragePoint[] slice)
    {
        Require.Between("the number of spots at one leverage maturity", slice.Length, 1, MostSpots);
        double[] knots = Array.ConvertAll(slice, point => Math.Log(point.Spot));
        InvalidInputException Bad(int i, string fault) =>
            new("leverage", Invariant($"at maturity {slice[i].Maturity} and spot {slice[i].Spot}, the leverage {fault}"));
        for (int i = 1; i < knots.Length; i++)
        {
            _ = knots[i] - knots[i - 1] > 1e-12 ? 0 : throw Bad(i, "is given twice");
        }

        var spline = new LevelSpline(knots, Array.ConvertAll(slice, point => Math.Log(point.Value)));
        for (int i = 1; i < knots.Length; i++)
        {
            double middle = Math.Exp(spline.At((knots[i - 1] + knots[i]) / 2));
            _ = middle is > Least / 2 and < 2 * Most
                ? 0
                : throw Bad(i - 1, Invariant($"swings to {middle:G3} on its way to the next spot; space the spots more evenly"));
        }

        return spline;
    }
}
