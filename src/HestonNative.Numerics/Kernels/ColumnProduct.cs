using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>
/// C += A B for a small matrix A and any number of columns, in either precision and for any vector width. The rows fill whole
/// vectors. Nothing is checked here.
/// </summary>
/// <param name="a">Column-major.</param>
/// <param name="stride">How far apart the columns of A start.</param>
/// <param name="rows">The rows of A that are used.</param>
/// <param name="depth">The columns of A, an even number.</param>
[SkipLocalsInit]
internal readonly unsafe struct ColumnProduct<TLanes, T>(T* a, nint stride, nint rows, nint depth)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged
{
    /// <summary>The columns that share each load of A.</summary>
    public const int Tile = 4;

    /// <summary>The columns of B and of C each start a step apart.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddTo(T* c, nint cStep, T* b, nint bStep, nint columns)
    {
        nint tiled = columns / Tile * Tile;
        if (tiled > 0)
        {
            AddTiles(c, cStep, b, bStep, tiled);
        }

        for (nint column = tiled; column < columns; column++)
        {
            VectorProduct.WideStrips<TLanes, T>(a, stride, b + column * bStep, depth, c + column * cStep, rows, add: true);
        }
    }

    /// <summary>Takes the rows three vectors at a time, but leaves no single one, which would keep the processor waiting.</summary>
    [MethodImpl(AggressiveInlining)]
    private void AddTiles(T* c, nint cStep, T* b, nint bStep, nint columns)
    {
        for (nint row = 0; row < rows;)
        {
            nint vectors = (rows - row) / TLanes.Count;
            if (vectors == 1)
            {
                row += AddStrip<TLanes>(a + row, stride, depth, c + row, cStep, b, bStep, columns);
            }
            else if (vectors is 2 or 4)
            {
                row += AddStrip<PairOf<TLanes, T>>(a + row, stride, depth, c + row, cStep, b, bStep, columns);
            }
            else
            {
                row += AddStrip<TripleOf<TLanes, T>>(a + row, stride, depth, c + row, cStep, b, bStep, columns);
            }
        }
    }

    /// <summary>Adds as many rows as a strip holds, and returns their number.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static nint AddStrip<TStrip>(T* a, nint stride, nint depth, T* c, nint cStep, T* b, nint bStep, nint columns)
        where TStrip : struct, ILanes<TStrip, T>
    {
        for (nint thirdStep = 3 * bStep; columns > 0; columns -= Tile, b += Tile * bStep, c += Tile * cStep)
        {
            TStrip sum0 = TStrip.Load(c),
                sum1 = TStrip.Load(c + cStep),
                sum2 = TStrip.Load(c + 2 * cStep),
                sum3 = TStrip.Load(c + 3 * cStep);
            T* left = a;
            for (T* right = b, end = b + depth; right < end; right++, left += stride)
            {
                TStrip column = TStrip.Load(left);
                sum0 = TStrip.MultiplyAdd(column, TStrip.Splat(right[0]), sum0);
                sum1 = TStrip.MultiplyAdd(column, TStrip.Splat(right[bStep]), sum1);
                sum2 = TStrip.MultiplyAdd(column, TStrip.Splat(right[2 * bStep]), sum2);
                sum3 = TStrip.MultiplyAdd(column, TStrip.Splat(right[thirdStep]), sum3);
            }

            TStrip.Store(c, sum0);
            TStrip.Store(c + cStep, sum1);
            TStrip.Store(c + 2 * cStep, sum2);
            TStrip.Store(c + 3 * cStep, sum3);
        }

        return TStrip.Count;
    }
}
