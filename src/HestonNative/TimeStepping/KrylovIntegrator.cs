using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;

namespace HestonNative.TimeStepping;

/// <summary>A load that decays as exp(−Rate τ).</summary>
internal readonly record struct DecayingLoad(double[] Vector, double Rate);

/// <summary>
/// Solves u′ + A u = Σ loads by shift-and-invert Arnoldi: the Krylov space of one backward Euler step S = (I + γA)⁻¹, in which
/// the equation is integrated exactly. Each load's amplitude is one more unknown, which makes the system homogeneous.
/// </summary>
internal sealed class KrylovIntegrator : IDisposable
{
    private const int MostVectors = 150;

    // The fewest that a digit ever takes; the first check waits for them.
    private const double VectorsPerDigit = 1.5;

    private readonly ISparseLu _lu;
    private readonly IReadOnlyList<DecayingLoad> _loads;
    private readonly double _shift,
        _amplitude,
        _firstNorm;
    private readonly int _size,
        _length;
    private readonly PooledBuffer _start,
        _hessenberg;
    private PooledBuffer _basis;
    private bool _exhausted;

    /// <summary>Starts from a state, with <paramref name="lu"/> the factors of I + shift·A.</summary>
    public KrylovIntegrator(ISparseLu lu, double shift, ReadOnlySpan<double> start, IReadOnlyList<DecayingLoad> loads)
    {
        (_lu, _shift, _loads, _size, _length) = (lu, shift, loads, start.Length, start.Length + loads.Count);
        _start = new PooledBuffer(_length);
        _basis = new PooledBuffer(32L * _length);
        _hessenberg = new PooledBuffer((MostVectors + 1) * MostVectors);
        _amplitude = TensorPrimitives.Norm(start) + 1e-3;
        start.CopyTo(_start.Span);
        _start.Span[_size..].Fill(_amplitude);

        // The first vector is (S − I) u(0), which is already smooth and leaves out whatever does not move.
        Step(_start.Span, Vector(0));
        TensorPrimitives.Subtract(Vector(0), _start.Span, Vector(0));
        _firstNorm = Normalise(Vector(0), 1e-15 * _amplitude);
    }

    /// <summary>The dimension of the space, which is the number of solves less one.</summary>
    public int Count { get; private set; }

    /// <summary>
    /// Grows the space until the state at each time changes by less than the tolerance, and returns the last change.
    /// <paramref name="measure"/> gives the size of a change of the state.
    /// </summary>
    public double Converge(
        ReadOnlySpan<double> times,
        double tolerance,
        Func<ReadOnlySpan<double>, double> measure,
        CancellationToken cancellation
    )
    {
        using var change = new PooledBuffer(_length);
        using var earlier = PooledBuffer.Zeros(MostVectors * times.Length);
        Span<double> now = stackalloc double[MostVectors];
        double worst = double.PositiveInfinity;
        for (
            int count = Math.Max(4, 1 - (int)(Math.Log10(tolerance) * VectorsPerDigit)), checks = 0;
            ;
            count += 2 + count / 12, checks++
        )
        {
            while (Count < Math.Min(count, MostVectors) && !_exhausted)
            {
                cancellation.ThrowIfCancellationRequested();
                Extend();
            }

            worst = 0;
            for (int i = 0; i < times.Length; i++)
            {
                Span<double> before = earlier.Span.Slice(i * MostVectors, Count);
                Coordinates(times[i], now[..Count], []);
                TensorPrimitives.Subtract(now[..Count], before, before);
                if (checks > 0)
                {
                    SmallKernels.Product(_basis.Span, before, change.Span);
                    worst = Math.Max(worst, measure(change.Span));
                }

                now[..Count].CopyTo(before);
            }

            if (_exhausted || Count == MostVectors || (checks > 0 && worst <= tolerance))
            {
                return _exhausted ? 0 : worst;
            }
        }
    }

    /// <summary>The state at a time, and its rate of change unless that span is empty.</summary>
    public void StateAt(double time, Span<double> state, Span<double> rate)
    {
        Span<double> coordinates = stackalloc double[Count],
            slopes = stackalloc double[rate.IsEmpty ? 0 : Count];
        using var whole = new PooledBuffer(_length);
        Coordinates(time, coordinates, slopes);
        SmallKernels.Product(_basis.Span, coordinates, whole.Span);
        TensorPrimitives.Add(whole.Span[.._size], _start.Span[.._size], state);
        if (!rate.IsEmpty)
        {
            SmallKernels.Product(_basis.Span, slopes, whole.Span);
            whole.Span[.._size].CopyTo(rate);
        }
    }

    public void Dispose()
    {
        _start.Dispose();
        _basis.Dispose();
        _hessenberg.Dispose();
    }

    private Span<double> Vector(int index) => _basis.Span.Slice(index * _length, _length);

    private Span<double> HessenbergColumn(int index) => _hessenberg.Span.Slice(index * (MostVectors + 1), index + 2);

    private void Step(ReadOnlySpan<double> from, Span<double> to)
    {
        from.CopyTo(to);
        for (int i = 0; i < _loads.Count; i++)
        {
            to[_size + i] /= 1 + _shift * _loads[i].Rate;
            SmallKernels.Combine(_shift * to[_size + i] / _amplitude, _loads[i].Vector, 1, to, to[.._size]);
        }

        _lu.Solve(to[.._size]);
    }

    private double Normalise(Span<double> vector, double negligible)
    {
        double norm = TensorPrimitives.Norm(vector);
        _exhausted = norm <= negligible;
        SmallKernels.Combine(_exhausted ? 0 : 1 / norm, vector, 0, vector, vector);
        return norm;
    }

    private void Extend()
    {
        if ((Count + 2L) * _length > _basis.Span.Length)
        {
            using PooledBuffer full = _basis;
            _basis = new PooledBuffer(2L * full.Span.Length);
            full.Span.CopyTo(_basis.Span);
        }

        Span<double> next = Vector(Count + 1),
            column = HessenbergColumn(Count);
        Step(Vector(Count), next);
        for (int i = 0; i <= Count; i++)
        {
            column[i] = TensorPrimitives.Dot(Vector(i), next);
            TensorPrimitives.MultiplyAdd(Vector(i), -column[i], next, next);
        }

        column[^1] = Normalise(next, 1e-14);
        Count++;
    }

    /// <summary>
    /// y(t) with u = u(0) + V y: y′ = G y + f, for G = (I − H⁻¹) / γ and f = |first| H⁻¹ e₁ / γ. It is the last column of the
    /// exponential of [G f; 0 0].
    /// </summary>
    private void Coordinates(double time, Span<double> y, Span<double> slopes)
    {
        int m = Count,
            n = m + 1;
        using var work = PooledBuffer.Zeros(4 * n * n);
        Span<double> inverse = work.Span[..(m * m)],
            generator = work.Span.Slice(n * n, n * n);
        for (int j = 0; j < m; j++)
        {
            HessenbergColumn(j)[..Math.Min(j + 2, m)].CopyTo(inverse[(j * m)..]);
        }

        if (m == 0 || !SmallMatrix.TryInvert(inverse, m))
        {
            y.Fill(double.PositiveInfinity);
            return;
        }

        for (int j = 0; j < m; j++)
        {
            SmallKernels.Combine(-time / _shift, inverse[(j * m)..], 0, inverse, generator.Slice(j * n, m));
            generator[j + j * n] += time / _shift;
        }

        SmallKernels.Combine(time / _shift, inverse, 0, inverse, generator.Slice(m * n, m));
        SmallMatrix.ExponentialMinusIdentity(generator, n, work.Span[(2 * n * n)..]);
        SmallKernels.Combine(_firstNorm, generator[(m * n)..], 0, inverse, y);
        if (!slopes.IsEmpty)
        {
            SmallKernels.Product(inverse, y, slopes);
            SmallKernels.Combine(-1, slopes, _firstNorm, inverse, slopes);
            SmallKernels.Combine(1 / _shift, slopes, 1 / _shift, y, slopes);
        }
    }
}
