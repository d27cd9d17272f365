using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Reduction;
using HestonNative.TimeStepping;

namespace HestonNative;

/// <summary>The proper orthogonal decomposition of a set of snapshots: the M-orthonormal modes U that capture most of them.</summary>
public sealed class Pod
{
    /// <summary>Singular values below this fraction of the largest are rounding error.</summary>
    internal const double RankFraction = 1e-14;

    private readonly DenseAlgebra _algebra;
    private readonly LinearMap? _mass;
    private readonly double[] _mean;

    /// <summary>If a range is given, the snapshots are coordinates in its orthonormal columns. Centring changes them.</summary>
    internal Pod(DenseMatrix snapshots, PodOptions options, DenseAlgebra algebra, DenseMatrix? range = null)
    {
        // With S = Q R and QᵀMQ = E Λ Eᵀ, the SVD of Λ^½ Eᵀ R gives the modes without squaring S's condition number.
        (_algebra, _mass) = (algebra, options.Mass);
        _mean = options.Center ? TakeOutMean(snapshots) : new double[(range ?? snapshots).Rows];
        (DenseMatrix q, DenseMatrix r) = algebra.ThinQr(snapshots);
        DenseMatrix? back = null;
        if (_mass is not null)
        {
            (double[] weights, DenseMatrix axes) = Diagonalise(algebra.Multiply(q, Apply("mass", _mass, q), transposeA: true));
            r = algebra.Multiply(axes.Copy().ScaleColumns(j => Math.Sqrt(weights[j])), r, transposeA: true);
            back = axes.ScaleColumns(j => 1 / Math.Sqrt(weights[j]));
        }

        (DenseMatrix u, double[] values, _) = algebra.ThinSvd(r);
        (SingularValues, Rank) = (values.AsReadOnly(), SnapshotMatrix.Rank(values, RankFraction));
        u = u.Slice(0, Math.Min(Math.Min(options.Modes ?? Rank, Rank), ModesForEnergy(values, options.EnergyTolerance ?? 0)));
        Basis = algebra.Multiply(q, back is null ? u : algebra.Multiply(back, u));
        Basis = range is null ? Basis : algebra.Multiply(range, Basis);
        Residual = SnapshotMatrix.ShareLeftOut(values, Modes);
        Warnings =
        [
            .. SnapshotMatrix.RankWarning(Modes == Rank ? options.Modes : null, Rank),
            .. Residual > SnapshotMatrix.LargeResidual
                ? [$"{SnapshotMatrix.ResidualWarning("POD", Residual)}; keep more modes"]
                : Array.Empty<string>(),
        ];
    }

    /// <summary>The number of modes kept.</summary>
    public int Modes => Basis.Columns;

    /// <summary>The number of singular values above 1e-14 of the largest.</summary>
    public int Rank { get; }

    /// <summary>All singular values in the M norm, descending.</summary>
    public IReadOnlyList<double> SingularValues { get; }

    /// <summary>The mean of the snapshots if they were centred, and otherwise zeros.</summary>
    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>The share of the snapshots' norm that the modes leave out, after any centring.</summary>
    public double Residual { get; }

    /// <summary>Says so if fewer modes were kept than asked for, or if the residual is over a half.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal DenseMatrix Basis { get; }

    /// <summary>Decomposes up to 10,000 snapshots of equal length, with up to 5e8 values in all.</summary>
    /// <exception cref="InvalidInputException">The snapshots are ragged, not finite or all zero, or the library is absent.</exception>
    public static Pod Compute(IReadOnlyList<double[]> snapshots, PodOptions? options = null)
    {
        options ??= new PodOptions();
        return new Pod(SnapshotMatrix.From(snapshots, 1), options, Backends.Dense(options.Lapack));
    }

    /// <summary>
    /// The leading modes of many snapshots. They are sought within the range of a random sketch, sharpened by one power iteration
    /// (Halko, Martinsson and Tropp, 2011), which costs a few products instead of a large SVD.
    /// </summary>
    internal static Pod Leading(DenseMatrix snapshots, PodOptions options, DenseAlgebra algebra)
    {
        int modes = options.Modes ?? snapshots.Columns;
        (var random, int width) = (new Random(1), Math.Min(modes + modes / 2, snapshots.Columns));
        var mixture = new DenseMatrix(snapshots.Columns, width, random.GetItems([-1.0, 1.0], snapshots.Columns * width));
        DenseMatrix Range(DenseMatrix of) => algebra.ThinQr(algebra.Multiply(snapshots, of)).Q;
        DenseMatrix range = Range(algebra.Multiply(snapshots, Range(mixture), transposeA: true));
        DenseMatrix within = algebra.ThinQr(algebra.Multiply(snapshots, range, transposeA: true)).R.Transposed();
        return new Pod(within, options, algebra, range);
    }

    /// <summary>
    /// The POD within the range of a narrow random sketch, if that holds the snapshots but for rounding, as it does a diffusion's.
    /// It takes a fraction of the time, and lacks only singular values that are rounding error. Otherwise it is null.
    /// </summary>
    internal static Pod? OfLowRank(DenseMatrix snapshots, PodOptions options, DenseAlgebra algebra)
    {
        const int Width = 32,
            Spare = 4;
        if (Math.Min(snapshots.Rows, snapshots.Columns) < 2 * Width)
        {
            return null;
        }

        var random = new Random(1);
        double[] mixture = [.. Enumerable.Range(0, snapshots.Columns * Width).Select(_ => random.NextDouble() - 0.5)];
        DenseMatrix range = algebra.ThinQr(algebra.Multiply(snapshots, new(snapshots.Columns, Width, mixture))).Q;
        var pod = new Pod(algebra.Multiply(range, snapshots, transposeA: true), options, algebra, range);
        return pod.Rank <= Width - Spare ? pod : null;
    }

    /// <summary>A mode, counting from 0.</summary>
    public ReadOnlySpan<double> Mode(int index) => Basis.Column((int)Require.Between("index", index, 0, Modes - 1));

    /// <summary>UᵀM (u − mean): the coordinates of the state's M-orthogonal projection.</summary>
    public double[] Project(ReadOnlySpan<double> state)
    {
        SnapshotMatrix.RequireVector("state", state, Basis.Rows);
        var rest = new DenseMatrix(state.Length, 1);
        TensorPrimitives.Subtract(state, _mean, rest.Values);
        return ProjectLoad(Weighted(rest).Values);
    }

    /// <summary>Uᵀl: a load in reduced form, or the weights that read the output l·u off the coordinates.</summary>
    public double[] ProjectLoad(ReadOnlySpan<double> load)
    {
        SnapshotMatrix.RequireVector("load", load, Basis.Rows);
        double[] reduced = new double[Modes];
        for (int i = 0; i < Modes; i++)
        {
            reduced[i] = TensorPrimitives.Dot(Basis.Column(i), load);
        }

        return reduced;
    }

    /// <summary>mean + U a: the state that has these coordinates.</summary>
    public double[] Lift(ReadOnlySpan<double> coordinates)
    {
        SnapshotMatrix.RequireVector("coordinates", coordinates, Modes);
        double[] state = [.. _mean];
        SmallKernels.AddProduct(Basis.Values, coordinates, state);
        return state;
    }

    /// <summary>The Galerkin projection of M u′ + A u = l, to be stepped by backward Euler.</summary>
    /// <param name="stiffness">The matrix A.</param>
    /// <param name="timeStep">Δt.</param>
    public GalerkinModel Galerkin(LinearMap stiffness, double timeStep)
    {
        ArgumentNullException.ThrowIfNull(stiffness);
        double[] ofMean = ProjectLoad(Apply("stiffness", stiffness, new(_mean.Length, 1, _mean)).Values);
        return new GalerkinModel(Reduce(stiffness), Require.Positive("step", timeStep), Sdirk.Euler, ofMean);
    }

    /// <summary>The mass matrix times some vectors.</summary>
    internal DenseMatrix Weighted(DenseMatrix vectors) => _mass is null ? vectors : Apply("mass", _mass, vectors);

    /// <summary>UᵀA U. Its leading corners are the projections onto fewer modes.</summary>
    internal DenseMatrix Reduce(LinearMap stiffness) =>
        _algebra.Multiply(Basis, Apply("stiffness", stiffness, Basis), transposeA: true);

    /// <summary>The fewest modes that leave out at most tolerance² of the energy. Summing the tail avoids cancellation.</summary>
    internal static int ModesForEnergy(IReadOnlyList<double> values, double tolerance)
    {
        double allowed = tolerance * tolerance * values.Sum(value => value * value),
            left = 0;
        int count = values.Count;
        while (count > 1 && (left += values[count - 1] * values[count - 1]) <= allowed)
        {
            count--;
        }

        return count;
    }

    /// <summary>A map applied to each column.</summary>
    internal static DenseMatrix Apply(string name, LinearMap map, DenseMatrix vectors)
    {
        var images = new DenseMatrix(vectors.Rows, vectors.Columns);
        for (int j = 0; j < vectors.Columns; j++)
        {
            map(vectors.Column(j), images.Column(j));
        }

        SnapshotMatrix.RequireVector($"the product with the {name} matrix", images.Values, images.Values.Length);
        return images;
    }

    private static double[] TakeOutMean(DenseMatrix snapshots)
    {
        double[] mean = new double[snapshots.Rows];
        double size = TensorPrimitives.Norm(snapshots.Values);
        for (int j = 0; j < snapshots.Columns; j++)
        {
            SmallKernels.Combine(1, mean, 1.0 / snapshots.Columns, snapshots.Column(j), mean);
        }

        for (int j = 0; j < snapshots.Columns; j++)
        {
            TensorPrimitives.Subtract(snapshots.Column(j), mean, snapshots.Column(j));
        }

        return TensorPrimitives.Norm(snapshots.Values) > RankFraction * size
            ? mean
            : throw new InvalidInputException("center", "the snapshots are all equal, so centring leaves nothing of them");
    }

    /// <summary>The eigenvalues and eigenvectors of the mass matrix within the snapshots' range.</summary>
    private (double[] Weights, DenseMatrix Axes) Diagonalise(DenseMatrix mass) =>
        TensorPrimitives.Distance<double>(mass.Values, mass.Transposed().Values) > 1e-6 * TensorPrimitives.Norm(mass.Values)
            ? throw new InvalidInputException("mass", "the mass matrix is not symmetric")
        : _algebra.SymmetricEigen(mass) is ([> 0, ..], _) and var found ? found
        : throw new InvalidInputException("mass", "the mass matrix is not positive definite");
}
