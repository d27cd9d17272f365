using HestonNative.Discretization;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.TimeStepping;

namespace HestonNative.Pricing.Rom;

/// <summary>Solves sample problems on a region's mesh, takes the POD of their snapshots, and projects the affine operators onto it.</summary>
internal sealed class RegionTrainer
{
    private const int SnapshotsPerSolve = 6,
        MostModes = 96;

    private readonly RegionMesh _mesh;
    private readonly DgSpace _space;
    private readonly Assembler _assembler;
    private readonly DenseMatrix _modes,
        _loads,
        _coordinates;
    private readonly DenseAlgebra _algebra;
    private readonly DenseMatrix[] _operators;
    private readonly PatchBuilder? _patches;

    public RegionTrainer(
        RegionMesh mesh,
        IReadOnlyList<ScaledProblem> samples,
        bool american,
        DenseAlgebra algebra,
        SparseSolver solver,
        CancellationToken cancellation
    )
    {
        (_mesh, _space, _algebra) = (mesh, mesh.Space, algebra);
        _assembler = new Assembler(
            _space,
            new Sides(Condition.Flux, Condition.ZeroDerivative, Condition.Dirichlet, Condition.Dirichlet)
        );
        _patches = american ? new PatchBuilder(_space) : null;

        var projector = new Projector(_space, 1);
        double[] Project(Func<double, double> below)
        {
            double[] field = new double[_space.Size];
            projector.Project((_, xi) => xi < 0 ? below(xi) : 0, [], field);
            return field;
        }

        double[] kink = KinkLoad(Project(xi => -xi));
        var snapshots = new DenseMatrix(_space.Size, SnapshotsPerSolve * samples.Count);
        using ISparseLu lu = solver.Analyze(_space.Pattern, _space.BlockSize);
        for (int i = 0; i < samples.Count; i++)
        {
            double[] source = Project(samples[i].Carry);
            SmallKernels.Combine(1, kink, -1, source, source);
            TakeSnapshots(samples[i], source, lu, snapshots, i * SnapshotsPerSolve, cancellation);
        }

        // The method of snapshots: accurate enough here, and several times cheaper than Pod's QR.
        LinearMap mass = mesh.WeightedMass();
        (double[] energies, DenseMatrix mixes) = algebra.SymmetricEigen(
            algebra.Multiply(snapshots, Pod.Apply("mass", mass, snapshots), transposeA: true)
        );
        int[] kept =
        [
            .. Enumerable.Range(0, energies.Length).Reverse().Take(MostModes).Where(j => energies[j] > 1e-13 * energies[^1]),
        ];
        mixes = new DenseMatrix(mixes.Rows, kept.Length, [.. kept.SelectMany(j => mixes.Column(j).ToArray())]);
        _coordinates = mixes.Copy().ScaleColumns(j => Math.Sqrt(energies[kept[j]])).Transposed();
        _modes = algebra.Multiply(snapshots, mixes.ScaleColumns(j => 1 / Math.Sqrt(energies[kept[j]])));
        DenseMatrix tests = Pod.Apply("mass", mass, _modes);
        double[][] loads = [kink, Project(_ => 1), .. mesh.Deviations.Select(s => Project(xi => Math.Exp(s * xi)))];
        _loads = algebra.Multiply(
            tests,
            new DenseMatrix(_space.Size, loads.Length, [.. loads.SelectMany(load => load)]),
            transposeA: true
        );
        _operators =
        [
            .. Enumerable
                .Range(-1, 1 + Coefficients.Count)
                .Select(term => algebra.Multiply(tests, ApplyTerm(term), transposeA: true)),
        ];
    }

    /// <summary>The feature whose median splits the samples into the halves that need the fewest modes; null if none varies.</summary>
    public int? BestSplit(ScaledProblem[] samples)
    {
        const int KeptModes = 16;
        double Tail(IEnumerable<int> half)
        {
            double[] values = [.. half.SelectMany(i => _coordinates.Slice(i * SnapshotsPerSolve, SnapshotsPerSolve).Values)];
            var part = new DenseMatrix(_coordinates.Rows, values.Length / _coordinates.Rows, values);
            return _algebra.SymmetricEigen(_algebra.Multiply(part, part, transposeB: true)).Values.SkipLast(KeptModes).Sum();
        }

        return Enumerable
            .Range(0, ScaledProblem.FeatureCount)
            .Where(f => samples.Max(p => p.Feature(f)) > samples.Min(p => p.Feature(f)) + 1e-6)
            .Cast<int?>()
            .MinBy(f =>
                Enumerable
                    .Range(0, samples.Length)
                    .OrderBy(i => samples[i].Feature(f!.Value))
                    .Chunk((samples.Length + 1) / 2)
                    .Sum(Tail)
            );
    }

    /// <summary>The model on the leading modes, with at most so many exercise patches.</summary>
    public LocalModel Build(int modes, int patches, int steps)
    {
        modes = Math.Min(modes, _modes.Columns);
        TensorGrid grid = _space.Grid;
        (int firstRow, int lastRow) = (
            TensorGrid.CellOf(grid.V, _mesh.Variances.Low),
            TensorGrid.CellOf(grid.V, _mesh.Variances.High)
        );
        (int firstColumn, int lastColumn) = (
            TensorGrid.CellOf(grid.X, _mesh.Spots.Low),
            TensorGrid.CellOf(grid.X, _mesh.Spots.High)
        );
        var window = new DgSpace(
            grid with
            {
                V = grid.V[firstRow..(lastRow + 2)],
                X = grid.X[firstColumn..(lastColumn + 2)],
            },
            _space.Degree,
            _space.Power
        );
        int n = _space.BlockSize;
        double[] readout = new double[window.Size * modes];
        for (int element = 0; element < window.Grid.Elements; element++)
        {
            int source = grid.Element(
                firstRow + element / 2 % window.Grid.Rows,
                firstColumn + window.ColumnOf(element),
                element % 2
            );
            for (int j = 0; j < modes; j++)
            {
                for (int i = 0; i < n; i++)
                {
                    // The file keeps these in single precision.
                    readout[(element * modes + j) * n + i] = (float)_modes[source * n + i, j];
                }
            }
        }

        var operators = new DenseMatrix(
            modes * modes,
            _operators.Length,
            [.. _operators.SelectMany(term => term.Corner(modes, modes).Values)]
        );
        return new LocalModel(
            window,
            steps,
            operators,
            _mesh.Deviations,
            _loads.Corner(modes, _loads.Columns),
            _patches?.Build(_modes, modes, patches) ?? new([], new(0, modes), new(modes, 0)),
            readout
        );
    }

    /// <summary>½ w δ(ξ), as the residual that the ramp max(−ξ, 0) leaves in the diffusion along ξ.</summary>
    private double[] KinkLoad(double[] ramp)
    {
        Coefficients diffusion = default(Coefficients) with { Axx = 0.5 };
        using BlockSparseMatrix matrix = _assembler.Matrix(diffusion);
        double[] load = new double[_space.Size];
        matrix.Multiply(ramp, load);
        SmallKernels.Combine(-1, load, 0, load, load);
        _assembler.Load(Side.LowX, diffusion).Add(-_space.Grid.X[0], load);
        return load;
    }

    /// <summary>The stabiliser's matrix (term −1) or one coefficient's, times the modes.</summary>
    private DenseMatrix ApplyTerm(int term)
    {
        Coefficients unit = Coefficients.From([.. Enumerable.Range(0, Coefficients.Count).Select(i => i == term ? 1.0 : 0)]);
        using BlockSparseMatrix matrix = _assembler.Matrix(unit, term < 0 ? _mesh.Stabiliser : default);
        return Pod.Apply("stiffness", matrix.Multiply, _modes);
    }

    private void TakeSnapshots(
        ScaledProblem problem,
        double[] source,
        ISparseLu lu,
        DenseMatrix snapshots,
        int first,
        CancellationToken cancellation
    )
    {
        double step = 1.0 / _mesh.Steps,
            h = Bdf2.ImplicitWeight(step);
        using (BlockSparseMatrix matrix = _assembler.Matrix(problem.Operation(_space.Power), _mesh.Stabiliser))
        {
            lu.Factor(matrix, 1, h);
        }

        using var work = PooledBuffer.Zeros(3 * _space.Size);
        using var constraint = new ObstacleConstraint(_space, work.Span, ..(_patches?.Columns ?? 0));
        constraint.Begin(problem.Carry);

        // Snapshot times crowd towards the start, where the solution changes fastest, and differ from one solve to the next.
        int taken = 0;
        double offset = first * 0.618 % 1;
        void Observe(double time, ReadOnlySpan<double> state)
        {
            double due =
                taken == SnapshotsPerSolve - 1 ? 1 - step / 2 : Math.Pow((taken + offset) / (SnapshotsPerSolve - 1), 1.5) * 0.9;
            if (taken < SnapshotsPerSolve && time >= due)
            {
                double weight = problem.Deviation * (taken == SnapshotsPerSolve - 1 ? 2 : 1);
                SmallKernels.Combine(weight, state, 0, state, snapshots.Column(first + taken++));
                _patches?.Record(
                    constraint,
                    weight * Math.Max(problem.Rate, problem.Rate - problem.Dividend) / problem.Deviation
                );
            }
        }

        void Solve(double time, Span<double> vector)
        {
            SmallKernels.Combine(h, source, 1, vector, vector);
            lu.Solve(vector);
        }

        int size = _space.Size;
        new Bdf2(Solve, constraint) { Observer = Observe }.Run(
            work.Span[..size],
            work.Span[size..^size],
            work.Span[^size..],
            step,
            _mesh.Steps,
            cancellation
        );
    }
}
