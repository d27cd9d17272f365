using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>
/// Eliminates the first unknowns of a column-major matrix in place, which turns [P U; L D] into [P⁻¹ P⁻¹U; −LP⁻¹ D − LP⁻¹U]. It serves
/// either precision and any vector width, and exchanges no rows. Nothing is checked here.
/// </summary>
[SkipLocalsInit]
internal static unsafe class GaussJordan<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PanelWidth = 4;

    /// <param name="a">The matrix.</param>
    /// <param name="rows">Its rows with their padding, which fill whole vectors.</param>
    /// <param name="columns">Its columns, an even number.</param>
    /// <param name="unknowns">How many are eliminated, an even number.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Eliminate(T* a, nint rows, nint columns, nint unknowns)
    {
        T* pivotRows = stackalloc T[(int)(PanelWidth * columns)];
        for (nint k = 0; k < unknowns; k += PanelWidth)
        {
            T* panel = a + k * rows;
            nint pivots = Math.Min(PanelWidth, unknowns - k),
                after = k + PanelWidth;
            EliminatePair(panel, panel + 2 * rows, rows, k);
            if (pivots == PanelWidth)
            {
                EliminatePair(panel + 2 * rows, panel, rows, k + 2);
            }

            // Every other column loses its pivot rows, and gains the finished panel times them.
            TakeRows(a + k, rows, k, pivots, pivotRows);
            TakeRows(a + after * rows + k, rows, columns - after, pivots, pivotRows + after * PanelWidth);
            var update = new ColumnProduct<TLanes, T>(panel, rows, rows, pivots);
            update.AddTo(a, rows, pivotRows, PanelWidth, k);
            update.AddTo(a + after * rows, rows, pivotRows + after * PanelWidth, PanelWidth, columns - after);
        }
    }

    /// <summary>One 2 by 2 pivot, applied to its own two columns and to two others. That halves the chain of divisions.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void EliminatePair(T* own, T* other, nint rows, nint k)
    {
        T* ownSecond = own + rows,
            otherSecond = other + rows;
        T scale = T.One / (own[k] * ownSecond[k + 1] - ownSecond[k] * own[k + 1]);

        // The pivot's inverse is [p q; r s], and it turns the other columns' pivot rows into [e f; g h].
        T p = ownSecond[k + 1] * scale,
            q = -ownSecond[k] * scale,
            r = -own[k + 1] * scale,
            s = own[k] * scale;
        T e = p * other[k] + q * other[k + 1],
            f = p * otherSecond[k] + q * otherSecond[k + 1],
            g = r * other[k] + s * other[k + 1],
            h = r * otherSecond[k] + s * otherSecond[k + 1];
        TLanes byP = TLanes.Splat(-p),
            byQ = TLanes.Splat(-q),
            byR = TLanes.Splat(-r),
            byS = TLanes.Splat(-s),
            byE = TLanes.Splat(-e),
            byF = TLanes.Splat(-f),
            byG = TLanes.Splat(-g),
            byH = TLanes.Splat(-h);
        for (nint row = 0; row < rows; row += TLanes.Count)
        {
            TLanes x = TLanes.Load(own + row),
                y = TLanes.Load(ownSecond + row);
            TLanes.Store(own + row, Combine(x, byP, y, byR, default));
            TLanes.Store(ownSecond + row, Combine(x, byQ, y, byS, default));
            TLanes.Store(other + row, Combine(x, byE, y, byG, TLanes.Load(other + row)));
            TLanes.Store(otherSecond + row, Combine(x, byF, y, byH, TLanes.Load(otherSecond + row)));
        }

        (own[k], own[k + 1], ownSecond[k], ownSecond[k + 1]) = (p, r, q, s);
        (other[k], other[k + 1], otherSecond[k], otherSecond[k + 1]) = (e, g, f, h);
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes Combine(TLanes x, TLanes byX, TLanes y, TLanes byY, TLanes start) =>
        TLanes.MultiplyAdd(y, byY, TLanes.MultiplyAdd(x, byX, start));

    /// <summary>Moves the first two or four numbers of some columns out, and leaves zeros.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void TakeRows(T* from, nint rows, nint columns, nint count, T* to)
    {
        for (; columns > 0; columns--, from += rows, to += PanelWidth)
        {
            Unsafe.CopyBlockUnaligned(to, from, (uint)(PanelWidth * sizeof(T)));
            if (count == PanelWidth)
            {
                Unsafe.InitBlockUnaligned(from, 0, (uint)(PanelWidth * sizeof(T)));
            }
            else
            {
                Unsafe.InitBlockUnaligned(from, 0, (uint)(2 * sizeof(T)));
            }
        }
    }
}
