using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Rom.Training;

/// <summary>
/// Corrects a model's readout by least squares against the full solutions. The error of few steps and modes is mostly a smooth
/// function of the problem, and the amplitudes are rich features of it, so the correction removes much of it at no cost online.
/// </summary>
internal static class ReadoutFit
{
    // The ridge on the correction, as a share of each amplitude's own sum of squares.
    private const double Ridge = 1e-3;

    // In a very wide region the steps can blow up for a problem. One that misses by this many strikes is left out.
    private const double WildestMiss = 1;

    /// <summary>The readout starts at some node of the solves' mesh.</summary>
    public static void Correct(ProjectedModel model, IReadOnlyList<Snapshots> solves, int firstNode, DenseAlgebra algebra)
    {
        (Readout readout, int modes) = (model.Readout, model.Modes);
        (var features, var misses) = (
            new DenseMatrix(modes, solves.Count),
            new DenseMatrix(readout.Mesh.Nodes.Length, solves.Count)
        );
        for (int i = 0; i < solves.Count; i++)
        {
            (ScaledProblem problem, double[] today) = (solves[i].Problem, solves[i].Lines[0].Excess);
            ReadOnlySpan<float> amplitudes = ProjectedSolver.OfThisThread.Solve(model, problem);
            readout.AtNodes(amplitudes, problem.W, 0, misses.Column(i));
            SmallKernels.Combine(
                problem.Deviation,
                today.AsSpan(firstNode),
                -problem.Deviation,
                misses.Column(i),
                misses.Column(i)
            );
            if (!(TensorPrimitives.Norm<double>(misses.Column(i)) < WildestMiss))
            {
                misses.Column(i).Clear();
                continue;
            }

            for (int mode = 0; mode < modes; mode++)
            {
                features[mode, i] = problem.Deviation * amplitudes[mode];
            }
        }

        DenseMatrix normal = algebra.Multiply(features, features, transposeB: true);
        for (int mode = 0; mode < modes; mode++)
        {
            normal[mode, mode] += Ridge * normal[mode, mode] + 1e-30;
        }

        if (SmallMatrix.TryInvert(normal.Values, modes))
        {
            TensorPrimitives.ConvertTruncating<double, float>(normal.Values, readout.Rarities.Values);
            Add(readout, algebra.Multiply(normal, algebra.Multiply(features, misses, transposeB: true)));
        }
    }

    private static void Add(Readout readout, DenseMatrix corrections)
    {
        for (int column = 0; column < readout.Table.Columns; column++)
        {
            for (int mode = 0; mode < corrections.Rows; mode++)
            {
                readout.Table.Column(column)[mode] += (float)corrections[mode, column / readout.Levels.Length];
            }
        }
    }
}
