using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Reduction;

/// <summary>
/// Optimised DMD (Askham and Kutz, 2018): the eigenvalues whose powers Φ fit all the snapshots Y best, as Y ≈ Φ B. Variable
/// projection eliminates B, and the Jacobian is Kaufman's. The data are real, so a real eigenvalue has the coordinate log|λ|, and
/// a conjugate pair has that and its phase.
/// </summary>
internal sealed class ExponentialFit : LevenbergMarquardt<ExponentialFit.Trial>
{
    private const int MostSteps = 150;

    // Both keep a pair from becoming real, and a mode from vanishing within a step.
    private const double LeastPhase = 1e-7,
        LeastLogarithm = -30;

    // A misfit within the modes adds little once it is this share of what lies outside them.
    private const double NegligibleShare = 0.2;

    private readonly DenseMatrix _history;
    private readonly Complex[] _guess;
    private readonly DenseAlgebra _algebra;

    // The search runs in coordinates times these, so that the curvature starts with an even diagonal.
    private readonly double[] _scales;

    private ExponentialFit(DenseMatrix coordinates, Complex[] guess, DenseAlgebra algebra)
    {
        _history = coordinates.Transposed();
        _guess = guess;
        _algebra = algebra;
        _scales = [.. guess.Select(_ => 1.0)];
    }

    private int Count => _guess.Length;

    /// <summary>The eigenvalues and their vectors, laid out as <see cref="DenseAlgebra.Eigen"/> gives them.</summary>
    /// <param name="coordinates">A column for each snapshot, and a row for each mode.</param>
    /// <param name="guess">The eigenvalues to start from.</param>
    /// <param name="outside">The norm of what the coordinates leave out of the snapshots.</param>
    /// <param name="isStable">Whether no mode may grow.</param>
    /// <param name="algebra">The dense library.</param>
    public static (Complex[] Values, DenseMatrix Vectors) Solve(
        DenseMatrix coordinates,
        Complex[] guess,
        double outside,
        bool isStable,
        DenseAlgebra algebra
    ) => new ExponentialFit(coordinates, guess, algebra).Run(outside, isStable);

    protected override Trial Evaluate(double[] point, Trial from) => Evaluate(point);

    /// <summary>With D the part of k Φ outside Φ's span, a coordinate moves the misfit by D times one or two rows of B.</summary>
    protected override NormalEquations Linearise(Trial at)
    {
        DenseMatrix slopes = at.Powers.Copy();
        for (int k = 0; k < slopes.Values.Length; k++)
        {
            slopes.Values[k] *= k % slopes.Rows;
        }

        DenseMatrix inside = _algebra.Multiply(at.Span, _algebra.Multiply(at.Span, slopes, transposeA: true));
        TensorPrimitives.Subtract(slopes.Values, inside.Values, slopes.Values);
        DenseMatrix ofSlopes = _algebra.Multiply(slopes, slopes, transposeA: true),
            ofWeights = _algebra.Multiply(at.Weights, at.Weights, transposeB: true),
            pull = _algebra.Multiply(_algebra.Multiply(slopes, at.Misfit, transposeA: true), at.Weights, transposeB: true);
        (int Slope, int Weight, double Factor)[][] parts = [.. Enumerable.Range(0, Count).Select(PartsOf)];
        var normal = new NormalEquations(new(Count, Count), new double[Count]);
        for (int j = 0; j < Count; j++)
        {
            foreach ((int slope, int weight, double factor) in parts[j])
            {
                normal.Slope[j] += factor * pull[slope, weight];
                for (int i = 0; i <= j; i++)
                {
                    foreach ((int otherSlope, int otherWeight, double other) in parts[i])
                    {
                        normal.Curvature[i, j] += factor * other * ofSlopes[slope, otherSlope] * ofWeights[weight, otherWeight];
                    }
                }
            }
        }

        return normal;
    }

    /// <summary>Neighbouring exponentials are nearly alike, so the damping must be able to fall to the rounding error.</summary>
    protected override double DampingUnit(NormalEquations normal) => 1e-3 * base.DampingUnit(normal);

    /// <summary>λᵏ, or its imaginary part. A growing mode is scaled by its last power, so that it cannot overflow.</summary>
    private static void WritePowers(Complex value, bool isImaginary, Span<double> column)
    {
        Complex power = Math.Pow(Math.Max(value.Magnitude, 1), 1 - column.Length);
        for (int k = 0; k < column.Length; k++)
        {
            column[k] = isImaginary ? power.Imaginary : power.Real;

            // Subnormal numbers are slow.
            power = value.Magnitude < 1 && Math.Abs(power.Real) + Math.Abs(power.Imaginary) < 1e-100 ? 0 : power * value;
        }
    }

    /// <summary>Overwrites some columns with R⁻¹ times them. A power that depends on those before it gets no weight.</summary>
    private static void SubstituteBack(DenseMatrix triangle, DenseMatrix columns)
    {
        for (int j = triangle.Columns - 1; j >= 0; j--)
        {
            bool isDependent = Math.Abs(triangle[j, j]) <= 1e-15 * TensorPrimitives.Norm<double>(triangle.Column(j));
            for (int c = 0; c < columns.Columns; c++)
            {
                Span<double> column = columns.Column(c);
                column[j] = isDependent ? 0 : column[j] / triangle[j, j];
                SmallKernels.Combine(1, column, -column[j], triangle.Column(j), column[..j]);
            }
        }
    }

    private (Complex[] Values, DenseMatrix Vectors) Run(double outside, bool isStable)
    {
        // No power may span more than the doubles do.
        double fastestGrowth = isStable ? 0 : 200.0 / _history.Rows;
        (double Least, double Most) Bounds(int j) =>
            IsSecond(j) ? (LeastPhase, Math.PI - LeastPhase) : (LeastLogarithm, fastestGrowth);
        double Coordinate(Complex value, int j) =>
            Math.Clamp(IsSecond(j) ? -value.Phase : Math.Log(value.Magnitude), Bounds(j).Least, Bounds(j).Most);

        Trial start = Evaluate([.. _guess.Select(Coordinate)]);
        DenseMatrix curvature = Linearise(start).Curvature;
        for (int j = 0; j < Count; j++)
        {
            _scales[j] = Math.Clamp(double.MaxNumber(Math.Sqrt(curvature[j, j] / start.Cost), 0), 1e-3, 1e15);
        }

        var limits = new SearchLimits(MostSteps, Damping: 1)
        {
            Bounds = [.. _scales.Select((scale, j) => (scale * Bounds(j).Least, scale * Bounds(j).Most))],
            LeastCost = Math.Pow(NegligibleShare * outside + 1e-14 * TensorPrimitives.Norm<double>(_history.Values), 2),
            LeastGain = 1e-4,
        };
        start = start with { Point = [.. start.Point.Zip(_scales, (at, scale) => at * scale)] };
        Trial best = Minimise(start, limits, default).Best;

        // c B₁ + s B₂ is the real part of (B₁ − i B₂) λᵏ.
        return (
            [.. Enumerable.Range(0, Count).Select(j => ValueAt(best.Point, j))],
            best.Weights.Transposed().ScaleColumns(j => IsSecond(j) ? -1 : 1)
        );
    }

    private Trial Evaluate(double[] point)
    {
        var powers = new DenseMatrix(_history.Rows, Count);
        for (int j = 0; j < Count; j++)
        {
            WritePowers(ValueAt(point, IsSecond(j) ? j - 1 : j), IsSecond(j), powers.Column(j));
        }

        (DenseMatrix span, DenseMatrix triangle) = _algebra.ThinQr(powers);
        DenseMatrix weights = _algebra.Multiply(span, _history, transposeA: true);
        SubstituteBack(triangle, weights);
        DenseMatrix misfit = _algebra.Multiply(powers, weights);
        TensorPrimitives.Subtract(misfit.Values, _history.Values, misfit.Values);
        return new(point, TensorPrimitives.SumOfSquares<double>(misfit.Values), powers, span, weights, misfit);
    }

    private bool IsSecond(int j) => _guess[j].Imaginary < 0;

    private Complex ValueAt(double[] point, int j)
    {
        if (IsSecond(j))
        {
            return Complex.Conjugate(ValueAt(point, j - 1));
        }

        double magnitude = Math.Exp(point[j] / _scales[j]);
        return _guess[j].Imaginary > 0
            ? Complex.FromPolarCoordinates(magnitude, point[j + 1] / _scales[j + 1])
            : Math.CopySign(magnitude, _guess[j].Real);
    }

    /// <summary>The products of a column of D and a row of B that make up the misfit's derivative in a coordinate.</summary>
    private (int Slope, int Weight, double Factor)[] PartsOf(int j)
    {
        double unit = 1 / _scales[j];
        return _guess[j].Imaginary switch
        {
            > 0 => [(j, j, unit), (j + 1, j + 1, unit)],
            < 0 => [(j, j - 1, -unit), (j - 1, j, unit)],
            _ => [(j, j, unit)],
        };
    }

    /// <summary>Φ at a point, an orthonormal basis of its span, the best B, and Φ B − Y.</summary>
    internal sealed record Trial(
        double[] Point,
        double Cost,
        DenseMatrix Powers,
        DenseMatrix Span,
        DenseMatrix Weights,
        DenseMatrix Misfit
    ) : ITrial;
}
