using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;
using HestonNative.Study;

namespace HestonNative;

/// <summary>
/// A study's system M u′ + A u = l for your own use, whose price is probe · u. Euler's step is (M + Δt A) uⁿ⁺¹ = M uⁿ + Δt lⁿ⁺¹.
/// Each part is made when it is first asked for.
/// </summary>
public sealed class FullOrderModel
{
    private readonly StudyProblem _problem;

    internal FullOrderModel(StudyCase study) => (Case, _problem) = (study, new(study));

    /// <summary>The settings, with Δt and the number of steps.</summary>
    public StudyCase Case { get; }

    /// <summary>The length of a state. Each triangle's unknowns lie together.</summary>
    public int Unknowns => Space.Size;

    /// <summary>M. The basis is orthonormal, so it is the identity.</summary>
    public SparseMatrix Mass =>
        field ??= new(
            [.. Enumerable.Range(0, Unknowns + 1)],
            [.. Enumerable.Range(0, Unknowns)],
            [.. Enumerable.Repeat(1.0, Unknowns)]
        );

    /// <summary>A.</summary>
    public SparseMatrix Stiffness => field ??= CompressedRows(_problem.Operation);

    /// <summary>
    /// The affine terms of A, in the order of <see cref="ParametricModel.TermNames"/>. They upwind for the fastest drifts
    /// of <see cref="StudyCase.Vary"/>, or else for that of the case itself.
    /// </summary>
    public IReadOnlyList<SparseMatrix> Terms => field ??= Array.ConvertAll(AffineTerms.Of(Centre()), CompressedRows);

    /// <summary>The mesh's points, as the variance and log(S/K).</summary>
    public IReadOnlyList<(double V, double X)> Vertices =>
        field ??= [.. Space.Grid.X.SelectMany(_ => Space.Grid.V, (x, v) => (v, x))];

    /// <summary>Each triangle's vertices, counted from 0, in the order of the unknowns.</summary>
    public IReadOnlyList<(int A, int B, int C)> Triangles =>
        field ??= [.. Enumerable.Range(0, Space.Grid.Elements).Select(CornersOf)];

    private DgSpace Space => _problem.Space;

    /// <summary>u⁰, the projection of the payoff.</summary>
    public double[] Initial() => _problem.InitialState(_problem.Payoff);

    /// <summary>The vector whose product with a state is the price at today's spot and variance.</summary>
    public double[] Probe() => _problem.Probe();

    /// <summary>lⁿ, the load at the end of a step, counted from 1.</summary>
    public double[] Load(int stepNumber) => LoadAt(Require.Between("the step's number", stepNumber, 1, int.MaxValue) * Case.Step);

    /// <summary>l at any time to expiry, as the stages of a higher scheme need it.</summary>
    public double[] LoadAt(double time)
    {
        double[] data = new double[_problem.Data.Count],
            load = new double[Unknowns];
        _problem.Data.Write([_problem.Payoff], Require.Amount("time", time), 1, data);
        _problem.Load.Add(data, load);
        return load;
    }

    /// <summary>A state's values at the three vertices of each triangle in turn, for a plot.</summary>
    public double[] CornerValues(ReadOnlySpan<double> state)
    {
        Reduction.SnapshotMatrix.RequireVector(nameof(state), state, Unknowns);
        (double[] values, double[] basis) = (new double[3 * Triangles.Count], new double[Space.BlockSize]);
        for (int k = 0; k < values.Length; k++)
        {
            (int a, int b, int c) = Triangles[k / 3];
            (double v, double x) = Vertices[((int[])[a, b, c])[k % 3]];
            Space.EvaluateBasis(k / 3, v, x, basis);
            values[k] = System.Numerics.Tensors.TensorPrimitives.Dot(state.Slice(k / 3 * basis.Length, basis.Length), basis);
        }

        return values;
    }

    /// <summary>Factors M + γΔt A on the case's back end. For Euler's scheme γ is 1.</summary>
    public FullOrderStepper Factor() => new(_problem, FactorLu());

    internal DenseMatrix Snapshots()
    {
        using ISparseLu lu = FactorLu();
        return StudyMarcher.Snapshots(_problem, lu, default);
    }

    private ISparseLu FactorLu()
    {
        using BlockSparseMatrix matrix = _problem.Matrix(Case.Threads);
        return StudyMarcher.Factor(Case, matrix, Backends.Sparse(Case.Backend));
    }

    private StudyProblem Centre()
    {
        VariedBox box = VariedBox.Of(Case);
        return new(box.CaseAt(Case, box.At(box.Centre)));
    }

    /// <summary>Cells are cut along the rising diagonal.</summary>
    private (int, int, int) CornersOf(int element)
    {
        int rows = Space.Grid.Rows,
            low = element / 2 % rows + (rows + 1) * Space.ColumnOf(element);
        return (low, element % 2 == 0 ? low + rows + 1 : low + 1, low + rows + 2);
    }

    private SparseMatrix CompressedRows(Coefficients operation)
    {
        using BlockSparseMatrix matrix = _problem.MatrixOf(operation);
        (BlockPattern pattern, int n) = (matrix.Pattern, matrix.BlockSize);
        (int[] starts, int[] columns, double[] values) = (
            new int[Unknowns + 1],
            new int[matrix.Values.Length],
            new double[matrix.Values.Length]
        );
        for (int row = 0, next = 0; row < Unknowns; starts[++row] = next)
        {
            for (int slot = pattern.RowStart[row / n]; slot < pattern.RowStart[row / n + 1]; slot++)
            {
                for (int j = 0; j < n; j++, next++)
                {
                    (columns[next], values[next]) = (pattern.Columns[slot] * n + j, matrix.Block(slot)[row % n + j * n]);
                }
            }
        }

        return new(starts, columns, values);
    }
}
