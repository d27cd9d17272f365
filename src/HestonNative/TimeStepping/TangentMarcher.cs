using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Dense;

namespace HestonNative.TimeStepping;

/// <summary>
/// Follows an <see cref="ObstacleMarcher"/> with the premium's derivatives in some parameters, by the same splitting and factors.
/// The obstacle depends on none of them, so a derivative of the solution is zero wherever the solution rests on it.
/// </summary>
internal sealed class TangentMarcher
{
    private enum Part
    {
        Premium,
        History,
        Push,
        LastPush,
        Trial,
        Count,
    }

    // Nothing caps this multiplier, so it is extrapolated less boldly.
    private const double MostLead = 0.5;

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

        ReadOnlySpan<Vector<double>> resting = MemoryMarshal.Cast<double, Vector<double>>(marcher.Push),
            freeLanes = MemoryMarshal.Cast<double, Vector<double>>(free);
        if (!_started)
        {
            Start(resting, freeLanes);
        }

        SmallKernels.Combine(4.0 / 3, Of(Part.Premium), -1.0 / 3, Of(Part.History), Of(Part.History));
        step.AddForcing(marcher.Premium, Of(Part.History));
        Predict(resting, Math.Min(scheme.Lead, MostLead));
        for (int pass = 1; pass <= ObstacleMarcher.Passes; pass++)
        {
            step.Solve(Of(Part.Trial));
            bool last = pass == ObstacleMarcher.Passes;
            Correct(resting, freeLanes, last ? 1 : scheme.Relaxation, last);
        }
    }

    public void AddPremium(Span<double> tangents) => SmallKernels.Combine(1, tangents, 1, Of(Part.Premium), tangents);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> WhereResting(Vector<double> push, Vector<double> value) =>
        Vector.GreaterThan<double>(push, Vector<double>.Zero) & value;

    private Span<double> Of(Part part) => _storage.Span.Slice((int)part * _length, _length);

    private Span<Vector<double>> Lanes(Part part) => MemoryMarshal.Cast<double, Vector<double>>(Of(part));

    private void Start(ReadOnlySpan<Vector<double>> resting, ReadOnlySpan<Vector<double>> free)
    {
        Span<Vector<double>> history = Lanes(Part.History),
            push = Lanes(Part.Push),
            lastPush = Lanes(Part.LastPush);
        for (int at = 0; at < free.Length;)
        {
            for (int i = 0; i < resting.Length; i++, at++)
            {
                history[at] = WhereResting(resting[i], free[at]);
                push[at] = lastPush[at] = -2.0 / 3 * history[at];
            }
        }

        _started = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(ReadOnlySpan<Vector<double>> resting, double lead)
    {
        Span<Vector<double>> known = Lanes(Part.History),
            push = Lanes(Part.Push),
            lastPush = Lanes(Part.LastPush),
            trial = Lanes(Part.Trial);
        for (int at = 0; at < known.Length;)
        {
            for (int i = 0; i < resting.Length; i++, at++)
            {
                Vector<double> now = push[at],
                    guess = WhereResting(resting[i], now + lead * (now - lastPush[at]));
                (lastPush[at], push[at], trial[at]) = (now, guess, known[at] + guess);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(ReadOnlySpan<Vector<double>> resting, ReadOnlySpan<Vector<double>> free, double relaxation, bool last)
    {
        Span<Vector<double>> premium = Lanes(Part.Premium),
            history = Lanes(Part.History),
            push = Lanes(Part.Push),
            trial = Lanes(Part.Trial);
        for (int at = 0; at < free.Length;)
        {
            for (int i = 0; i < resting.Length; i++, at++)
            {
                Vector<double> change = WhereResting(resting[i], -relaxation * (free[at] + trial[at])),
                    given = push[at] += change;
                if (last)
                {
                    (history[at], premium[at]) = (premium[at], trial[at] + change);
                }
                else
                {
                    trial[at] = history[at] + given;
                }
            }
        }
    }
}
