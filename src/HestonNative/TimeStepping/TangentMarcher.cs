using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;

namespace HestonNative.TimeStepping;

/// <summary>
/// Follows an <see cref="ObstacleMarcher"/> with the premium's derivatives in some parameters, by the same splitting and factors.
/// The obstacle depends on none of them, so a derivative of the solution is zero wherever the solution rests on it. Nothing caps
/// that multiplier, so a step starts from the last one as it is: extrapolating it measured no better.
/// </summary>
internal sealed class TangentMarcher
{
    private enum Part
    {
        Premium,

        /// <summary>BDF2's right-hand side without the multiplier: (4 pⁿ − pⁿ⁻¹) / 3, and then the forcing too.</summary>
        Known,
        Multiplier,
        Trial,
        Count,
    }

    private readonly AlignedBuffer _storage = new();
    private int _length;
    private bool _started;

    /// <summary>Starts from zero, for tangents of a total length, which may be 0.</summary>
    public void Begin(int length)
    {
        (_length, _started) = (length, false);
        _storage.Zeros((int)Part.Count * length);
    }

    /// <summary>Takes the step that the marcher has just taken, given the free solution's tangents at its end.</summary>
    public void Step(ITangentStep step, ObstacleMarcher marcher, ReadOnlySpan<double> free, in Splitting scheme)
    {
        if (_length == 0)
        {
            return;
        }

        ReadOnlySpan<Vector<double>> resting = MemoryMarshal.Cast<double, Vector<double>>(marcher.Multiplier),
            freeLanes = MemoryMarshal.Cast<double, Vector<double>>(free);
        if (!_started)
        {
            Start(resting, freeLanes);
        }

        step.AddForcing(marcher.Premium, Of(Part.Known));
        Predict(resting);
        for (int pass = 1; pass < ObstacleMarcher.Passes; pass++)
        {
            step.Solve(Of(Part.Trial));
            Correct(resting, freeLanes, scheme.Relaxation);
        }

        step.Solve(Of(Part.Trial));
        Finish(resting, freeLanes);
    }

    public void AddPremium(Span<double> tangents) => SmallKernels.Combine(1, tangents, 1, Of(Part.Premium), tangents);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> WhereResting(Vector<double> multiplier, Vector<double> value) =>
        Vector.GreaterThan<double>(multiplier, Vector<double>.Zero) & value;

    private Span<double> Of(Part part) => _storage.Span.Slice((int)part * _length, _length);

    private Span<Vector<double>> Lanes(Part part) => MemoryMarshal.Cast<double, Vector<double>>(Of(part));

    /// <summary>The premium is taken to grow linearly through the first step, to where it cancels the free tangent.</summary>
    private void Start(ReadOnlySpan<Vector<double>> resting, ReadOnlySpan<Vector<double>> free)
    {
        Span<Vector<double>> known = Lanes(Part.Known),
            multiplier = Lanes(Part.Multiplier);
        for (int at = 0; at < free.Length;)
        {
            for (int i = 0; i < resting.Length; i++, at++)
            {
                known[at] = WhereResting(resting[i], -1.0 / 3 * free[at]);
                multiplier[at] = 2 * known[at];
            }
        }

        _started = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(ReadOnlySpan<Vector<double>> resting)
    {
        for (int field = 0; field < _length / Vector<double>.Count; field += resting.Length)
        {
            Span<Vector<double>> known = Lanes(Part.Known).Slice(field, resting.Length),
                multiplier = Lanes(Part.Multiplier).Slice(field, resting.Length),
                trial = Lanes(Part.Trial).Slice(field, resting.Length);
            for (int i = 0; i < resting.Length; i++)
            {
                trial[i] = known[i] + (multiplier[i] = WhereResting(resting[i], multiplier[i]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(ReadOnlySpan<Vector<double>> resting, ReadOnlySpan<Vector<double>> free, double relaxation)
    {
        for (int field = 0; field < free.Length; field += resting.Length)
        {
            ReadOnlySpan<Vector<double>> own = free.Slice(field, resting.Length);
            Span<Vector<double>> known = Lanes(Part.Known).Slice(field, resting.Length),
                multiplier = Lanes(Part.Multiplier).Slice(field, resting.Length),
                trial = Lanes(Part.Trial).Slice(field, resting.Length);
            for (int i = 0; i < resting.Length; i++)
            {
                trial[i] = known[i] + (multiplier[i] -= WhereResting(resting[i], relaxation * (own[i] + trial[i])));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(ReadOnlySpan<Vector<double>> resting, ReadOnlySpan<Vector<double>> free)
    {
        for (int field = 0; field < free.Length; field += resting.Length)
        {
            ReadOnlySpan<Vector<double>> own = free.Slice(field, resting.Length);
            Span<Vector<double>> premium = Lanes(Part.Premium).Slice(field, resting.Length),
                known = Lanes(Part.Known).Slice(field, resting.Length),
                multiplier = Lanes(Part.Multiplier).Slice(field, resting.Length),
                trial = Lanes(Part.Trial).Slice(field, resting.Length);
            for (int i = 0; i < resting.Length; i++)
            {
                Vector<double> excess = WhereResting(resting[i], own[i] + trial[i]),
                    next = trial[i] - excess;
                multiplier[i] -= excess;
                (known[i], premium[i]) = (4.0 / 3 * next - 1.0 / 3 * premium[i], next);
            }
        }
    }
}
