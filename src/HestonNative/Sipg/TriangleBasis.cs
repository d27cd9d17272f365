using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Sipg;

/// <summary>
/// The basis that one half of every cell in a row shares, for a cell of unit width. In the cell's coordinates t (along v) and s
/// (along x), φ = Lᵢ(ξ) Rᵢⱼ(t) with Rᵢⱼ = ωⁱ qᵢⱼ(t): ω(t) is the triangle's width, ξ runs from −1 to 1 across it, Lᵢ is
/// Legendre's polynomial and the qᵢⱼ are orthonormal for ω^(2i+1) v^α dv. So the basis is orthonormal under the weight, is
/// ordered by degree, and all of its integrals are one-dimensional.
/// </summary>
internal sealed class TriangleBasis
{
    private readonly int _degree;
    private readonly double[] _centres,
        _norms,
        _inverseNorms;

    /// <summary>Builds the tables from the row's rule for v^α dv, which has degree + 2 nodes.</summary>
    public TriangleBasis(TensorGrid grid, int row, int half, int degree, double power, GaussRule rule)
    {
        (_degree, Half, Power, Rule, Low, Height) = (degree, half, power, rule, grid.V[row], grid.Height(row));
        TouchesHighX = half == 0 == grid.Rising;
        Size = SizeOf(degree);
        (_centres, _norms, _inverseNorms) = (new double[Size], new double[Size], new double[Size]);
        FindRecurrences();

        int count = rule.Count;
        Span<double> radial = stackalloc double[Size * count],
            slopes = stackalloc double[Size * count];
        for (int q = 0; q < count; q++)
        {
            Radial(rule.Nodes[q], radial.Slice(q * Size, Size), slopes.Slice(q * Size, Size));
        }

        (ByV, ByS, TimesV) = (new double[Size * Size], new double[Size * Size], new double[Size * Size]);
        FindOperators(radial, slopes);
    }

    public int Size { get; }

    /// <summary>0 if the base lies on the row's low line, 1 if on its high line.</summary>
    public int Half { get; }

    public bool TouchesHighX { get; }

    public double Low { get; }

    public double Height { get; }

    public double Power { get; }

    public GaussRule Rule { get; }

    /// <summary>∫ v^α over the triangle.</summary>
    public double Mass => _norms[0] * _norms[0];

    /// <summary>The matrix that takes a polynomial's coefficients to those of its derivative in v.</summary>
    public double[] ByV { get; }

    /// <summary>The same for the derivative in s.</summary>
    public double[] ByS { get; }

    /// <summary>∫ v φ φ.</summary>
    public double[] TimesV { get; }

    public static int SizeOf(int degree) => (degree + 1) * (degree + 2) / 2;

    /// <summary>The triangle's extent in s at height t.</summary>
    public (double Start, double Width) Slice(double t)
    {
        double width = Half == 0 ? 1 - t : t;
        return (TouchesHighX ? 1 - width : 0, width);
    }

    /// <summary>The basis at the point (t, s).</summary>
    public void Evaluate(double t, double s, Span<double> values)
    {
        // Lᵢ(ξ) ωⁱ is a polynomial in ξω and ω, so the apex needs no special case.
        (double start, double width) = Slice(t);
        double across = 2 * (s - start) - width,
            legendre = 1,
            previous = 0;
        for (int i = 0; i <= _degree; i++)
        {
            double before = 0,
                now = legendre * Math.Sqrt(2 * i + 1);
            for (int d = i, a = Index(i, 0); d <= _degree; a += ++d)
            {
                double unit = values[a] = now * _inverseNorms[a];
                (now, before) = ((t - _centres[a]) * unit - _norms[a] * before, unit);
            }

            (legendre, previous) = (((2 * i + 1) * across * legendre - i * width * width * previous) / (i + 1), legendre);
        }
    }

    private static int Index(int i, int j) => (i + j) * (i + j + 1) / 2 + i;

    private void FindRecurrences()
    {
        Span<double> weights = stackalloc double[Rule.Count],
            centres = stackalloc double[_degree + 1],
            norms = stackalloc double[_degree + 1];
        Rule.Weights.CopyTo(weights);
        for (int i = 0; i <= _degree; i++)
        {
            for (int q = 0; q < weights.Length; q++)
            {
                double width = Slice(Rule.Nodes[q]).Width;
                weights[q] *= i == 0 ? width : width * width;
            }

            Stieltjes.Recurrence(Rule.Nodes, weights, centres[i..], norms[i..]);
            for (int j = 0; i + j <= _degree; j++)
            {
                int a = Index(i, j);
                (_centres[a], _norms[a], _inverseNorms[a]) = (centres[i + j], norms[i + j], 1 / norms[i + j]);
            }
        }
    }

    /// <summary>Rᵢⱼ(t), and ωⁱ⁺¹ dqᵢⱼ/dt.</summary>
    private void Radial(double t, Span<double> values, Span<double> slopes)
    {
        double width = Slice(t).Width,
            power = 1;
        for (int i = 0; i <= _degree; i++, power *= width)
        {
            double before = 0,
                now = power,
                slopeBefore = 0,
                slopeNow = 0;
            for (int d = i, a = Index(i, 0); d <= _degree; a += ++d)
            {
                double unit = values[a] = now * _inverseNorms[a],
                    slope = slopeNow * _inverseNorms[a];
                slopes[a] = width * slope;
                (now, before) = ((t - _centres[a]) * unit - _norms[a] * before, unit);
                (slopeNow, slopeBefore) = (unit + (t - _centres[a]) * slope - _norms[a] * slopeBefore, slope);
            }
        }
    }

    /// <summary>
    /// With c = √((2i + 1)(2k + 1)), Lᵢ′ is the sum of c Lₖ over k = i − 1, i − 3, … and ξLᵢ′ − i Lᵢ that over k = i − 2, i − 4, …
    /// So the integrals across the triangle are known, and only sums over t remain.
    /// </summary>
    private void FindOperators(ReadOnlySpan<double> radial, ReadOnlySpan<double> slopes)
    {
        int n = Size,
            count = Rule.Count;
        Span<double> weighted = stackalloc double[n * count],
            products = stackalloc double[n * n],
            bySlope = stackalloc double[n * n];
        for (int k = 0; k < weighted.Length; k++)
        {
            weighted[k] = radial[k] * Rule.Weights[k / n];
        }

        SmallKernels.Multiply(weighted, radial, products, n, count, transposeB: true);
        SmallKernels.Multiply(weighted, slopes, bySlope, n, count, transposeB: true);
        double widening = (Half == 0 ? -1 : 1) / Height;
        for (int i = 0; i <= _degree; i++)
        {
            for (int k = 0; k <= i; k++)
            {
                double c = Math.Sqrt((2 * i + 1) * (2 * k + 1));
                bool odd = (i - k) % 2 == 1;
                for (int j = 0; i + j <= _degree; j++)
                {
                    for (int l = 0; k + l < i + j; l++)
                    {
                        int at = Index(k, l) + n * Index(i, j);
                        ByS[at] = odd ? 2 * c * products[at] : 0;
                        ByV[at] = k == i ? bySlope[at] / Height : (odd && TouchesHighX ? 1 : -1) * widening * c * products[at];
                    }
                }
            }

            for (int j = 0; i + j <= _degree; j++)
            {
                int a = Index(i, j),
                    below = Index(i, Math.Max(j - 1, 0));
                TimesV[a + n * below] = TimesV[below + n * a] = Height * _norms[a];
                TimesV[a + n * a] = Low + Height * _centres[a];
            }
        }
    }
}
