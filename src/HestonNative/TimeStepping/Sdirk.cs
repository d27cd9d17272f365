using HestonNative.Numerics.Kernels;

namespace HestonNative.TimeStepping;

/// <summary>The system u′ + A u = l, as one step of an implicit scheme needs it.</summary>
internal interface IStageSystem
{
    /// <summary>Overwrites b with the U of (I + γΔt A) U = b + γΔt l, where l is the load at a stage's time.</summary>
    /// <param name="stage">Counted from 0 through all the steps.</param>
    /// <param name="vector">b, and then U.</param>
    void SolveStage(int stage, Span<double> vector);
}

/// <summary>
/// A singly diagonally implicit Runge-Kutta scheme, whose stages share one LU. Those of orders 2 and 3 are Alexander's (1977).
/// All are L-stable, so they damp a payoff's kink, and the last stage is the new state.
/// </summary>
internal sealed class Sdirk
{
    public static readonly Sdirk Euler = new(1, [[]]);

    public static readonly Sdirk SecondOrder = OfSecondOrder(1 - Math.Sqrt(0.5));

    // γ is the middle root of 6γ³ − 18γ² + 9γ − 1.
    public static readonly Sdirk ThirdOrder = OfThirdOrder(0.43586652150845900);

    private Sdirk(double diagonal, double[][] below)
    {
        Diagonal = diagonal;
        Below = below;
    }

    /// <summary>γ.</summary>
    public double Diagonal { get; }

    /// <summary>Each stage's row of Butcher's tableau, left of the diagonal.</summary>
    public double[][] Below { get; }

    public int Stages => Below.Length;

    /// <summary>The time of a stage, in steps. Stages are counted from 0 through all the steps.</summary>
    public double TimeOf(int stage) =>
        stage / Stages + (stage % Stages == Stages - 1 ? 1 : Diagonal + Below[stage % Stages].Sum());

    /// <summary>The length of the workspace of <see cref="Step"/>.</summary>
    public int WorkFor(int size) => Stages == 1 ? 0 : Stages * size;

    /// <summary>Advances a state by one step, counted from 0.</summary>
    public void Step<TSystem>(TSystem system, int step, Span<double> state, Span<double> work)
        where TSystem : IStageSystem, allows ref struct
    {
        int size = state.Length,
            last = Stages - 1;
        for (int stage = 0; stage < last; stage++)
        {
            // The workspace keeps γΔt times each stage's slope, which is the stage's value less its known part.
            Span<double> known = work.Slice(last * size, size),
                slope = work.Slice(stage * size, size);
            state.CopyTo(known);
            AddSlopes(stage, work, known);
            known.CopyTo(slope);
            system.SolveStage(step * Stages + stage, slope);
            SmallKernels.Combine(1, slope, -1, known, slope);
        }

        AddSlopes(last, work, state);
        system.SolveStage(step * Stages + last, state);
    }

    private static Sdirk OfSecondOrder(double g) => new(g, [[], [1 - g]]);

    private static Sdirk OfThirdOrder(double g) =>
        new(g, [[], [(1 - g) / 2], [-(6 * g * g - 16 * g + 1) / 4, (6 * g * g - 20 * g + 5) / 4]]);

    private void AddSlopes(int stage, ReadOnlySpan<double> slopes, Span<double> target)
    {
        for (int earlier = 0; earlier < stage; earlier++)
        {
            SmallKernels.Combine(1, target, Below[stage][earlier] / Diagonal, slopes[(earlier * target.Length)..], target);
        }
    }
}
