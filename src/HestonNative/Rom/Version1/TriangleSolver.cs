using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Sipg;

namespace HestonNative.Rom.Version1;

/// <summary>
/// Steps a model of version 1 by BDF2, with Ikonen and Toivanen's splitting. Its method is frozen, so that stored models give the
/// prices that they always gave, to single precision. An instance is one thread's workspace, and keeps its last solution.
/// </summary>
internal sealed class TriangleSolver
{
    public const int MostModes = 128,
        MostPatches = 512;

    // The multiplier's cap over its exact bound.
    private const double Headroom = 1.04;

    [ThreadStatic]
    private static TriangleSolver? _ofThread;

    private readonly double[] _matrix = new double[MostModes * MostModes];
    private readonly SingleMatrix _inverse = new(MostModes, MostModes);
    private readonly double[] _state = new double[MostModes],
        _source = new double[MostModes],
        _load = new double[MostModes],
        _lastLoad = new double[MostModes],
        _multiplier = new double[MostPatches],
        _guess = new double[MostPatches],
        _cap = new double[MostPatches];
    private TriangleModel? _model;
    private ScaledProblem _problem;
    private bool _solved;
    private int _updates;

    public static TriangleSolver OfThisThread => _ofThread ??= new TriangleSolver();

    /// <summary>The modes' amplitudes today; empty if there are none.</summary>
    public ReadOnlySpan<double> Solve(TriangleModel model, in ScaledProblem problem)
    {
        if (!ReferenceEquals(model, _model) || problem != _problem)
        {
            (_model, _problem) = (model, problem);
            double h = 2 * (1.0 / model.Steps) / 3;
            _solved = TryFactor(model, h) && TryMarch(model, h);
        }

        return _solved ? _state.AsSpan(0, model.Modes) : [];
    }

    private bool TryFactor(TriangleModel model, double h)
    {
        double s = _problem.Deviation;
        Coefficients c = Coefficients.Heston(_problem.Model, _problem.Rate / s, _problem.Dividend / s, model.Window.Power);
        Span<double> matrix = _matrix.AsSpan(0, model.Modes * model.Modes);
        model.Operators.Multiply(h, [1, c.Avv, c.Avx, c.Axx, c.Bv, c.BvSlope, c.Bx, s / 2, _problem.Rate], matrix);
        SmallMatrix.AddToDiagonal(matrix, model.Modes, 1);
        bool invertible = SmallMatrix.TryInvert(matrix, model.Modes);
        _inverse.Load(matrix, model.Modes, model.Modes);
        return invertible;
    }

    private void SetLoads(TriangleModel model)
    {
        Span<double> weights = stackalloc double[model.Loads.Columns],
            cap = _cap.AsSpan(0, model.Centres.Length);
        _problem.WeighLoads(model.Deviations, weights);
        SmallKernels.Product(model.Loads.Values, weights, _source.AsSpan(0, model.Modes));
        SmallKernels.Combine(_problem.Deviation, model.Centres, 0, model.Centres, cap);
        TensorPrimitives.Exp(cap, cap);
        foreach (ref double most in cap)
        {
            most = Headroom / _problem.Deviation * Math.Max(_problem.Rate - _problem.Dividend * most, 0);
        }
    }

    private bool TryMarch(TriangleModel model, double h)
    {
        SetLoads(model);
        _updates = 0;
        foreach (double[] vector in (ReadOnlySpan<double[]>)[_state, _load, _lastLoad, _multiplier, _guess])
        {
            Array.Clear(vector);
        }

        // Two Euler steps of ⅔Δt share the matrix, and their mean stands at Δt.
        Span<double> state = _state.AsSpan(0, model.Modes),
            before = stackalloc double[model.Modes],
            known = stackalloc double[model.Modes];
        Advance(model, h, state);
        state.CopyTo(known);
        Advance(model, h, state);
        SmallKernels.Combine(0.5, state, 0.5, known, state);
        for (int step = 2; step <= model.Steps; step++)
        {
            SmallKernels.Combine(4.0 / 3, state, -1.0 / 3, before, known);
            state.CopyTo(before);
            known.CopyTo(state);
            Advance(model, h, state);
        }

        return double.IsFinite(state[0]);
    }

    private void Advance(TriangleModel model, double h, Span<double> state)
    {
        SmallKernels.Combine(h, _load, 1, state, state);
        SmallKernels.Combine(h, _source, 1, state, state);
        _inverse.Multiply(1, state, state);
        if (model.Centres.Length == 0)
        {
            return;
        }

        Span<double> lifted = stackalloc double[model.Modes],
            guess = _guess.AsSpan(0, model.Centres.Length);
        model.Means.Multiply(-1 / h, state, guess, add: true);
        double momentum = ++_updates > 1 ? 1 : 0;
        for (int i = 0; i < guess.Length; i++)
        {
            double updated = Math.Clamp(guess[i], 0, _cap[i]);
            (guess[i], _multiplier[i]) = (updated + momentum * (updated - _multiplier[i]), updated);
        }

        SmallKernels.Combine(-h, _load, 1, state, state);
        model.Lifts.Multiply(1, _multiplier.AsSpan(0, guess.Length), lifted);
        SmallKernels.Combine(h, lifted, 1, state, state);
        SmallKernels.Combine(1 + momentum, lifted, -momentum, _lastLoad, _load.AsSpan(0, model.Modes));
        lifted.CopyTo(_lastLoad);
    }
}
