using System.Numerics;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Reduction;

namespace HestonNative;

/// <summary>The dynamic mode decomposition of evenly spaced snapshots: u(t) ≈ Σ αⱼ φⱼ exp(ωⱼ (t − t₀)).</summary>
public sealed class Dmd
{
    // The amplitude fit holds modes³ numbers.
    private const int MostModes = 300;
    private const double GrowthSlack = 1e-9;

    private readonly DenseMatrix _basis;
    private readonly Complex[][] _modes;
    private readonly Complex[] _rates,
        _amplitudes;
    private readonly double _startTime;

    internal Dmd(DmdSubspace subspace, double timeStep, DmdOptions options)
    {
        (_basis, _startTime, Rank) = (subspace.Basis, options.StartTime, subspace.Rank);
        int count = Math.Min(options.Modes ?? Rank, Rank);
        if (count > MostModes)
        {
            throw new InvalidInputException("modes", $"the DMD would have {count} modes; ask for at most {MostModes}");
        }

        (Complex[] values, DenseMatrix vectors) = subspace.Algebra.Eigen(subspace.Operator.Corner(count, count));
        vectors = subspace.Algebra.Multiply(subspace.Triangle.Corner(count, count), vectors);
        _modes = [.. Enumerable.Range(0, count).Select(j => UnitMode(vectors, j, values[j].Imaginary))];
        _rates = Array.ConvertAll(values, value =>
            new Complex(Math.Log(Math.Max(value.Magnitude, 1e-300)), value.Phase) / timeStep
        );
        int fitted = options.Amplitudes == DmdAmplitudes.Optimal ? subspace.Coordinates.Columns : 1;
        _amplitudes = FitAmplitudes(subspace.Coordinates.Corner(count, fitted), values, subspace.Algebra);
        (Eigenvalues, SingularValues) = (values.AsReadOnly(), subspace.SingularValues.AsReadOnly());
        GrowingModes = values.Count(value => value.Magnitude > 1 + GrowthSlack);
        List<string> warnings = [.. SnapshotMatrix.RankWarning(options.Modes, Rank)];
        if (GrowingModes > 0)
        {
            warnings.Add(
                FormattableString.Invariant(
                    $"{GrowingModes} of {count} modes grow, the fastest by a factor {values.Max(value => value.Magnitude):0.0#######} per step"
                )
            );
        }

        Warnings = warnings.AsReadOnly();
    }

    /// <summary>The number of modes kept.</summary>
    public int Modes => _modes.Length;

    /// <summary>The number of singular values that the variant resolves.</summary>
    public int Rank { get; }

    /// <summary>The singular values of all snapshots but the last, descending.</summary>
    public IReadOnlyList<double> SingularValues { get; }

    /// <summary>λⱼ: each mode's factor per time step.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; }

    /// <summary>ωⱼ = log(λⱼ) / Δt: growth rate plus i times angular frequency.</summary>
    public IReadOnlyList<Complex> Rates => _rates.AsReadOnly();

    /// <summary>αⱼ, for modes of unit length.</summary>
    public IReadOnlyList<Complex> Amplitudes => _amplitudes.AsReadOnly();

    /// <summary>How many eigenvalues lie outside the unit circle by more than 1e-9.</summary>
    public int GrowingModes { get; }

    /// <summary>Says so if fewer modes were kept than asked for, or if modes grow.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Decomposes 2 to 10,000 snapshots of equal length, one time step apart, with up to 5e8 values in all.</summary>
    /// <exception cref="InvalidInputException">The snapshots are ragged, not finite or all zero, or the library is absent.</exception>
    public static Dmd Compute(IReadOnlyList<double[]> snapshots, double timeStep, DmdOptions? options = null)
    {
        options ??= new DmdOptions();
        Require.Positive("step", timeStep);
        var subspace = new DmdSubspace(
            SnapshotMatrix.From(snapshots, 2),
            options.Variant,
            options.Modes,
            Backends.Dense(options.Lapack)
        );
        return new Dmd(subspace, timeStep, options);
    }

    /// <summary>φⱼ, of unit length, counting from 0.</summary>
    public Complex[] Mode(int index)
    {
        Complex[] mode = _modes[(int)Require.Between("index", index, 0, Modes - 1)];
        return
        [
            .. Lift([.. mode.Select(z => z.Real)]).Zip(Lift([.. mode.Select(z => z.Imaginary)]), (x, y) => new Complex(x, y)),
        ];
    }

    /// <summary>The whole state at any time, within the snapshots or not.</summary>
    /// <exception cref="InvalidInputException">The time is not finite, or a mode has overflowed by then.</exception>
    public double[] StateAt(double time) => Lift(CoordinatesAt(time));

    /// <summary>The output weights·u(t), such as the price at one point, reduced so that it no longer depends on the full size.</summary>
    public DmdSignal Observe(ReadOnlySpan<double> weights)
    {
        SnapshotMatrix.RequireVector("weights", weights, _basis.Rows);
        var coefficients = new Complex[Modes];
        for (int i = 0; i < Modes; i++)
        {
            double along = System.Numerics.Tensors.TensorPrimitives.Dot(_basis.Column(i), weights);
            for (int j = 0; j < Modes; j++)
            {
                coefficients[j] += along * _modes[j][i] * _amplitudes[j];
            }
        }

        return new DmdSignal(coefficients, _rates, _startTime);
    }

    /// <summary>The state in the subspace's orthonormal basis.</summary>
    internal double[] CoordinatesAt(double time)
    {
        double[] coordinates = new double[Modes];
        for (int j = 0; j < Modes; j++)
        {
            Complex weight = _amplitudes[j] * Complex.Exp(_rates[j] * (time - _startTime));
            for (int i = 0; i < Modes; i++)
            {
                coordinates[i] += (weight * _modes[j][i]).Real;
            }
        }

        return double.IsFinite(coordinates.Sum()) ? coordinates : throw DmdSignal.Overflow(time);
    }

    private static Complex[] UnitMode(DenseMatrix vectors, int j, double imaginary)
    {
        Complex[] mode =
        [
            .. Enumerable
                .Range(0, vectors.Rows)
                .Select(i =>
                    imaginary switch
                    {
                        > 0 => new Complex(vectors[i, j], vectors[i, j + 1]),
                        < 0 => new Complex(vectors[i, j - 1], -vectors[i, j]),
                        _ => vectors[i, j],
                    }
                ),
        ];
        double length = Math.Sqrt(mode.Sum(z => z.Magnitude * z.Magnitude));
        return Array.ConvertAll(mode, z => length > 0 ? z / length : z);
    }

    private double[] Lift(double[] coordinates)
    {
        double[] state = new double[_basis.Rows];
        SmallKernels.Product(_basis.Values, coordinates, state);
        return state;
    }

    /// <summary>
    /// Minimises Σₖ |Σⱼ αⱼ φⱼ λⱼᵏ − cₖ|² by orthogonal factors, since the normal equations would square the condition number. The data
    /// are real, so a conjugate pair is fitted as the real and imaginary parts of one mode. The history is first compressed
    /// onto the span of the powers, which leaves modes² equations.
    /// </summary>
    private Complex[] FitAmplitudes(DenseMatrix history, Complex[] values, DenseAlgebra algebra)
    {
        int count = Modes,
            last = history.Columns - 1;

        // A growing mode is scaled by its last power, so that no column overflows or swamps the rest.
        Complex Power(int j, int k) =>
            values[j] == 0
                ? (k == 0 ? 1 : 0)
                : Complex.FromPolarCoordinates(
                    Math.Pow(values[j].Magnitude, values[j].Magnitude > 1 ? k - last : k),
                    k * values[j].Phase
                );
        var powers = new DenseMatrix(last + 1, count);
        for (int k = 0; k < powers.Values.Length; k++)
        {
            (int j, int step) = Math.DivRem(k, last + 1);
            powers.Values[k] = values[j].Imaginary < 0 ? Power(j - 1, step).Imaginary : Power(j, step).Real;
        }

        (DenseMatrix span, DenseMatrix compressed) = algebra.ThinQr(powers);
        var design = new DenseMatrix(count * compressed.Rows, count);
        for (int j = 0; j < count; j++)
        {
            int first = values[j].Imaginary < 0 ? j - 1 : j;
            for (int k = 0; k < design.Rows; k++)
            {
                (int step, int i) = Math.DivRem(k, count);
                Complex term =
                    _modes[first][i]
                    * new Complex(compressed[step, first], values[j].Imaginary == 0 ? 0 : compressed[step, first + 1]);
                design[k, j] = first == j ? term.Real : term.Imaginary;
            }
        }

        double[] fit = algebra.LeastSquares(design, algebra.Multiply(history, span).Values);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(j =>
                    Power(j, 0)
                    * values[j].Imaginary switch
                    {
                        > 0 => new Complex(fit[j], -fit[j + 1]) / 2,
                        < 0 => new Complex(fit[j - 1], fit[j]) / 2,
                        _ => fit[j],
                    }
                ),
        ];
    }
}
