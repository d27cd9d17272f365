using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Dense;

/// <summary>Functions of small square column-major matrices that allocate nothing, for use inside time loops.</summary>
internal static class SmallMatrix
{
    /// <summary>The largest size that these functions take, as they keep two columns on the stack.</summary>
    public const int Largest = 10_000;

    public static void AddToDiagonal(Span<double> a, int n, double value)
    {
        for (int i = 0; i < n; i++)
        {
            a[i + i * n] += value;
        }
    }

    public static void Transpose(ReadOnlySpan<double> a, int rows, int columns, Span<double> target)
    {
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
            {
                target[j + i * columns] = a[i + j * rows];
            }
        }
    }

    /// <summary>Inverts in place by Gauss-Jordan with row exchanges. False if the matrix is singular or not finite.</summary>
    public static bool TryInvert(Span<double> a, int n)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(n, Largest);
        Span<int> exchanged = stackalloc int[n];
        Span<double> column = stackalloc double[n],
            row = stackalloc double[n];
        a = a[..(n * n)];
        for (int k = 0; k < n; k++)
        {
            Span<double> own = a.Slice(k * n, n);
            int best = k;
            for (int i = k + 1; i < n; i++)
            {
                best = Math.Abs(own[i]) > Math.Abs(own[best]) ? i : best;
            }

            double inverse = 1 / own[best];
            if (!double.IsFinite(inverse) || inverse == 0)
            {
                return false;
            }

            // Column k becomes e_k, row k is lifted out, and one rank-one update does the rest.
            exchanged[k] = best;
            own.CopyTo(column);
            (column[best], column[k]) = (column[k], -1);
            own.Clear();
            own[best] = 1;
            for (int j = 0, at = 0; j < n; j++, at += n)
            {
                row[j] = -inverse * a[at + best];
                a[at + best] = a[at + k];
                a[at + k] = 0;
            }

            SmallKernels.Multiply(column, row, a, n, 1, accumulate: true);
        }

        for (int k = n - 1; k >= 0; k--)
        {
            a.Slice(k * n, n).CopyTo(column);
            a.Slice(exchanged[k] * n, n).CopyTo(a.Slice(k * n, n));
            column.CopyTo(a.Slice(exchanged[k] * n, n));
        }

        return true;
    }
}
