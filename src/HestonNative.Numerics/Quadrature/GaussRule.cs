using System.Collections.Concurrent;
using HestonNative.Numerics.Dense;

namespace HestonNative.Numerics.Quadrature;

/// <summary>Ascending nodes on [0, 1] and their weights. MathNet has no rule for a weight function, so these are built here.</summary>
internal sealed record GaussRule(double[] Nodes, double[] Weights)
{
    // Rules are immutable, so the cache changes no result.
    private static readonly ConcurrentDictionary<int, GaussRule> LegendreRules = new();

    public int Count => Nodes.Length;

    public static GaussRule Legendre(int count) => LegendreRules.GetOrAdd(count, static n => Jacobi(n, 0));

    /// <summary>The rule for the measure v^power dv, where v = low + (high − low) t.</summary>
    public static GaussRule Weighted(int count, double low, double high, double power)
    {
        double height = high - low;
        if (power == 0 || low == 0)
        {
            GaussRule unit = power == 0 ? Legendre(count) : Jacobi(count, power);
            double scale = Math.Pow(height, 1 + power);
            return new GaussRule(unit.Nodes, Array.ConvertAll(unit.Weights, weight => weight * scale));
        }

        // In log v the weight is an exponential, which a plain rule resolves to rounding error.
        double span = Math.Log(high / low),
            mass = Math.Pow(low, 1 + power) * span;
        GaussRule fine = Legendre(count + 6 + (int)Math.Min(span * count, 100));
        Span<double> nodes = stackalloc double[fine.Count],
            weights = stackalloc double[fine.Count];
        for (int q = 0; q < fine.Count; q++)
        {
            nodes[q] = low * (Math.Exp(span * fine.Nodes[q]) - 1) / height;
            weights[q] = mass * fine.Weights[q] * Math.Exp((1 + power) * span * fine.Nodes[q]);
        }

        Span<double> centres = stackalloc double[count],
            norms = stackalloc double[count];
        Stieltjes.Recurrence(nodes, weights, centres, norms);
        return FromRecurrence(centres, norms);
    }

    /// <summary>The rule for t^power dt, from the known recurrence of the Jacobi polynomials.</summary>
    private static GaussRule Jacobi(int count, double power)
    {
        Span<double> centres = stackalloc double[count],
            norms = stackalloc double[count];
        (centres[0], norms[0]) = ((1 + power) / (2 + power), 1 / Math.Sqrt(1 + power));
        for (int k = 1; k < count; k++)
        {
            double m = 2 * k + power;
            centres[k] = (1 + power * power / (m * (m + 2))) / 2;
            norms[k] = k * (k + power) / (m * Math.Sqrt((m - 1) * (m + 1)));
        }

        return FromRecurrence(centres, norms);
    }

    /// <summary>Golub and Welsch: the nodes are the Jacobi matrix's eigenvalues, and the weights its squared first components.</summary>
    private static GaussRule FromRecurrence(ReadOnlySpan<double> centres, ReadOnlySpan<double> norms)
    {
        double[] nodes = centres.ToArray(),
            components = new double[centres.Length];
        Span<double> couplings = stackalloc double[centres.Length];
        norms[1..].CopyTo(couplings);
        components[0] = norms[0];
        Tridiagonal.Diagonalise(nodes, couplings, components);
        return new GaussRule(nodes, Array.ConvertAll(components, component => component * component));
    }
}
