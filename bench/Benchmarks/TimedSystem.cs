using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>A linear system to time, with the shift that it is factored at and the number of solves that follow.</summary>
internal sealed record TimedSystem(string Name, Func<BlockSparseMatrix> Assemble, double Shift, int Solves)
{
    public static TimedSystem Paper(int rows = 48, int columns = 96) =>
        new(
            $"paper's call, {rows} × {columns}",
            () => new StudyProblem(StudyCase.Paper(StudyKind.European) with { CellsV = rows, CellsX = columns }).Matrix(1),
            0.01,
            100
        );

    /// <summary>5 × 12 graded cells of degree 4: 1,800 unknowns.</summary>
    public static TimedSystem Graded() =>
        new(
            "graded, degree 4",
            () =>
            {
                var grid = new TensorGrid(
                    [.. TensorGrid.Uniform(0, 3, 5).Select(t => 0.08 * Math.Sinh(t))],
                    [.. TensorGrid.Uniform(-4, 4, 12).Select(t => 0.1 * Math.Sinh(t))],
                    Rising: false
                );
                var sides = new Sides(Condition.Flux, Condition.Open, Condition.Dirichlet, Condition.Dirichlet);
                return new Assembler(new DgSpace(grid, 4), sides).Matrix(
                    Coefficients.Heston(StudyCase.Paper(StudyKind.European).Model.Dynamics, 0, 0, 0)
                );
            },
            1 / 12.0,
            16
        );
}
