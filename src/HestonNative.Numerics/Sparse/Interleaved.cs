using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Sparse;

/// <summary>
/// Vectors whose entries alternate: entry i of vector j lies at i × count + j. One vector instruction then serves several.
/// </summary>
internal static class Interleaved
{
    /// <summary>The count that holds some vectors: 1, or else whole cache lines.</summary>
    public static int Pad(int vectors) => vectors == 1 ? 1 : PaddedKernels.Pad(vectors);

    public static void Read(ReadOnlySpan<double> all, int index, Span<double> vector)
    {
        int count = all.Length / vector.Length;
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] = all[i * count + index];
        }
    }

    public static void Write(Span<double> all, int index, ReadOnlySpan<double> vector)
    {
        int count = all.Length / vector.Length;
        for (int i = 0; i < vector.Length; i++)
        {
            all[i * count + index] = vector[i];
        }
    }

    /// <summary>Reads the first vectors, of a size each, to lie one after another.</summary>
    public static void ReadAll(ReadOnlySpan<double> all, Span<double> vectors, int size)
    {
        for (int i = 0, count = all.Length / size; i < size; i++)
        {
            for (int from = i * count, to = i; to < vectors.Length; from++, to += size)
            {
                vectors[to] = all[from];
            }
        }
    }

    /// <summary>The reverse of <see cref="ReadAll"/>.</summary>
    public static void WriteAll(Span<double> all, ReadOnlySpan<double> vectors, int size)
    {
        for (int i = 0, count = all.Length / size; i < size; i++)
        {
            for (int to = i * count, from = i; from < vectors.Length; to++, from += size)
            {
                all[to] = vectors[from];
            }
        }
    }

    /// <summary>For an LU that takes one side at a time. Sides that are zero, as the padding is, are left alone.</summary>
    public static void SolveInTurn(ISparseLu lu, Span<double> sides, int count)
    {
        using var side = new PooledBuffer(sides.Length / count);
        for (int index = 0; index < count; index++)
        {
            Read(sides, index, side.Span);
            if (side.Span.ContainsAnyExcept(0))
            {
                lu.Solve(side.Span);
                Write(sides, index, side.Span);
            }
        }
    }
}
