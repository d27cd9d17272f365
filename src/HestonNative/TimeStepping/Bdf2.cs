using HestonNative.Numerics.Dense;

namespace HestonNative.TimeStepping;

/// <summary>Overwrites b with (I + h A)⁻¹ (b + h load(time)), for the h of <see cref="Bdf2.ImplicitWeight"/>.</summary>
internal delegate void ImplicitSolve(double time, Span<double> vector);

/// <summary>
/// (I + ⅔Δt A) uⁿ⁺¹ = (4uⁿ − uⁿ⁻¹)/3 + ⅔Δt load, under a constraint. Equal steps keep one LU; graded ones measured no better,
/// because the constraint's lag sets the error.
/// </summary>
internal sealed class Bdf2(ImplicitSolve solve, IConstraint constraint)
{
    /// <summary>Told the time and the state after each step.</summary>
    public Action<double, ReadOnlySpan<double>>? Observer { get; init; }

    public static double ImplicitWeight(double step) => 2 * step / 3;

    /// <summary>Takes two or more steps, and leaves the state's rate of change in <paramref name="rate"/>. The scratch holds one state.</summary>
    public void Run(
        Span<double> state,
        Span<double> rate,
        Span<double> scratch,
        double step,
        int steps,
        CancellationToken cancellation
    )
    {
        double h = ImplicitWeight(step);
        Span<double> before = scratch[..state.Length];

        // Two Euler steps of ⅔Δt share the matrix, and their mean stands at Δt.
        state.CopyTo(before);
        Advance(h, h, state);
        state.CopyTo(rate);
        Advance(2 * h, h, state);
        SmallKernels.Combine(0.5, state, 0.5, rate, state);
        for (int k = 2; k <= steps; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            SmallKernels.Combine(4.0 / 3, state, -1.0 / 3, before, rate);
            state.CopyTo(before);
            rate.CopyTo(state);
            Advance(k * step, h, state);
            Observer?.Invoke(k * step, state);
        }

        SmallKernels.Combine(1 / h, state, -1 / h, rate, rate);
    }

    private void Advance(double time, double h, Span<double> vector)
    {
        constraint.Predict(h, vector);
        solve(time, vector);
        constraint.Correct(h, vector);
    }
}
