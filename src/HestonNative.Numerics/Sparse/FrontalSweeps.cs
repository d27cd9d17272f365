using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HestonNative.Numerics.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Sparse;

/// <summary>
/// The substitutions of the managed LU, in place, for one right-hand side or several interleaved ones. Forwards
/// [x1; y2] = L y1 + [0; y2], and backwards x1 −= W x2.
/// </summary>
internal sealed unsafe class FrontalSweeps
{
    private const int StripRows = FrontalFactors.StripRows,
        PrefetchNumbers = 512;

    private readonly FrontalFactors _factors;
    private readonly SweepPart[] _parts;
    private readonly int _block,
        _widest;

    // For each part: a front's rows, their product, and its copy of the shared rows.
    private readonly double[][] _rooms;
    private int _count;

    public FrontalSweeps(Dissection order, FrontalFactors factors, int blockSize)
    {
        _factors = factors;
        _block = blockSize;
        _widest = order.Fronts.Max(front => front.Rows) * blockSize + StripRows;
        _parts = SweepPart.Split(order, factors, blockSize);
        _rooms = new double[_parts.Length][];
        MakeRoom(1);
    }

    public int Parts => _parts.Length;

    public void MakeRoom(int count)
    {
        for (int part = 0; count > _count && part < Parts; part++)
        {
            _rooms[part] = new double[3 * _widest * count];
        }

        _count = Math.Max(_count, count);
    }

    /// <summary>One right-hand side on one thread.</summary>
    public void Solve(Span<double> vector)
    {
        for (int part = 0; part < Parts; part++)
        {
            Sweep(part, backwards: false, vector, 1);
        }

        for (int part = Parts - 1; part >= 0; part--)
        {
            Sweep(part, backwards: true, vector, 1);
        }
    }

    public void Sweep(int part, bool backwards, Span<double> sides, int count)
    {
        if (backwards)
        {
            CopyShared(part, sides, count);
        }
        else if (part == Parts - 1)
        {
            AddShared(sides, count);
        }
        else
        {
            SharedOf(part, count).Clear();
        }

        fixed (
            double* values = _factors.Values,
                all = sides,
                room = _rooms[part]
        )
        {
            var pass = new Pass(_parts[part], backwards, values, all, room, _widest * count, _block, count);
            PaddedKernels.OnWidestLanes(count == 1 ? StripRows : count, pass);
        }
    }

    private Span<double> SharedOf(int part, int count) => _rooms[part].AsSpan(2 * _widest * count, _widest * count);

    private void CopyShared(int part, Span<double> sides, int count)
    {
        int width = _block * count;
        int[] rows = _parts[part].Shared;
        for (int k = 0; k < rows.Length; k++)
        {
            sides.Slice(rows[k] * width, width).CopyTo(SharedOf(part, count)[(k * width)..]);
        }
    }

    /// <summary>The subtrees' updates are added in one order, so the result does not depend on the threads.</summary>
    private void AddShared(Span<double> sides, int count)
    {
        int width = _block * count;
        for (int part = 0; part < Parts - 1; part++)
        {
            int[] rows = _parts[part].Shared;
            for (int k = 0; k < rows.Length; k++)
            {
                Span<double> row = sides.Slice(rows[k] * width, width);
                SmallKernels.Combine(1, row, 1, SharedOf(part, count)[(k * width)..], row);
            }
        }
    }

    /// <summary>One part in one direction.</summary>
    private readonly struct Pass(
        SweepPart part,
        bool backwards,
        double* values,
        double* sides,
        double* room,
        nint roomLength,
        nint block,
        nint count
    ) : ILaneKernel
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T, double>
        {
            SweptFront[] fronts = part.Fronts;
            double* product = room + roomLength;
            fixed (int* allRows = part.Rows)
            {
                for (int k = 0; k < fronts.Length; k++)
                {
                    SweptFront front = fronts[backwards ? fronts.Length - 1 - k : k];
                    int* pivots = allRows + front.FirstRow,
                        border = pivots + front.Pivots;
                    if (backwards)
                    {
                        Gather(border, front.Border);
                        Multiply<T>(values + front.Upper, front.Pivots * block, front.Border * block, product);
                        Scatter(pivots, front.Pivots, product, kept: 1, factor: -1);
                    }
                    else
                    {
                        Gather(pivots, front.Pivots);
                        Multiply<T>(values + front.Lower, (front.Pivots + front.Border) * block, front.Pivots * block, product);
                        Scatter(pivots, front.Pivots, product, kept: 0, factor: 1);
                        Scatter(border, front.Border, product + front.Pivots * block * count, kept: 1, factor: 1);
                    }
                }
            }
        }

        /// <summary>y = A x for one strip. It writes up to a vector past y's end.</summary>
        [MethodImpl(AggressiveInlining)]
        private static void MultiplyStrip<T>(double* a, nint height, nint columns, double* x, double* y)
            where T : struct, ILanes<T, double>
        {
            for (nint top = 0; top < height; top += T.Count)
            {
                T sum = default;
                for (double* column = a + top, factor = x; factor < x + columns; column += height, factor++)
                {
                    if (Sse.IsSupported)
                    {
                        Sse.Prefetch0(column + PrefetchNumbers);
                        Sse.Prefetch0(column + PrefetchNumbers + PaddedKernels.Line);
                    }

                    sum = T.MultiplyAdd(T.Load(column), T.Splat(*factor), sum);
                }

                T.Store(y + top, sum);
            }
        }

        [MethodImpl(AggressiveInlining)]
        private double* Row(int row) => row >= 0 ? sides + row * block * count : room + 2 * roomLength + ~row * block * count;

        [MethodImpl(AggressiveInlining)]
        private void Gather(int* rows, int length)
        {
            double* to = room;
            nint width = block * count;
            for (int k = 0; k < length; k++, to += width)
            {
                double* from = Row(rows[k]);
                nint i = 0;
                for (; i + Vector<double>.Count <= width; i += Vector<double>.Count)
                {
                    Vector.Load(from + i).Store(to + i);
                }

                for (; i < width; i++)
                {
                    to[i] = from[i];
                }
            }
        }

        /// <summary>Each row becomes kept × itself + factor × its part of a product.</summary>
        [MethodImpl(AggressiveInlining)]
        private void Scatter(int* rows, int length, double* from, double kept, double factor)
        {
            nint width = block * count;
            for (int k = 0; k < length; k++, from += width)
            {
                double* to = Row(rows[k]);
                nint i = 0;
                for (; i + Vector<double>.Count <= width; i += Vector<double>.Count)
                {
                    (kept * Vector.Load(to + i) + factor * Vector.Load(from + i)).Store(to + i);
                }

                for (; i < width; i++)
                {
                    to[i] = kept * to[i] + factor * from[i];
                }
            }
        }

        /// <summary>A matrix in strips times the gathered rows.</summary>
        [MethodImpl(AggressiveInlining)]
        private void Multiply<T>(double* a, nint rows, nint columns, double* product)
            where T : struct, ILanes<T, double>
        {
            for (; rows > 0; rows -= StripRows, product += StripRows * count)
            {
                nint height = Math.Min(rows, StripRows);
                if (count == 1)
                {
                    MultiplyStrip<T>(a, height, columns, room, product);
                }
                else
                {
                    for (nint ahead = 0; Sse.IsSupported && ahead < height * columns; ahead += PaddedKernels.Line)
                    {
                        Sse.Prefetch0(a + PrefetchNumbers + ahead);
                    }

                    // Interleaved sides are the columns of the transposes, and Yᵀ = Xᵀ Aᵀ.
                    BlockKernels<T>.Multiply(room, a, height, 1, product, count, columns, height, 1, add: false);
                }

                a += height * columns;
            }
        }
    }
}
