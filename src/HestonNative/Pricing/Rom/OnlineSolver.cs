using System.Numerics.Tensors;
using HestonNative.Discretization;
using HestonNative.Numerics.Dense;
using HestonNative.Pde;
using HestonNative.TimeStepping;

namespace HestonNative.Pricing.Rom;

/// <summary>
/// Steps a local model by BDF2. An instance is one thread's workspace and allocates nothing. It keeps its
/// last solution, so the strikes of a chain share it.
/// </summary>
internal sealed class OnlineSolver : IConstraint
{
    public const int MostModes = 128,
        MostPatches = 512;

    [ThreadStatic]
    private static OnlineSolver? _ofThread;

    private readonly double[] _matrix = new double[MostModes * MostModes];
    private readonly PackedMatrix _inverse = new(MostModes, MostModes);
    private readonly double[] _state = new double[MostModes],
        _rate = new double[MostModes],
        _before = new double[MostModes];
    private readonly double[] _source = new double[MostModes],
        _scratch = new double[MostModes];
    private readonly double[] _load = new double[MostModes],
        _lastLoad = new double[MostModes];
    private readonly double[] _multiplier = new double[MostPatches],
        _guess = new double[MostPatches],
        _cap = new double[MostPatches];
    private readonly Bdf2 _scheme;
    private LocalModel? _model;
    private ScaledProblem _problem;
    private int _modes,
        _patches,
        _updates;

    private OnlineSolver() => _scheme = new Bdf2(SolveImplicit, this);

    public static OnlineSolver OfThisThread => _ofThread ??= new OnlineSolver();

    /// <summary>A request's value in money, or null if the model has no answer.</summary>
    public Jet? Value(LocalModel model, in PricingRequest request, bool greeks)
    {
        (ScaledProblem problem, Frame frame, double x) = ScaledProblem.Of(request);
        if (Solve(model, problem, x, request.Model.V0, greeks) is not { } unit)
        {
            return null;
        }

        var valuation = new Valuation(request, greeks ? Detail.Slopes : Detail.Value);
        double strike = request.Contract.Strike;
        Jet value = valuation.Of(
            frame,
            frame == Frame.Share ? request.Market.Spot : strike,
            unit with
            {
                Dtau = unit.Dtau / request.Contract.Maturity,
            }
        );
        return frame == Frame.Forward && request.Contract.Type == OptionType.Call
            ? value + valuation.Delivered(-strike, 1)
            : value;
    }

    void IConstraint.Predict(double h, Span<double> rightSide)
    {
        SmallKernels.Combine(h, _load, 1, rightSide, rightSide);
        SmallKernels.Combine(h, _source, 1, rightSide, rightSide);
    }

    void IConstraint.Correct(double h, Span<double> state)
    {
        if (_patches == 0)
        {
            return;
        }

        ExercisePatches patches = _model!.Patches;
        Span<double> scratch = _scratch.AsSpan(0, _modes),
            guess = _guess.AsSpan(0, _patches),
            multiplier = _multiplier.AsSpan(0, _patches);
        patches.PackedMeans.Multiply(-1 / h, state, guess, accumulate: true);

        // The guess is not clipped here, so its load follows from the multiplier's without another product.
        double momentum = ++_updates > 1 ? 1 : 0;
        Multiplier.Update(multiplier, guess, _cap.AsSpan(0, _patches), momentum, double.MinValue);
        SmallKernels.Combine(-h, _load, 1, state, state);
        patches.PackedLifts.Multiply(1, multiplier, scratch);
        SmallKernels.Combine(h, scratch, 1, state, state);
        SmallKernels.Combine(1 + momentum, scratch, -momentum, _lastLoad, _load.AsSpan(0, _modes));
        scratch.CopyTo(_lastLoad);
    }

    /// <summary>The unit put at x, in unscaled coordinates but with time in units of the maturity.</summary>
    private Jet? Solve(LocalModel model, in ScaledProblem problem, double x, double v0, bool greeks)
    {
        if (!ReferenceEquals(model, _model) || problem != _problem)
        {
            (_model, _problem, _modes, _patches) = (model, problem, model.Modes, model.Patches.Centres.Length);
            if (!March(model))
            {
                _model = null;
                return null;
            }
        }

        (DgSpace window, double s, int n) = (model.Window, problem.Deviation, model.Window.BlockSize);
        if (
            problem.W < window.Grid.V[0]
            || problem.W > window.Grid.V[^1]
            || x / s < window.Grid.X[0]
            || x / s > window.Grid.X[^1]
        )
        {
            return null;
        }

        Span<double> basis = stackalloc double[n],
            own = stackalloc double[n],
            rate = stackalloc double[n];
        int element = window.Locate(problem.W, x / s, basis);
        ReadOnlySpan<double> modes = model.Readout.AsSpan(element * n * _modes, n * _modes);
        SmallKernels.Product(modes, _state.AsSpan(0, _modes), own);
        SmallKernels.Product(modes, _rate.AsSpan(0, greeks ? _modes : 0), rate);
        Jet z = ElementSampler.Derivatives(window, element, basis, own, greeks ? rate : []);
        double asset = x < 0 ? Math.Exp(x) : 0;
        return new Jet(
            s * z.Value + (x < 0 ? 1 - asset : 0),
            z.Dx - asset,
            z.Dxx / s - asset,
            s * z.Dv * problem.W / v0,
            s * z.Dtau,
            0
        );
    }

    private bool March(LocalModel model)
    {
        double step = 1.0 / model.Steps,
            h = Bdf2.ImplicitWeight(step),
            s = _problem.Deviation;
        Span<double> factors = stackalloc double[1 + Coefficients.Count],
            matrix = _matrix.AsSpan(0, _modes * _modes);
        factors[0] = 1;
        _problem.Operation(model.Window.Power).CopyTo(factors[1..]);
        model.PackedOperators.Multiply(h, factors, matrix);
        SmallMatrix.AddToDiagonal(matrix, _modes, 1);
        if (!SmallMatrix.TryInvert(matrix, _modes))
        {
            return false;
        }

        _inverse.Load(matrix, _modes, _modes);

        // Lagrange interpolation in s.
        Span<double> weights = stackalloc double[model.Loads.Columns];
        (weights[0], weights[1]) = (1, -_problem.Rate / s);
        for (int k = 0; k < model.Deviations.Length; k++)
        {
            weights[2 + k] = _problem.Dividend / s;
            foreach (double other in model.Deviations)
            {
                weights[2 + k] *= other == model.Deviations[k] ? 1 : (s - other) / (model.Deviations[k] - other);
            }
        }

        SmallKernels.Product(model.Loads.Values, weights, _source.AsSpan(0, _modes));
        Span<double> cap = _cap.AsSpan(0, _patches);
        SmallKernels.Combine(s, model.Patches.Centres, 0, model.Patches.Centres, cap);
        TensorPrimitives.Exp(cap, cap);
        foreach (ref double most in cap)
        {
            most = Multiplier.Headroom / s * Math.Max(_problem.Rate - _problem.Dividend * most, 0);
        }

        _updates = 0;
        Array.Clear(_state);
        Array.Clear(_load);
        Array.Clear(_lastLoad);
        Array.Clear(_multiplier, 0, _patches);
        Array.Clear(_guess, 0, _patches);
        _scheme.Run(_state.AsSpan(0, _modes), _rate.AsSpan(0, _modes), _before, step, model.Steps, CancellationToken.None);
        return double.IsFinite(_state[0]);
    }

    private void SolveImplicit(double time, Span<double> vector) => _inverse.Multiply(1, vector, vector);
}
