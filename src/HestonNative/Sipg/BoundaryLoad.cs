using HestonNative.Numerics.Kernels;

namespace HestonNative.Sipg;

/// <summary>Turns data on one side of the domain into its part of the load vector.</summary>
internal sealed class BoundaryLoad(DgSpace space)
{
    private readonly List<(int Element, EdgeTrace Trace, double[] Table)> _edges = [];

    public void Include(int element, EdgeTrace trace, double[] table) => _edges.Add((element, trace, table));

    /// <summary>Adds the load of data g(v, x).</summary>
    public void Add(Func<double, double, double> data, Span<double> load)
    {
        Span<double> samples = stackalloc double[space.Degree + 2];
        foreach ((int element, EdgeTrace trace, double[] table) in _edges)
        {
            int column = space.ColumnOf(element);
            for (int q = 0; q < samples.Length; q++)
            {
                samples[q] = data(trace.V[q], space.Grid.X[column] + space.Grid.Width(column) * trace.S[q]);
            }

            SmallKernels.AddProduct(table, samples, load.Slice(element * space.BlockSize, space.BlockSize));
        }
    }
}
