using HestonNative.Discretization;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.TimeStepping;

namespace HestonNative.Pricing.Pde;

/// <summary>A unit problem solved backwards from maturity to today on one mesh.</summary>
internal sealed class PdeSolution : IDisposable
{
    private readonly UnitProblem _problem;
    private readonly Resolution _resolution;
    private readonly SolveContext _context;
    private readonly Assembler _assembler;
    private readonly ISparseLu _lu;
    private readonly PooledBuffer _field,
        _rate,
        _payoff;
    private readonly double _tolerance;
    private (Coefficients Operation, BlockSparseMatrix Matrix, BoundaryLoad Low, BoundaryLoad High)? _system;
    private double _factoredShift,
        _maturity;
    private FarSide _low,
        _high;
    private KrylovIntegrator? _krylov;
    private StepConditions? _conditions;
    private ObstacleConstraint? _constraint;

    /// <summary>Sets the solution to the payoff. Time integration aims at the given absolute tolerance.</summary>
    public PdeSolution(UnitProblem problem, TensorGrid grid, Resolution resolution, double tolerance, SolveContext context)
    {
        (_problem, _resolution, _tolerance, _context) = (problem, resolution, tolerance, context);
        bool fromZero = grid.V[0] == 0;
        Space = new DgSpace(grid, resolution.Degree, fromZero ? Coefficients.WeightPower(problem.Model) : 0);

        // An open side needs the variance to be pulled back from it, which under the share measure it may not be.
        Condition cut = problem.Model.Kappa >= 0 ? Condition.Open : Condition.ZeroDerivative;
        _assembler = new Assembler(
            Space,
            new Sides(fromZero ? Condition.Flux : cut, cut, Condition.Dirichlet, Condition.Dirichlet)
        );
        _lu = context.Solver.Analyze(Space.Pattern, Space.BlockSize, context.Threads);
        (_field, _rate, _payoff) = (new(Space.Size), PooledBuffer.Zeros(Space.Size), new(Space.Size));
        (_low, _high) = (
            FarSide.At(grid.X[0], problem.Lower, problem.Payoff),
            FarSide.At(grid.X[^1], problem.Upper, problem.Payoff)
        );
        UnitPayoff payoff = problem.Payoff;
        new Projector(Space).Project((_, x) => payoff.At(x), [0], _payoff.Span);
        _payoff.Span.CopyTo(_field.Span);
    }

    public DgSpace Space { get; }

    /// <summary>The back end that did the last factorisation.</summary>
    public string Backend => _lu.Backend;

    /// <summary>The sum of the Krylov integrations' error estimates.</summary>
    public double TimeError { get; private set; }

    /// <summary>Told the time from today and the field wherever exercise was possible, and whether that is a date rather than a step.</summary>
    public Action<double, ReadOnlySpan<double>, bool>? Observer { get; set; }

    public ReadOnlySpan<double> Field => _field.Span;

    /// <summary>The field's derivative in time to maturity, if Greeks were asked for.</summary>
    public ReadOnlySpan<double> Rate => _rate.Span;

    private bool IsAmerican => _problem.Exercise.Style == ExerciseStyle.American;

    private StepConditions Conditions => _conditions ??= new StepConditions(_problem, Space);

    /// <summary>Runs from the box's latest maturity back to today.</summary>
    public void Solve(QueryBox box)
    {
        double[] times = _problem.Timeline(box.Latest);
        ApplyEvents(box.Latest);
        for (int i = times.Length - 1; i > 0; i--)
        {
            (double from, double to) = (times[i - 1], times[i]);
            Assemble(_problem.Rate.Forward(from, to), _problem.Dividend.Forward(from, to));
            if (_problem.ExercisesBetween(from, to))
            {
                March(from, to, box.Latest);
            }
            else
            {
                Integrate(to - from, box, _tolerance / Math.Sqrt(times.Length - 1), last: i == 1);
            }

            _low = _low.Discounted(_problem.Rate.Forward(from, to), _problem.Dividend.Forward(from, to), to - from);
            _high = _high.Discounted(_problem.Rate.Forward(from, to), _problem.Dividend.Forward(from, to), to - from);
            if (i > 1)
            {
                ApplyEvents(from);
            }
        }

        _maturity = box.Latest;
        _system?.Matrix.Dispose();
    }

    /// <summary>Makes <see cref="Field"/> the solution for another maturity in the box; only a plain problem has others.</summary>
    public void MoveTo(double maturity)
    {
        if (maturity != _maturity)
        {
            _krylov!.StateAt(_maturity = maturity, _field.Span, _context.Greeks ? _rate.Span : []);
        }
    }

    public void Dispose()
    {
        _system?.Matrix.Dispose();
        _lu.Dispose();
        _field.Dispose();
        _rate.Dispose();
        _payoff.Dispose();
        _krylov?.Dispose();
        _constraint?.Dispose();
    }

    private double PaidAt(double time) =>
        _problem
            .CashDividends.Where(dividend => Math.Abs(dividend.Time - time) <= UnitProblem.SameTime)
            .Sum(dividend => dividend.Amount);

    /// <summary>Backwards in time the drop comes first, so exercise is just before it.</summary>
    private void ApplyEvents(double time)
    {
        if (_problem.IsPlain)
        {
            return;
        }

        double paid = PaidAt(time);
        if (IsAmerican)
        {
            (_low, _high) = (_low.Exercised(_problem.Payoff), _high.Exercised(_problem.Payoff));
        }

        if (paid > 0)
        {
            Conditions.Drop(_field.Span, paid, ref _low, ref _high);
        }

        if (IsAmerican ? paid > 0 : _problem.Exercise.Times.Any(listed => Math.Abs(listed - time) <= UnitProblem.SameTime))
        {
            Conditions.Exercise(_field.Span, _payoff.Span);
            (_low, _high) = (_low.Exercised(_problem.Payoff), _high.Exercised(_problem.Payoff));
            Observer?.Invoke(time, _field.Span, true);
        }
    }

    private void Assemble(double rate, double dividend)
    {
        Coefficients operation = Coefficients.Heston(_problem.Model, rate, dividend, Space.Power);
        if (_system?.Operation != operation)
        {
            _system?.Matrix.Dispose();
            _system = (
                operation,
                _assembler.Matrix(operation, _context.Threads),
                _assembler.Load(Side.LowX, operation),
                _assembler.Load(Side.HighX, operation)
            );
            _factoredShift = 0;
        }
    }

    private void Factor(double shift)
    {
        if (shift != _factoredShift)
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            _lu.Factor(_system!.Value.Matrix, 1, _factoredShift = shift);
        }
    }

    /// <summary>An American holder exercises just before a knock-out if that pays more than the rebate.</summary>
    private double BoundaryValue(FarSide side) => IsAmerican ? Math.Max(side.Value, _problem.Payoff.At(side.X)) : side.Value;

    private void Integrate(double length, QueryBox box, double tolerance, bool last)
    {
        // Any shift near the best will do, so a run of similar periods shares one factorisation.
        double shift = (_problem.IsPlain ? Math.Sqrt(box.Earliest * length) : length) / 12;
        Factor(_factoredShift > shift / 1.5 && _factoredShift < shift * 1.5 ? _factoredShift : shift);
        (Coefficients operation, _, BoundaryLoad low, BoundaryLoad high) = _system!.Value;
        double rate = operation.Reaction,
            dividend = operation.Bx - (1 + Space.Power) * operation.Avx + rate;
        List<DecayingLoad> loads = [];
        void Add(BoundaryLoad side, double value, double decay)
        {
            if (value != 0)
            {
                if (!loads.Exists(load => load.Rate == decay))
                {
                    loads.Add(new DecayingLoad(new double[Space.Size], decay));
                }

                side.Add(value, loads.Find(load => load.Rate == decay).Vector);
            }
        }

        foreach ((FarSide side, BoundaryLoad load) in new[] { (_low, low), (_high, high) })
        {
            Add(load, side.IsBarrier ? BoundaryValue(side) : side.Beyond.Cash, side.IsBarrier ? 0 : rate);
            Add(load, side.IsBarrier ? 0 : side.Value - side.Beyond.Cash, dividend);
        }

        _krylov?.Dispose();
        _krylov = new KrylovIntegrator(_lu, _factoredShift, _field.Span, loads);
        var gauge = new FieldGauge(Space, box, last ? 0 : Math.Sqrt(_problem.Model.TotalVariance(box.HighV, box.Latest)));
        TimeError += _krylov.Converge(
            box.Earliest < box.Latest ? [box.Earliest, length] : [length],
            tolerance,
            gauge.Size,
            _context.Cancellation
        );
        _krylov.StateAt(length, _field.Span, _context.Greeks && last ? _rate.Span : []);
    }

    private void March(double from, double to, double maturity)
    {
        (_, _, BoundaryLoad low, BoundaryLoad high) = _system!.Value;
        (double rate, double dividend) = (_problem.Rate.Forward(from, to), _problem.Dividend.Forward(from, to));

        // Each period starts afresh, so a short one gets more than its share of the steps.
        int steps = Math.Max(2, (int)Math.Ceiling(_resolution.Steps * Math.Pow((to - from) / maturity, 0.75)));
        double step = (to - from) / steps,
            h = Bdf2.ImplicitWeight(step);
        Factor(h);

        int strike = Space.Grid.X.SkipLast(1).Count(x => x < -1e-12);
        _constraint ??= new ObstacleConstraint(Space, _payoff.Span, _problem.Payoff == UnitPayoff.Call ? strike.. : ..strike);
        UnitPayoff payoff = _problem.Payoff;
        _constraint.Begin(x => new Affine(rate * payoff.Branch(x).Cash, dividend * payoff.Branch(x).Asset).At(x));
        void Solve(double time, Span<double> vector)
        {
            low.Add(h * BoundaryValue(_low.Discounted(rate, dividend, time)), vector);
            high.Add(h * BoundaryValue(_high.Discounted(rate, dividend, time)), vector);
            _lu.Solve(vector);
        }

        using var scratch = new PooledBuffer(Space.Size);
        new Bdf2(Solve, _constraint)
        {
            Observer = Observer is null ? null : (time, field) => Observer(to - time, field, false),
        }.Run(_field.Span, _rate.Span, scratch.Span, step, steps, _context.Cancellation);
    }
}
