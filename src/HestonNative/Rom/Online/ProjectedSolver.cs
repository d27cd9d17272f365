using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Dense;

namespace HestonNative.Rom;

/// <summary>
/// Steps a projected model by BDF2, with the exercise multiplier split off as the engine does it. An instance is one thread's
/// workspace, and keeps its last solution, which the strikes of a chain then share.
/// </summary>
internal sealed class ProjectedSolver
{
    // The share of the multiplier's last change that is expected again, its cap over the exact bound, and the factor on its update.
    private const float Lead = 0.9f,
        Headroom = 1.1f,
        Relaxation = 1.2f;

    // A history of zeros starts about this share of a step late, so the steps are made that much longer.
    private const double Lag = 0.7;

    [ThreadStatic]
    private static ProjectedSolver? _ofThread;

    private readonly SingleMatrix _inverse = new(0, 0),
        _byMode = new(0, 0),
        _byPatch = new(0, 0);
    private ProjectedModel? _model;
    private ScaledProblem _problem;

    private enum ByMode
    {
        State,
        Before,
        Source,
        Known,
        Count,
    }

    private enum ByPatch
    {
        Bound,
        Multiplier,
        Guess,
        Correction,
        Applied,
        Mean,
        Count,
    }

    public static ProjectedSolver OfThisThread => _ofThread ??= new ProjectedSolver();

    /// <summary>The modes' amplitudes today.</summary>
    public ReadOnlySpan<float> Solve(ProjectedModel model, in ScaledProblem problem)
    {
        if (!ReferenceEquals(model, _model) || problem != _problem)
        {
            (_model, _problem) = (model, problem);
            double h = 2 / (3 * (model.Steps - Lag));
            Factor(model, h);
            Begin(model, h);
            March(model, (float)h);
        }

        return Of(ByMode.State);
    }

    private static Span<Vector<float>> Lanes(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    private Span<float> Of(ByMode part) => _byMode.Column((int)part);

    private Span<float> Of(ByPatch part) => _byPatch.Column((int)part);

    /// <summary>Inverts I + h A.</summary>
    private void Factor(ProjectedModel model, double h)
    {
        Span<double> factors = stackalloc double[ScaledProblem.FactorCount];
        Span<float> shares = stackalloc float[1 + factors.Length],
            matrix = _inverse.Reshape(model.Modes, model.Modes);
        _problem.WriteFactors(factors);
        shares[0] = (float)h;
        for (int k = 0; k < factors.Length; k++)
        {
            shares[1 + k] = (float)(h * (factors[k] - model.Centre[k]));
        }

        model.Operators.Multiply(shares, matrix);
        for (int at = 0; at < matrix.Length; at += model.Modes + 1)
        {
            matrix[at] += (float)(1 + h * _problem.Rate);
        }

        _inverse.Invert();
    }

    /// <summary>Sets the loads. At first the option is taken to be exercised wherever that can pay.</summary>
    private void Begin(ProjectedModel model, double h)
    {
        _byMode.Reshape(model.Modes, (int)ByMode.Count).Clear();
        _byPatch.Reshape(model.Patches.Count, (int)ByPatch.Count).Clear();
        Span<double> weights = stackalloc double[model.Loads.Columns];
        Span<float> shares = stackalloc float[weights.Length],
            bound = Of(ByPatch.Bound);
        _problem.WeighLoads(model.Deviations, weights);
        for (int k = 0; k < weights.Length; k++)
        {
            shares[k] = (float)(h * weights[k]);
        }

        model.Loads.Multiply(shares, Of(ByMode.Source));
        model.Patches.Carries.Multiply(shares, bound);
        TensorPrimitives.Max(bound, 0, bound);
        bound.CopyTo(Of(ByPatch.Multiplier));
        bound.CopyTo(Of(ByPatch.Guess));
        bound.CopyTo(Of(ByPatch.Applied));
    }

    /// <summary>The state lacks the load of the multiplier's last correction, which is added to the next step's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void March(ProjectedModel model, float h)
    {
        Span<float> state = Of(ByMode.State),
            known = Of(ByMode.Known);
        Span<Vector<float>> now = Lanes(state),
            before = Lanes(Of(ByMode.Before)),
            source = Lanes(Of(ByMode.Source)),
            next = Lanes(known);
        for (int step = 0, active = model.Patches.Count; step < model.Steps; step++)
        {
            active = StillActive(active);
            for (int i = 0; i < now.Length; i++)
            {
                (next[i], before[i]) = (4f / 3 * now[i] - 1f / 3 * before[i] + source[i], now[i]);
            }

            model.Patches.Lifts.Multiply(Of(ByPatch.Applied)[..active], known, add: true);
            _inverse.Multiply(known, state);
            model.Patches.Means.Multiply(state, Of(ByPatch.Mean)[..active]);
            UpdateMultiplier(Lanes(model.Patches.Softnesses.Values[..active]), h);
        }

        model.Patches.Lifts.Multiply(Of(ByPatch.Correction), state, add: true);
    }

    /// <summary>The exercise region only shrinks, so the last patches are dropped for good once nothing is left on them.</summary>
    private int StillActive(int active)
    {
        int last = MemoryMarshal.Cast<float, int>(Of(ByPatch.Applied)[..active]).LastIndexOfAnyExcept(0);
        return SingleMatrix.Pad(last + 1);
    }

    /// <summary>One step of Newton's method towards the mean that each patch should have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateMultiplier(ReadOnlySpan<Vector<float>> softness, float h)
    {
        Span<Vector<float>> bound = Lanes(Of(ByPatch.Bound)),
            multiplier = Lanes(Of(ByPatch.Multiplier)),
            guess = Lanes(Of(ByPatch.Guess)),
            correction = Lanes(Of(ByPatch.Correction)),
            applied = Lanes(Of(ByPatch.Applied)),
            mean = Lanes(Of(ByPatch.Mean));
        for (int i = 0; i < softness.Length; i++)
        {
            Vector<float> room = Vector.MaxNative(bound[i] - guess[i], Vector<float>.Zero),
                held = room / (bound[i] + new Vector<float>(1e-12f)),
                give = 1 / h * softness[i] * held * held,
                update = Relaxation * (give * room - mean[i]) / (Vector<float>.One + 3 * give),
                given = Vector.ClampNative(guess[i] + update, Vector<float>.Zero, Headroom * bound[i]),
                change = given - guess[i],
                expected = Vector.ClampNative(
                    given + Lead * (given - multiplier[i]),
                    Vector<float>.Zero,
                    Vector.MaxNative(given, bound[i])
                );
            (applied[i], correction[i], multiplier[i], guess[i]) = (
                expected + 4f / 3 * change - 1f / 3 * correction[i],
                change,
                given,
                expected
            );
        }
    }
}
