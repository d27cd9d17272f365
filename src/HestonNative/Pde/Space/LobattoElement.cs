using System.Numerics;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Pde;

/// <summary>The Lagrange polynomials φ on the Gauss-Lobatto points of [0, 1], whose quadrature makes the mass matrix diagonal.</summary>
internal sealed class LobattoElement
{
    public const int MostDegree = 8;

    // Elements are immutable, so sharing them changes no result.
    private static readonly LobattoElement?[] Built = new LobattoElement?[MostDegree + 1];

    private readonly double[] _barycentric,
        _slopes;

    private LobattoElement(int degree)
    {
        (Degree, Rule, Nodes) = (degree, GaussRule.Legendre(degree + 1), LobattoPoints(degree));
        (Weights, _barycentric, _slopes) = (
            new double[degree + 1],
            new double[degree + 1],
            new double[(degree + 1) * (degree + 1)]
        );
        PairStride = PaddedKernels.Pad(_slopes.Length);
        Integrals = new double[5 * PairStride];
        for (int i = 0; i <= degree; i++)
        {
            _barycentric[i] = 1;
            for (int j = 0; j <= degree; j++)
            {
                _barycentric[i] /= i == j ? 1 : Nodes[i] - Nodes[j];
            }
        }

        TabulateSlopes();
        Integrate();
        Heights = TabulateHeights();
        NodalRule = new(Nodes, Weights);
    }

    public int Degree { get; }

    public double[] Nodes { get; }

    /// <summary>∫ φ.</summary>
    public double[] Weights { get; }

    /// <summary>A Gauss rule that is exact for the product of two polynomials.</summary>
    public GaussRule Rule { get; }

    /// <summary>Lobatto's rule, on the nodes themselves.</summary>
    public GaussRule NodalRule { get; }

    /// <summary>
    /// Five tables over the pairs (i, j), in the order of a <see cref="CellMatrix"/>'s blocks and <see cref="PairStride"/> apart:
    /// ∫ φᵢ′ φⱼ′ times 1, t and t², and ∫ φᵢ φⱼ′ times 1 and t.
    /// </summary>
    public double[] Integrals { get; }

    /// <summary>
    /// Six more such tables. A pair's node i has the height 1 / √mass, which is the first table over √width if it is an inner node,
    /// plus the second and the third times the heights of the left and the right end. The other three do the same for j.
    /// </summary>
    public double[] Heights { get; }

    public int PairStride { get; }

    public static LobattoElement Of(int degree) => Built[degree] ??= new LobattoElement(degree);

    /// <summary>Every φ at t.</summary>
    public void Evaluate(double t, Span<double> values)
    {
        double product = 1;
        for (int i = 0; i <= Degree; i++)
        {
            values[i] = product * _barycentric[i];
            product *= t - Nodes[i];
        }

        product = 1;
        for (int i = Degree; i >= 0; i--)
        {
            values[i] *= product;
            product *= t - Nodes[i];
        }
    }

    /// <summary>Adds a weight times every φ at t, for a vector of points.</summary>
    public void AddValues(Vector<double> t, Vector<double> weight, Span<Vector<double>> sums)
    {
        Span<Vector<double>> left = stackalloc Vector<double>[MostDegree + 1];
        for (int i = 0; i <= Degree; i++)
        {
            (left[i], weight) = (_barycentric[i] * weight, weight * (t - new Vector<double>(Nodes[i])));
        }

        Vector<double> right = Vector<double>.One;
        for (int i = Degree; i >= 0; i--)
        {
            (sums[i], right) = (sums[i] + left[i] * right, right * (t - new Vector<double>(Nodes[i])));
        }
    }

    /// <summary>The polynomial through values at the nodes, at t.</summary>
    public double Interpolate(ReadOnlySpan<double> nodal, double t)
    {
        double sum = 0,
            product = 1;
        for (int i = 0; i <= Degree; i++)
        {
            sum = sum * (t - Nodes[i]) + nodal[i] * _barycentric[i] * product;
            product *= t - Nodes[i];
        }

        return sum;
    }

    /// <summary>The derivative's values at the nodes, from a polynomial's.</summary>
    public void Differentiate(ReadOnlySpan<double> nodal, Span<double> slopes) =>
        SmallKernels.Product(_slopes, nodal[..(Degree + 1)], slopes[..(Degree + 1)]);

    /// <summary>The inner points are the Gauss points of the weight t (1 − t), from its known recurrence.</summary>
    private static double[] LobattoPoints(int degree)
    {
        double[] inner = new double[degree - 1],
            couplings = new double[degree - 1];
        for (int k = 1; k < degree; k++)
        {
            (inner[k - 1], couplings[k - 1]) = (0.5, Math.Sqrt(k * (k + 2.0) / ((2 * k + 1) * (2 * k + 3))) / 2);
        }

        Tridiagonal.Diagonalise(inner, couplings, []);
        return [0, .. inner, 1];
    }

    private void TabulateSlopes()
    {
        for (int at = 0; at <= Degree; at++)
        {
            for (int j = 0; j <= Degree; j++)
            {
                double slope = j == at ? 0 : _barycentric[j] / _barycentric[at] / (Nodes[at] - Nodes[j]);
                _slopes[at + j * (Degree + 1)] += slope;
                _slopes[at + at * (Degree + 1)] -= slope;
            }
        }
    }

    private double[] TabulateHeights()
    {
        double[] tables = new double[6 * PairStride];
        int Kind(int node) =>
            node == 0 ? 1
            : node == Degree ? 2
            : 0;
        double Share(int node) => Kind(node) == 0 ? 1 / Math.Sqrt(Weights[node]) : 1;
        for (int pair = 0; pair < _slopes.Length; pair++)
        {
            (int i, int j) = Math.DivRem(pair, Degree + 1);
            int at = CellMatrix.Slot(i, Degree) * (Degree + 1) + CellMatrix.Slot(j, Degree);
            (tables[Kind(i) * PairStride + at], tables[(3 + Kind(j)) * PairStride + at]) = (Share(i), Share(j));
        }

        return tables;
    }

    private void Integrate()
    {
        int count = Degree + 1;
        Span<double> values = stackalloc double[count],
            slopes = stackalloc double[count];
        for (int q = 0; q < Rule.Count; q++)
        {
            (double t, double weight) = (Rule.Nodes[q], Rule.Weights[q]);
            Evaluate(t, values);
            for (int j = 0; j < count; j++)
            {
                slopes[j] = Interpolate(_slopes.AsSpan(j * count, count), t);
                Weights[j] += weight * values[j];
            }

            for (int pair = 0; pair < count * count; pair++)
            {
                (int i, int j) = Math.DivRem(pair, count);
                int at = CellMatrix.Slot(i, Degree) * count + CellMatrix.Slot(j, Degree);
                (double stiffness, double convection) = (weight * slopes[i] * slopes[j], weight * values[i] * slopes[j]);
                Integrals[at] += stiffness;
                Integrals[at + PairStride] += stiffness * t;
                Integrals[at + 2 * PairStride] += stiffness * t * t;
                Integrals[at + 3 * PairStride] += convection;
                Integrals[at + 4 * PairStride] += convection * t;
            }
        }
    }
}
