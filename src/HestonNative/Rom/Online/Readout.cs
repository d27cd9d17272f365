using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Quadrature;
using HestonNative.Pde;

namespace HestonNative.Rom;

/// <summary>Reads the excess off a projected model's amplitudes, by interpolating a table of the modes in y and in log w.</summary>
/// <param name="Mesh">The cells in which queries fall.</param>
/// <param name="Stretch">From ξ to the mesh's y.</param>
/// <param name="Levels">The values of log w in the table.</param>
/// <param name="Table">A column of the modes' values for each node and, within it, each level.</param>
/// <param name="Rarities">The inverse of the normal matrix with which the table was fitted to the training problems.</param>
internal sealed record Readout(SpotMesh Mesh, Stretch Stretch, double[] Levels, SingleMatrix Table, SingleMatrix Rarities)
{
    /// <summary>The leverage that some amplitudes would have had in the table's fit. It is large where no training problem was like them.</summary>
    public double Novelty(ReadOnlySpan<float> amplitudes)
    {
        Span<float> image = stackalloc float[amplitudes.Length];
        Rarities.Multiply(amplitudes, image);
        return Math.Abs(TensorPrimitives.Dot(amplitudes, image));
    }

    /// <summary>Beyond the mesh the excess is not a number.</summary>
    public double At(ReadOnlySpan<float> amplitudes, double xi, double w)
    {
        double y = Stretch.ToMesh(xi, w);
        int cell = Mesh.CellOf(y);
        Span<double> nodal = stackalloc double[Mesh.Degree + 1];
        AtNodes(amplitudes, w, cell * Mesh.Degree, nodal);
        return y < Mesh.Edges[0] || y > Mesh.Edges[^1] ? double.NaN : Mesh.Element.Interpolate(nodal, Mesh.Position(cell, y));
    }

    /// <summary>Writes the values at some neighbouring nodes.</summary>
    public void AtNodes(ReadOnlySpan<float> amplitudes, double w, int first, Span<double> values)
    {
        Span<double> shares = stackalloc double[Levels.Length];
        Lagrange.Weigh(Levels, Math.Log(w), 1, shares);
        for (int node = 0, column = first * shares.Length; node < values.Length; node++)
        {
            values[node] = 0;
            foreach (double share in shares)
            {
                values[node] += share * TensorPrimitives.Dot(Table.Column(column++), amplitudes);
            }
        }
    }
}
