using System.Numerics;
using System.Numerics.Tensors;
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
    private const double GrowthSlack = 1e-9,
        LeastReported = 0.01;

    /// <summary>A state that grows by less than this factor, when its time is doubled, gets no warning.</summary>
    internal const double HarmlessGrowth = 1.5;

    private readonly DenseMatrix _basis;
    private readonly Complex[][] _modes;
    private readonly Complex[] _rates,
        _amplitudes;
    private readonly double _startTime;

    /// <summary>The residual is measured only if the snapshots are given. They are needed if the subspace is that of their delays.</summary>
    internal Dmd(DmdSubspace subspace, double timeStep, DmdOptions options, DenseMatrix? snapshots = null)
    {
        (_basis, _startTime, Rank) = (subspace.Basis, options.StartTime, subspace.Rank);
        int count = Math.Min(options.Modes ?? Rank, Rank);
        if (count > MostModes)
        {
            throw new InvalidInputException("modes", $"the DMD would have {count} modes; ask for at most {MostModes}");
        }

        (Complex[] values, DenseMatrix vectors) = subspace.Spectrum(count, options.Stable);
        _modes = [.. Enumerable.Range(0, count).Select(j => UnitMode(vectors, j, values[j].Imaginary))];
        _rates = Array.ConvertAll(values, value =>
            new Complex(Math.Log(Math.Max(value.Magnitude, 1e-300)), value.Phase) / timeStep
        );
        bool fitsAll = options.Amplitudes == DmdAmplitudes.Optimal || options.Variant == DmdVariant.Optimised;
        int fitted = fitsAll ? subspace.Coordinates.Columns : 1;
        _amplitudes = AmplitudeFit.Solve(subspace.Coordinates.Corner(count, fitted), _modes, values, subspace.Algebra);
        (Eigenvalues, SingularValues) = (values.AsReadOnly(), subspace.SingularValues.AsReadOnly());
        GrowingModes = values.Count(value => value.Magnitude > 1 + GrowthSlack);
        if (snapshots?.Rows < _basis.Rows)
        {
            _basis = _basis.Corner(snapshots.Rows, count);
            RestoreUnitModes();
        }

        Residual = snapshots is null ? 0 : Misfit(snapshots, timeStep);
        Warnings = [.. SnapshotMatrix.RankWarning(options.Modes, Rank), .. Doubts(subspace.Coordinates.Columns * timeStep)];
    }

    /// <summary>The number of modes kept.</summary>
    public int Modes => _modes.Length;

    /// <summary>The number of singular values that the variant resolves.</summary>
    public int Rank { get; }

    /// <summary>
    /// The singular values, descending. Tu's and Chen's variants leave out the last snapshot, and the optimised one may
    /// leave out those that are rounding error.
    /// </summary>
    public IReadOnlyList<double> SingularValues { get; }

    /// <summary>λⱼ: each mode's factor per time step.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; }

    /// <summary>ωⱼ = log(λⱼ) / Δt: growth rate plus i times angular frequency.</summary>
    public IReadOnlyList<Complex> Rates => _rates.AsReadOnly();

    /// <summary>αⱼ, for modes of unit length.</summary>
    public IReadOnlyList<Complex> Amplitudes => _amplitudes.AsReadOnly();

    /// <summary>How many eigenvalues lie outside the unit circle by more than 1e-9.</summary>
    public int GrowingModes { get; }

    /// <summary>How far it is from its own snapshots, as a share of their Frobenius norm.</summary>
    public double Residual { get; }

    /// <summary>
    /// Says so if fewer modes were kept than asked for, if modes grow enough to spoil a forecast, or if it misses its own
    /// snapshots.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    internal double StartTime => _startTime;

    /// <summary>Decomposes 2 to 10,000 snapshots of equal length, one time step apart, with up to 5e8 values in all.</summary>
    /// <exception cref="InvalidInputException">The snapshots are ragged, not finite or all zero, or the library is absent.</exception>
    public static Dmd Compute(IReadOnlyList<double[]> snapshots, double timeStep, DmdOptions? options = null)
    {
        options ??= new DmdOptions();
        Require.Positive("step", timeStep);
        DenseMatrix states = SnapshotMatrix.From(snapshots, 2);
        DmdSubspace subspace = DmdSubspace.Of(
            SnapshotMatrix.WithDelays(states, options.Delays),
            options.Variant,
            options.Modes,
            Backends.Dense(options.Lapack)
        );
        return new Dmd(subspace, timeStep, options, states);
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
    public double[] StateAt(double time) =>
        CoordinatesAt(time) is var coordinates && double.IsFinite(coordinates.Sum())
            ? Lift(coordinates)
            : throw DmdSignal.Overflow(time);

    /// <summary>The output weights·u(t), such as the price at one point, reduced so that it no longer depends on the full size.</summary>
    public DmdSignal Observe(ReadOnlySpan<double> weights)
    {
        SnapshotMatrix.RequireVector("weights", weights, _basis.Rows);
        var coefficients = new Complex[Modes];
        for (int i = 0; i < Modes; i++)
        {
            double along = TensorPrimitives.Dot(_basis.Column(i), weights);
            for (int j = 0; j < Modes; j++)
            {
                coefficients[j] += along * _modes[j][i] * _amplitudes[j];
            }
        }

        return new DmdSignal(coefficients, _rates, _startTime);
    }

    /// <summary>The state in the subspace's basis. It is not finite once a mode has overflowed.</summary>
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

        return coordinates;
    }

    /// <summary>The state's size at twice a time over its size at that time, if any mode grows, and otherwise 1.</summary>
    internal double GrowthAfter(double time, double origin = 0)
    {
        double Size(double at) => TensorPrimitives.Norm<double>(CoordinatesAt(origin + at));
        return GrowingModes == 0 ? 1 : double.MinNumber(Size(2 * time) / Size(time), double.MaxValue);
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

    /// <summary>With delays, only the first part of each mode belongs to the state.</summary>
    private void RestoreUnitModes()
    {
        for (int j = 0; j < Modes; j++)
        {
            double length = Math.Sqrt(Mode(j).Sum(z => z.Magnitude * z.Magnitude));
            (_modes[j], _amplitudes[j]) = (
                Array.ConvertAll(_modes[j], z => length > 0 ? z / length : z),
                _amplitudes[j] * length
            );
        }
    }

    private double Misfit(DenseMatrix snapshots, double timeStep)
    {
        double squares = Enumerable
            .Range(0, snapshots.Columns)
            .Sum(k =>
                Math.Pow(TensorPrimitives.Distance(Lift(CoordinatesAt(_startTime + k * timeStep)), snapshots.Column(k)), 2)
            );
        return double.MinNumber(Math.Sqrt(squares) / TensorPrimitives.Norm(snapshots.Values), double.MaxValue);
    }

    private IEnumerable<string> Doubts(double span)
    {
        if (GrowthAfter(span, _startTime) is > HarmlessGrowth and var growth)
        {
            double fastest = Eigenvalues.Max(value => value.Magnitude);
            Phrase modes = $"{GrowingModes} of {Modes} modes grow, the fastest by {fastest - 1:G3} of itself a step";
            yield return FormattableString.Invariant($"{modes}; over the snapshots' span again, the state grows {growth:G3} times");
        }

        // A cut explains a residual near its own. Beyond that, the snapshots do not follow from one another by a linear map.
        bool isUnexplained = Residual > Math.Max(LeastReported, 3 * SnapshotMatrix.ShareLeftOut(SingularValues, Modes));
        if (isUnexplained || Residual > SnapshotMatrix.LargeResidual)
        {
            yield return SnapshotMatrix.ResidualWarning("DMD", Residual)
                + (
                    isUnexplained
                        ? "; time delays help where the state holds too little, as for a standing wave"
                        : "; keep more modes"
                );
        }
    }

    internal double[] Lift(double[] coordinates)
    {
        double[] state = new double[_basis.Rows];
        SmallKernels.Product(_basis.Values, coordinates, state);
        return state;
    }
}
