using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Sipg;

namespace HestonNative.Rom.Version1;

/// <summary>A region's model in a file of version 1, which was projected from SIPG on triangles.</summary>
/// <param name="Window">The part of the mesh that queries fall in.</param>
/// <param name="Steps">Time steps.</param>
/// <param name="Operators">Columns of modes² entries: the stabiliser's matrix, then one for each coefficient.</param>
/// <param name="Deviations">The values of s at which e^(sξ) is tabulated.</param>
/// <param name="Loads">Columns: ½ w δ(ξ), then 1 for ξ &lt; 0, then e^(sξ) for ξ &lt; 0 at each tabulated s.</param>
/// <param name="Centres">The mean ξ of each patch on which exercise is decided.</param>
/// <param name="Means">Patches by modes: each mode's mean.</param>
/// <param name="Lifts">Modes by patches: the load of a unit multiplier.</param>
/// <param name="Readout">The modes on the window, element by element, each a block of basis functions by modes.</param>
/// <param name="Error">The estimate of its error, per unit of strike.</param>
internal sealed record TriangleModel(
    DgSpace Window,
    int Steps,
    SingleMatrix Operators,
    double[] Deviations,
    DenseMatrix Loads,
    double[] Centres,
    SingleMatrix Means,
    SingleMatrix Lifts,
    double[] Readout,
    double Error
) : IReducedModel
{
    public int Modes => Loads.Rows;

    /// <summary>Reads a leaf of the file.</summary>
    public static IReducedModel Read(PayloadReader reader)
    {
        (int modes, int steps) = (reader.Integer(1, TriangleSolver.MostModes), reader.Integer(2, 10_000));
        (int degree, bool rising) = (reader.Integer(1, DgSpace.HighestDegree), reader.Integer(0, 1) == 1);
        (double[] scalars, double[] rows, double[] columns) = (
            reader.Array<double>(2, 2),
            reader.Ascending(2, 200),
            reader.Ascending(2, 500)
        );
        (double[] deviations, double[] centres) = (
            reader.Array<double>(1, 16),
            reader.Array<double>(0, TriangleSolver.MostPatches)
        );
        PayloadReader.Expect(scalars[1] is > -1 and <= 0 && rows[0] >= 0 && centres.Length % 8 == 0);
        var window = new DgSpace(new TensorGrid(rows, columns, rising), degree, scalars[1]);
        DenseMatrix Matrix(int height, int width) => new(height, width, reader.Array<double>(height * width, height * width));
        return new TriangleModel(
            window,
            steps,
            new(Matrix(modes * modes, 1 + Coefficients.Count)),
            deviations,
            Matrix(modes, 2 + deviations.Length),
            centres,
            new(Matrix(centres.Length, modes)),
            new(Matrix(modes, centres.Length)),
            Array.ConvertAll(reader.Array<float>(window.Size * modes, window.Size * modes), value => (double)value),
            scalars[0]
        );
    }

    public (double Excess, double Error) Solve(in ScaledProblem problem, double xi)
    {
        ReadOnlySpan<double> state = TriangleSolver.OfThisThread.Solve(this, problem);
        (TensorGrid grid, int n) = (Window.Grid, Window.BlockSize);
        if (state.IsEmpty || problem.W < grid.V[0] || problem.W > grid.V[^1] || xi < grid.X[0] || xi > grid.X[^1])
        {
            return (double.NaN, Error);
        }

        Span<double> basis = stackalloc double[n],
            own = stackalloc double[n];
        int element = Window.Locate(problem.W, xi, basis);
        SmallKernels.Product(Readout.AsSpan(element * n * Modes, n * Modes), state, own);
        return (TensorPrimitives.Dot<double>(own, basis), Error);
    }
}
