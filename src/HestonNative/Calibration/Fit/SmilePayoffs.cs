using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Pde;

namespace HestonNative.Calibration;

/// <summary>The payoffs of a smile's options out of the money, per unit of strike, projected on a mesh. Their prices are the time values.</summary>
internal sealed class SmilePayoffs
{
    private readonly SpotMesh _mesh;
    private readonly double[] _spots;

    // A row for each quote.
    private readonly DenseMatrix _projections;

    public SmilePayoffs(Smile smile, SpotMesh mesh)
    {
        _mesh = mesh;
        _spots = Array.ConvertAll(mesh.Nodes.ToArray(), Math.Exp);
        _projections = new(smile.Strikes.Length, _spots.Length);
        foreach ((int row, double strike) in smile.Strikes.Index())
        {
            bool isPut = strike < smile.Forward;
            AddWholeCells(row, strike, isPut);
            AddCutCell(row, strike, isPut);
        }
    }

    /// <summary>The time values under a density of x, or their derivatives under its tangent.</summary>
    public double[] Price(double[] marginal)
    {
        double[] timeValues = new double[_projections.Rows];
        SmallKernels.Product(_projections.Values, marginal, timeValues);
        return timeValues;
    }

    /// <summary>They take Lobatto's rule, as the mass does.</summary>
    private void AddWholeCells(int row, double strike, bool isPut)
    {
        int cut = _mesh.CellOf(strike);
        (int first, int end) = isPut ? (0, cut) : (cut + 1, _mesh.Cells);
        double overStrike = Math.Exp(-strike);
        ReadOnlySpan<double> weights = _mesh.Element.Weights,
            heights = _mesh.Heights;
        for (int cell = first; cell < end; cell++)
        {
            double width = _mesh.Width(cell);
            for (int i = 0, node = cell * _mesh.Degree; i <= _mesh.Degree; i++, node++)
            {
                _projections[row, node] += width * weights[i] * heights[node] * Math.Abs(1 - _spots[node] * overStrike);
            }
        }
    }

    /// <summary>The part of the strike's cell that pays takes Gauss's rule.</summary>
    private void AddCutCell(int row, double strike, bool isPut)
    {
        int cell = _mesh.CellOf(strike);
        double edge = _mesh.Edges[isPut ? cell : cell + 1];
        GaussRule rule = _mesh.Element.Rule;
        Span<double> tests = stackalloc double[_mesh.Degree + 1];
        for (int q = 0; q < rule.Count; q++)
        {
            double x = double.Lerp(strike, edge, rule.Nodes[q]);
            _mesh.Evaluate(cell, x, Math.Abs(edge - strike) * rule.Weights[q] * Math.Abs(1 - Math.Exp(x - strike)), tests);
            for (int i = 0; i < tests.Length; i++)
            {
                _projections[row, cell * _mesh.Degree + i] += tests[i];
            }
        }
    }
}
