using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Pde;

namespace HestonNative.Rom.Training;

/// <summary>How large a projected model is. Modes and patches are whole lines of a <see cref="SingleMatrix"/>.</summary>
internal readonly record struct ModelSize(int Modes, int Patches, int Steps);

/// <summary>Projects a region's operator and loads on the POD modes of its snapshots, and makes models of any smaller size from them.</summary>
internal sealed class RegionProjector
{
    // The last snapshot of a solve is the one that is read, and the first one's sharp detail soon fades.
    private const double LastWeight = 4.5,
        FirstWeight = 0.4;

    // A patch's softness is the first plus the second times its squared width. A width counts up to the third, in deviations.
    private const double LeastSoftness = 0.004,
        SoftnessByWidth = 0.5,
        WidestPatch = 0.3;

    private readonly RegionSpace _space;
    private readonly double[] _centre = new double[ScaledProblem.FactorCount],
        _deviations,
        _levels;
    private readonly double[][] _modes,
        _loads;
    private readonly DenseMatrix[] _operators;
    private readonly PatchSplitter _splitter;

    /// <param name="space">The region's space.</param>
    /// <param name="solves">Full solves on it.</param>
    /// <param name="mostModes">The largest model that will be asked for.</param>
    /// <param name="points">The least number of points through which functions of s and of log w are interpolated.</param>
    /// <param name="algebra">The dense back end.</param>
    public RegionProjector(RegionSpace space, IReadOnlyList<Snapshots> solves, int mostModes, int points, DenseAlgebra algebra)
    {
        (_space, ScaledProblem centre) = (space, space.Centre);
        centre.WriteFactors(_centre);
        double[] Points(Func<ScaledProblem, double> of, double perUnit) =>
            (solves.Min(one => of(one.Problem)), solves.Max(one => of(one.Problem))) is var (low, high)
                ? Lagrange.Points(low, high, Math.Min(points + (int)(perUnit * (high - low)), Lagrange.MostPoints))
                : [];
        (_deviations, _levels) = (Points(problem => problem.Deviation, 3), Points(problem => Math.Log(problem.W), 1));
        var pod = Pod.Leading(Weighted(solves), new() { Modes = mostModes }, algebra);
        (_modes, _operators) = ([.. pod.Basis.Values.Chunk(pod.Basis.Rows)], ProjectOperators(pod));

        // Without rates the payoff is a martingale but at its kink, so there the operator gives ½ w δ(ξ).
        double[] kink = new double[space.Stage.Size];
        space.Operator(centre with { Rate = 0, Dividend = 0 })(
            space.Below(new(-1 / centre.Deviation, 1 / centre.Deviation), centre.Deviation),
            kink
        );
        _loads = [kink, space.Below(new(1, 0), centre.Deviation), .. _deviations.Select(s => space.Below(new(0, 1), s))];
        _splitter = new PatchSplitter(space, Unit, solves);
    }

    /// <summary>The coefficients of 1 below the strike.</summary>
    private double[] Unit => _loads[1];

    /// <summary>A model that is read within some cells. Modes beyond the snapshots' rank are zero.</summary>
    public ProjectedModel Build(ModelSize size, Range cells)
    {
        (int n, int[][] patches) = (size.Modes, _splitter.Split(size.Patches));
        double[][] modes = [.. _modes.Concat(Enumerable.Repeat(new double[Unit.Length], n)).Take(n)];
        double[] masses = Array.ConvertAll(patches, patch => Moment(patch, Unit) + 1e-30);
        IEnumerable<double> Means(double[] function) => patches.Zip(masses, (patch, mass) => Moment(patch, function) / mass);
        SpotMesh window = SpotMesh.Of(_space.Edges.AsSpan()[cells.Start..(cells.End.Value + 1)], _space.Stage.Mesh.Degree);
        return new ProjectedModel(
            size.Steps,
            _centre,
            _deviations,
            Columns(
                n * n,
                _operators.Select(term =>
                    Enumerable.Range(0, n * n).Select(k => Math.Max(k % n, k / n) < term.Rows ? term[k % n, k / n] : 0)
                )
            ),
            Columns(n, _loads.Select(load => modes.Select(mode => TensorPrimitives.Dot<double>(mode, load)))),
            new(
                Columns(size.Patches, modes.Select(Means)),
                Columns(size.Patches, [masses]),
                Columns(size.Patches, [patches.Select(Softness)]),
                Columns(size.Patches, _loads.Select((load, k) => Means(load).Select(mean => k == 0 ? 0 : -mean)))
            ),
            new(
                window,
                _space.Stretch,
                _levels,
                Columns(n, AtNodes(modes, cells.Start.Value * window.Degree, window.Nodes.Length)),
                new SingleMatrix(n, n)
            ),
            new double[ErrorSigns.Count]
        );
    }

    private static SingleMatrix Columns(int rows, IEnumerable<IEnumerable<double>> columns)
    {
        double[][] all = [.. columns.Select(column => column.ToArray())];
        return new(new DenseMatrix(rows, all.Length, [.. all.SelectMany(column => column)]));
    }

    /// <summary>Errors count in money, so a snapshot weighs as its deviation.</summary>
    private static DenseMatrix Weighted(IReadOnlyList<Snapshots> solves)
    {
        (var matrix, int column) = (new DenseMatrix(solves[0].States[0].Length, solves.Sum(one => one.States.Length)), 0);
        foreach (Snapshots one in solves)
        {
            foreach (double[] state in one.States)
            {
                TensorPrimitives.Multiply(
                    state,
                    one.Problem.Deviation
                        * (
                            state == one.States[^1] ? LastWeight
                            : state == one.States[0] ? FirstWeight
                            : 1
                        ),
                    matrix.Column(column++)
                );
            }
        }

        return matrix;
    }

    /// <summary>A patch reaches halfway to the nodes beside it.</summary>
    private double Softness(int[] patch)
    {
        ReadOnlySpan<double> y = _space.Stage.Mesh.Nodes;
        int stride = _space.Stage.Basis.Stride;
        (int first, int last) = patch.Length > 0 ? (patch[0] / stride, patch[^1] / stride) : (1, 1);
        double width = (y[last + 1] + y[last] - y[first] - y[first - 1]) / (2 * _space.Centre.Deviation);
        return LeastSoftness + SoftnessByWidth * Math.Pow(Math.Min(width, WidestPatch), 2);
    }

    /// <summary>A function's integral over a patch.</summary>
    private double Moment(int[] patch, double[] function) => patch.Sum(i => Unit[i] * function[i]);

    /// <summary>The operator is affine in the factors, so a step in each gives its term.</summary>
    private DenseMatrix[] ProjectOperators(Pod pod)
    {
        DenseMatrix atCentre = pod.Reduce(_space.Operator(_space.Centre));
        DenseMatrix Term(int k)
        {
            double[] moved = [.. _centre];
            double step = 0.01 * (Math.Abs(moved[k]) + 0.01);
            moved[k] += step;
            DenseMatrix term = pod.Reduce(_space.Operator(ScaledProblem.OfFactors(moved)));
            SmallKernels.Combine(1 / step, term.Values, -1 / step, atCentre.Values, term.Values);
            return term;
        }

        return [atCentre, .. Enumerable.Range(0, _centre.Length).Select(Term)];
    }

    /// <summary>The modes' values at some nodes, for each level of the variance.</summary>
    private IEnumerable<IEnumerable<double>> AtNodes(double[][] modes, int first, int count)
    {
        (Stage stage, double s) = (_space.Stage, _space.Centre.Deviation);
        double[][] shares = Array.ConvertAll(_levels, _ => new double[stage.Basis.Stride]);
        for (int k = 0; k < shares.Length; k++)
        {
            stage.Basis.Evaluate(s * s * Math.Exp(_levels[k]), shares[k]);
        }

        return from node in Enumerable.Range(first, count)
               let height = stage.Mesh.Heights[node] * Math.Sqrt(s) / _space.Emphasis[node * stage.Basis.Stride]
               from level in shares
               select modes.Select(mode => height * TensorPrimitives.Dot<double>(stage.Node(mode, node), level));
    }
}
