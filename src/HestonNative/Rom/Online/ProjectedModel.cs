using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Quadrature;
using HestonNative.Pde;

namespace HestonNative.Rom;

/// <summary>A region's Galerkin projection of the engine's operator, which is what a file of version 2 holds.</summary>
/// <param name="Steps">Time steps.</param>
/// <param name="Centre">The factors of the operator's terms at the region's typical problem.</param>
/// <param name="Deviations">The values of s at which e^(sξ) is tabulated.</param>
/// <param name="Operators">Columns of modes² entries: the operator at the centre, and then its change with each factor.</param>
/// <param name="Loads">Columns: ½ w δ(ξ), then 1 for ξ &lt; 0, then e^(sξ) for ξ &lt; 0 at each tabulated s.</param>
/// <param name="Patches">Where exercise is decided.</param>
/// <param name="Readout">How a value is read off the amplitudes.</param>
/// <param name="ErrorWeights">The weights of the <see cref="ErrorSigns"/> in the logarithm of the error estimate.</param>
internal sealed record ProjectedModel(
    int Steps,
    double[] Centre,
    double[] Deviations,
    SingleMatrix Operators,
    SingleMatrix Loads,
    ExercisePatches Patches,
    Readout Readout,
    double[] ErrorWeights
) : IReducedModel
{
    private const int MostModes = 256,
        MostPatches = 512;

    public int Modes => Loads.Rows;

    /// <summary>The one that all regions share, if there is one.</summary>
    public BoundaryModel? Boundary { get; init; }

    /// <summary>The boundary model's share, from 0 to 1, of the answer that it makes with the modes.</summary>
    public double Trust { get; init; }

    /// <summary>Reads a leaf of the file.</summary>
    public static IReducedModel Read(PayloadReader reader, BoundaryModel? boundary)
    {
        (int modes, int patches, int steps) = (
            reader.Integer(1, MostModes),
            reader.Integer(0, MostPatches),
            reader.Integer(2, 10_000)
        );
        (int degree, double trust, double[] stretch) = (
            reader.Integer(2, LobattoElement.MostDegree),
            reader.Number(),
            reader.Array<double>(3, 3)
        );
        (double[] centre, double[] deviations) = (
            reader.Array<double>(ScaledProblem.FactorCount, ScaledProblem.FactorCount),
            reader.Ascending(1, Lagrange.MostPoints)
        );
        (double[] edges, double[] levels) = (reader.Ascending(2, 500), reader.Ascending(1, Lagrange.MostPoints));
        PayloadReader.Expect(
            modes % SingleMatrix.Line == 0
                && patches % SingleMatrix.Line == 0
                && stretch[1] > 0
                && stretch[2] > 0
                && trust is >= 0 and <= 1
        );
        SingleMatrix Matrix(int rows, int columns)
        {
            float[] values = reader.Array<float>(rows * columns, rows * columns);
            var matrix = new SingleMatrix(rows, columns);
            values.CopyTo(matrix.Values);
            return matrix;
        }

        int loads = 2 + deviations.Length;
        SpotMesh mesh = SpotMesh.Of(edges, degree);
        double[] weights = reader.Array<double>(ErrorSigns.Count, ErrorSigns.Count);
        return new ProjectedModel(
            steps,
            centre,
            deviations,
            Matrix(modes * modes, 1 + centre.Length),
            Matrix(modes, loads),
            new(Matrix(patches, modes), Matrix(patches, 1), Matrix(patches, 1), Matrix(patches, loads)),
            new(
                mesh,
                new Stretch(0, stretch[0], stretch[1], stretch[2]),
                levels,
                Matrix(modes, mesh.Nodes.Length * levels.Length),
                Matrix(modes, modes)
            ),
            weights
        )
        {
            Boundary = boundary,
            Trust = trust,
        };
    }

    public void Write(BinaryWriter writer)
    {
        Array.ForEach([Modes, Patches.Count, Steps, Readout.Mesh.Degree], writer.Write);
        writer.Write(Trust);
        Stretch stretch = Readout.Stretch;
        foreach (
            double[] values in (double[][])
                [
                    [stretch.Power, stretch.Offset, stretch.Reference],
                    Centre,
                    Deviations,
                    [.. Readout.Mesh.Edges],
                    Readout.Levels,
                    ErrorWeights,
                ]
        )
        {
            PayloadWriter.WriteArray<double>(writer, values);
        }

        foreach (
            SingleMatrix matrix in (SingleMatrix[])
                [
                    Operators,
                    Loads,
                    Patches.Means,
                    Patches.Masses,
                    Patches.Softnesses,
                    Patches.Carries,
                    Readout.Table,
                    Readout.Rarities,
                ]
        )
        {
            PayloadWriter.WriteArray<float>(writer, matrix.Values);
        }
    }

    public (double Excess, double Error) Solve(in ScaledProblem problem, double xi)
    {
        Answer answer = Answer(problem, xi);
        Span<double> signs = stackalloc double[ErrorSigns.Count];
        ErrorSigns.Write(problem, xi, answer, signs);
        double error = ErrorSigns.Caution(problem) * Math.Exp(TensorPrimitives.Dot<double>(signs, ErrorWeights));

        // Where two answers disagree, either may be the wrong one.
        return (Excess(answer), Math.Max(error, problem.Deviation * Math.Abs(answer.Pull)));
    }

    public Answer Answer(in ScaledProblem problem, double xi)
    {
        ReadOnlySpan<float> amplitudes = ProjectedSolver.OfThisThread.Solve(this, problem);
        double excess = Readout.At(amplitudes, xi, problem.W),
            share = excess / Readout.At(amplitudes, 0, problem.W),
            nearness = BoundaryModel.Nearness(problem, xi, share),
            pull = nearness > 0 && Boundary is not null ? nearness * (Boundary.Excess(problem, xi) - Math.Max(excess, 0)) : 0;
        return new(excess, share, Readout.Novelty(amplitudes), nearness, pull);
    }

    /// <summary>Only a European can be worth less than its payoff.</summary>
    public double Excess(in Answer answer) =>
        Patches.Count == 0 ? answer.OfModes : Math.Max(answer.OfModes, 0) + Trust * answer.Pull;
}
