using HestonNative.Numerics.Kernels;

namespace HestonNative.TimeStepping;

/// <summary>
/// The first part of each field of a Krylov space's solution, at even steps in time. Several steps come from one matrix product, since
/// reading the whole space for each would push the LU out of the cache. A workspace that allocates only to grow.
/// </summary>
internal sealed class StateStream(KrylovIntegrator krylov)
{
    private const int StepsAtOnce = 8;

    private readonly AlignedBuffer _parts = new(),
        _shares = new(),
        _states = new();
    private int _fieldLength,
        _partLength,
        _rows,
        _steps,
        _done;

    /// <param name="step">The time between two states.</param>
    /// <param name="steps">How many are wanted.</param>
    /// <param name="fieldLength">How far apart the fields of a state start.</param>
    /// <param name="partLength">How much of each is wanted, padded.</param>
    public void Begin(double step, int steps, int fieldLength, int partLength)
    {
        (_steps, _done, _fieldLength, _partLength) = (steps, 0, fieldLength, partLength);
        _rows = krylov.Vector(0).Length / fieldLength * partLength;
        Span<double> parts = _parts.Resize(_rows * krylov.Vectors);
        for (int vector = 0, at = 0; vector < krylov.Vectors; vector++)
        {
            for (Span<double> fields = krylov.Vector(vector); !fields.IsEmpty; fields = fields[fieldLength..], at += partLength)
            {
                fields[..partLength].CopyTo(parts[at..]);
            }
        }

        krylov.MoveTo(step);
    }

    /// <summary>Writes those parts of the next state. The integrator is up to a few steps further on.</summary>
    public void Next(Span<double> state)
    {
        if (_done % StepsAtOnce == 0)
        {
            Refill();
        }

        ReadOnlySpan<double> parts = _states.Span.Slice(_done++ % StepsAtOnce * _rows, _rows);
        for (; !parts.IsEmpty; parts = parts[_partLength..], state = state[_fieldLength..])
        {
            parts[.._partLength].CopyTo(state);
        }
    }

    private void Refill()
    {
        int count = Math.Min(StepsAtOnce, _steps - _done);
        Span<double> shares = _shares.Resize(count * krylov.Vectors);
        for (int k = 0; k < count; k++)
        {
            if (_done + k > 0)
            {
                krylov.MoveOn();
            }

            krylov.Shares(shares[(k * krylov.Vectors)..]);
        }

        PaddedKernels.Multiply(
            _parts.Span,
            Strided.ByColumns(shares, krylov.Vectors),
            _states.Resize(count * _rows),
            _rows,
            krylov.Vectors
        );
    }
}
