namespace HestonNative.Numerics.Dense;

/// <summary>The symmetric tridiagonal eigenproblem, without allocation: every solve has one, and MathNet takes twice as long.</summary>
internal static class Tridiagonal
{
    private const int MostSweeps = 60;

    /// <summary>
    /// Implicit QL, for entries of order 1. The diagonal becomes the ascending eigenvalues, and the couplings (i, i + 1), whose
    /// last is unused, are destroyed. The columns of <paramref name="vectors"/> are rotated along, so the identity becomes the
    /// eigenvectors, and its first row their first components.
    /// </summary>
    public static void Diagonalise(Span<double> diagonal, Span<double> couplings, Span<double> vectors, double negligible = 1e-17)
    {
        couplings[diagonal.Length - 1] = 0;
        for (int first = 0; first < diagonal.Length - 1; first++)
        {
            for (int sweep = 0; sweep < MostSweeps && Math.Abs(couplings[first]) > negligible; sweep++)
            {
                int last = first + 1;
                while (Math.Abs(couplings[last]) > negligible)
                {
                    last++;
                }

                Sweep(diagonal, couplings, vectors, first, last);
            }
        }

        Sort(diagonal, vectors);
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(Span<double> d, Span<double> e, Span<double> vectors, int first, int last)
    {
        int rows = vectors.Length / d.Length;
        double g = (d[first + 1] - d[first]) / (2 * e[first]),
            sine = 1,
            cosine = 1,
            moved = 0;
        g = d[last] - d[first] + e[first] / (g + Math.CopySign(Math.Sqrt(g * g + 1), g));
        for (int i = last - 1; i >= first; i--)
        {
            double f = sine * e[i],
                b = cosine * e[i],
                r = e[i + 1] = Math.Sqrt(f * f + g * g);
            (sine, cosine, g) = (f / r, g / r, d[i + 1] - moved);
            r = (d[i] - g) * sine + 2 * cosine * b;
            moved = sine * r;
            d[i + 1] = g + moved;
            g = cosine * r - b;
            Span<double> left = vectors.Slice(i * rows, rows),
                right = vectors.Slice((i + 1) * rows, rows);
            for (int k = 0; k < left.Length; k++)
            {
                (left[k], right[k]) = (cosine * left[k] - sine * right[k], sine * left[k] + cosine * right[k]);
            }
        }

        d[first] -= moved;
        (e[first], e[last]) = (g, 0);
    }

    private static void Sort(Span<double> values, Span<double> vectors)
    {
        int rows = vectors.Length / values.Length;
        for (int i = 0; i < values.Length - 1; i++)
        {
            int least = i;
            for (int j = i + 1; j < values.Length; j++)
            {
                least = values[j] < values[least] ? j : least;
            }

            (values[i], values[least]) = (values[least], values[i]);
            for (int k = 0; k < rows && least != i; k++)
            {
                (vectors[i * rows + k], vectors[least * rows + k]) = (vectors[least * rows + k], vectors[i * rows + k]);
            }
        }
    }
}
