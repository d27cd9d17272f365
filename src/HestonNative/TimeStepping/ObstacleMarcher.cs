using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;

namespace HestonNative.TimeStepping;

/// <summary>How the multiplier is split off.</summary>
/// <param name="Lead">How much of its last change is expected again.</param>
/// <param name="Headroom">Its cap over the exact bound; the excess lets a state that dipped below the obstacle come back.</param>
/// <param name="Relaxation">The factor on its update after a step's first solve.</param>
internal readonly record struct Splitting(double Lead, double Headroom, double Relaxation);

/// <summary>
/// Keeps the solution of u′ + A u = 0 above an obstacle. It steps only the premium p over the free solution, which starts at
/// zero and is far smoother: p′ + A p = λ, by BDF2 with one LU. The multiplier λ ≥ 0 is split off (Ikonen and Toivanen), guessed
/// from the last two steps, and capped near the rate at which the obstacle loses value, which the exact one never exceeds.
/// An instance is a workspace for one thread, and allocates only to grow.
/// </summary>
internal sealed class ObstacleMarcher
{
    /// <summary>Solves in a step. One or three measured no better for their cost.</summary>
    public const int Passes = 2;

    private enum Part
    {
        Obstacle,
        Decay,
        Premium,
        History,
        Multiplier,
        LastMultiplier,
        Trial,
        Count,
    }

    private readonly AlignedBuffer _storage = new();
    private int _length;
    private double _h;
    private bool _started;

    public Span<double> Obstacle => Of(Part.Obstacle);

    /// <summary>A × obstacle, per year. Where that is negative, the solution never rests on the obstacle.</summary>
    public Span<double> Decay => Of(Part.Decay);

    /// <summary>h λ, which is positive where the solution rests on the obstacle.</summary>
    public ReadOnlySpan<double> Multiplier => Of(Part.Multiplier);

    public ReadOnlySpan<double> Premium => Of(Part.Premium);

    /// <summary>The h of the matrix I + h A that a step of this size solves with.</summary>
    public static double ImplicitWeight(double step) => 2 * step / 3;

    /// <summary>Starts from a zero premium, for vectors of a padded length. The caller then sets the obstacle and its decay.</summary>
    public void Begin(int length, double step)
    {
        (_length, _h, _started) = (length, ImplicitWeight(step), false);
        _storage.Zeros((int)Part.Count * length);
    }

    /// <summary>Takes a step, given a solver of I + h A and the free solution at the step's end.</summary>
    public void Step(IRepeatedSolve solver, ReadOnlySpan<double> free, in Splitting scheme)
    {
        ReadOnlySpan<Vector<double>> freeLanes = MemoryMarshal.Cast<double, Vector<double>>(free);
        if (!_started)
        {
            Start(freeLanes, scheme.Headroom);
        }

        solver.Expect(Premium, Of(Part.History));
        Predict(scheme.Lead);
        for (int pass = 1; pass <= Passes; pass++)
        {
            solver.SolveNext(Of(Part.Trial));
            Correct(freeLanes, scheme.Headroom, pass == Passes ? 1 : scheme.Relaxation, last: pass == Passes);
        }
    }

    public void AddPremium(Span<double> free) => SmallKernels.Combine(1, free, 1, Premium, free);

    /// <summary>Adds the premium's rate of change, which the last step left in the trial vector.</summary>
    public void AddRate(Span<double> rate) => SmallKernels.Combine(1, rate, 1 / _h, Of(Part.Trial), rate);

    private Span<double> Of(Part part) => _storage.Span.Slice((int)part * _length, _length);

    private Span<Vector<double>> Lanes(Part part) => MemoryMarshal.Cast<double, Vector<double>>(Of(part));

    /// <summary>The premium is taken to grow linearly through the first step, to where the obstacle will be.</summary>
    private void Start(ReadOnlySpan<Vector<double>> free, double headroom)
    {
        Span<Vector<double>> obstacle = Lanes(Part.Obstacle),
            decay = Lanes(Part.Decay),
            history = Lanes(Part.History),
            multiplier = Lanes(Part.Multiplier),
            lastMultiplier = Lanes(Part.LastMultiplier);
        for (int i = 0; i < obstacle.Length; i++)
        {
            decay[i] = _h * Vector.MaxNative(decay[i], Vector<double>.Zero);
            Vector<double> gap = Vector.MaxNative(obstacle[i] - free[i], Vector<double>.Zero);
            multiplier[i] = lastMultiplier[i] = Vector.MinNative(2.0 / 3 * gap, headroom * decay[i]);
            history[i] = -1.5 * multiplier[i];
        }

        _started = true;
    }

    /// <summary>The history turns from the premium before last into (4 pⁿ − pⁿ⁻¹) / 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(double lead)
    {
        Span<Vector<double>> premium = Lanes(Part.Premium),
            decay = Lanes(Part.Decay),
            history = Lanes(Part.History),
            multiplier = Lanes(Part.Multiplier),
            lastMultiplier = Lanes(Part.LastMultiplier),
            trial = Lanes(Part.Trial);
        for (int i = 0; i < premium.Length; i++)
        {
            Vector<double> now = multiplier[i],
                guess = Vector.MinNative(now + lead * (now - lastMultiplier[i]), Vector.MaxNative(now, decay[i])),
                known = 4.0 / 3 * premium[i] - 1.0 / 3 * history[i];
            guess = Vector.MaxNative(guess, Vector<double>.Zero);
            (lastMultiplier[i], multiplier[i], history[i], trial[i]) = (now, guess, known, known + guess);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(ReadOnlySpan<Vector<double>> free, double headroom, double relaxation, bool last)
    {
        Span<Vector<double>> obstacle = Lanes(Part.Obstacle),
            premium = Lanes(Part.Premium),
            decay = Lanes(Part.Decay),
            history = Lanes(Part.History),
            multiplier = Lanes(Part.Multiplier),
            trial = Lanes(Part.Trial);
        for (int i = 0; i < obstacle.Length; i++)
        {
            Vector<double> unconstrained = trial[i] - multiplier[i],
                needed = Vector.MaxNative(multiplier[i] + relaxation * (obstacle[i] - free[i] - trial[i]), Vector<double>.Zero),
                given = multiplier[i] = Vector.MinNative(needed, headroom * decay[i]);
            if (last)
            {
                (trial[i], history[i], premium[i]) = (unconstrained + given - history[i], premium[i], unconstrained + given);
            }
            else
            {
                trial[i] = history[i] + given;
            }
        }
    }
}
