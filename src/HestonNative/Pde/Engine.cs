using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// Runs a timeline backwards from maturity to today on one rung. An instance is a workspace for one thread, and allocates only
/// to grow.
/// </summary>
internal sealed class Engine : IDisposable
{
    // A period that ends this many times sooner than its stage gets a stage of its own, which is narrower and finer.
    private const double Zoom = 6;

    // Any shift within this factor of the best will do, so a run of similar periods shares one factorisation.
    private const double ShiftSlack = 1.5;

    // With more periods than this, each is short and starts from a smooth solution.
    private const int MostLongPeriods = 3;

    // However tight the tolerance, Arnoldi stops at this share of the error that the rung aims at.
    private const double TightestTimeShare = 0.03;

    // Arnoldi shares the time steps' factors if their shift is at most this many times below its best.
    private const double SharedShiftSlack = 4.5;

    // A period that ends within this share of the life has tiny cells, on which any noise would swamp gamma.
    private const double Instant = 0.005;

    // What setting up a stage costs for each point and polynomial of its variance basis.
    private const double StageWork = 250;

    private readonly ICellLu _lu;
    private readonly CellMatrix _matrix = new();
    private readonly StagePlanner _planner;
    private readonly HestonOperator _operator = new();
    private readonly KinkProjector _projector = new();
    private readonly StageTransfer _transfer = new();
    private readonly KrylovIntegrator _krylov = new();
    private readonly ObstacleMarcher _marcher = new();
    private readonly SidedStep _step;
    private readonly AlignedBuffer _rate = new();
    private Stage _spare = new();
    private Rung _rung;
    private Period? _integrated;
    private double _factoredShift,
        _timeTolerance,
        _maturity;
    private bool _marched;
    private CancellationToken _cancellation;

    public Engine(ICellLu lu) => (_lu, _planner, _step) = (lu, new StagePlanner(Outline), new SidedStep(lu));

    /// <summary>The problem, which the caller draws before a run.</summary>
    public Outline Outline { get; } = new();

    /// <summary>The solution at the time reached, which after a run is today.</summary>
    public Stage Stage { get; private set; } = new();

    /// <summary>The estimated error of the last run's time integration between events.</summary>
    public double TimeError { get; private set; }

    /// <summary>The last run's arithmetic, in multiplications. Limits are set on it, so that no result depends on a clock.</summary>
    public double Work { get; private set; }

    /// <summary>Told the time from today wherever the obstacle applied, and whether that is a date rather than a step.</summary>
    public Action<double, bool>? Observer { get; set; }

    /// <summary>What the obstacle added to the field during the period that begins today; empty if it did not apply.</summary>
    public ReadOnlySpan<double> Premium => _marched ? _marcher.Premium : [];

    private Timeline Timeline => Outline.Timeline;

    // Factors that outgrow the second-level cache are read at about half the speed.
    private double SolveWork => _matrix.Values.Length * (_matrix.Values.Length > 1 << 17 ? 2.0 : 1);

    public void Run(in Rung rung, double tolerance, CancellationToken cancellation)
    {
        _timeTolerance = Math.Max(tolerance, TightestTimeShare * Outline.Amplitude * Math.Pow(10, -rung.Digits));
        (_rung, _cancellation, TimeError, Work, _maturity) = (rung, cancellation, 0, 0, Timeline.Maturity);
        Outline.ZoomIn(Outline.Zooms(rung.Index));
        for (int last = Outline.Periods.Length - 1, first; last >= 0; last = first - 1)
        {
            first = FirstOfStage(last);
            BeginStage(first, last);
            for (int period = last; period >= first; period--)
            {
                RunPeriod(Outline.Periods[period]);
            }
        }
    }

    /// <summary>Makes the field the solution for a shorter maturity, which only a timeline of one free period has.</summary>
    public void MoveTo(double maturity)
    {
        if (maturity != _maturity)
        {
            _krylov.StateAt(_maturity = maturity, Stage.Field);
        }
    }

    /// <summary>The field's derivative in the time to maturity.</summary>
    public ReadOnlySpan<double> Rate()
    {
        Span<double> rate = _rate.Resize(Stage.Field.Length);
        _krylov.Rate(rate);
        if (_marched)
        {
            _marcher.AddRate(rate);
        }

        return rate;
    }

    public void Dispose() => _lu.Dispose();

    private int FirstOfStage(int last)
    {
        ReadOnlySpan<Period> periods = Outline.Periods;
        int first = last;
        while (
            first > 0
            && periods[first - 1] is { Drop.Amount: 0 } earlier
            && Zoom * earlier.End > periods[last].End
            && (earlier.Lower, earlier.Upper) == (periods[last].Lower, periods[last].Upper)
        )
        {
            first--;
        }

        return first;
    }

    private void BeginStage(int first, int last)
    {
        (Stage, _spare, _integrated) = (_spare, Stage, null);
        _planner.Build(Stage, first, last, _rung);
        Work += StageWork * Stage.Basis.Points * Stage.Basis.Stride;
        (double low, double high) = (Stage.Mesh.Edges[0], Stage.Mesh.Edges[^1]);
        if (last == Outline.Periods.Length - 1)
        {
            _projector.SetPayoff(Stage, Timeline.Payoff);
            SetFarSides(Timeline.Payoff.Branch(low), Timeline.Payoff.Branch(high));
            return;
        }

        Drop drop = Outline.Periods[last].Drop;
        _transfer.Carry(_spare, drop, drop.Amount > 0 && Outline.Periods[last].EndsFloored ? Timeline.Obstacle : null, Stage);
        SetFarSides(_spare.Low.Before(drop, low), _spare.High.Before(drop, high));
    }

    private void SetFarSides(Affine low, Affine high)
    {
        Stage.Low = Stage.Low.WallValue is null ? new FarSide(low) : Stage.Low;
        Stage.High = Stage.High.WallValue is null ? new FarSide(high) : Stage.High;
    }

    private void RunPeriod(in Period period)
    {
        if (period.EndsFloored)
        {
            // Across a drop, the transfer has applied the obstacle.
            if (period.Drop.Amount == 0)
            {
                _projector.Floor(Stage, Timeline.Obstacle);
            }

            FloorSides();
            Observer?.Invoke(period.End, true);
        }

        if (period.Length == 0)
        {
            return;
        }

        int steps = period.IsFloored ? Steps(period) : 0;
        SolveFree(period, steps > 0 ? ObstacleMarcher.ImplicitWeight(period.Length / steps) : 0);
        (Stage.Low, Stage.High, _marched) = (Stage.Low.Discounted(period), Stage.High.Discounted(period), period.IsFloored);
        if (period.IsFloored)
        {
            March(period, steps);
            FloorSides();
        }
        else
        {
            _krylov.StateAt(period.Length, Stage.Field);
        }
    }

    private void FloorSides()
    {
        Stage.Low = Stage.Low.Floored(Timeline.Obstacle, Stage.Mesh.Edges[0]);
        Stage.High = Stage.High.Floored(Timeline.Obstacle, Stage.Mesh.Edges[^1]);
    }

    /// <summary>Builds the Krylov space that holds the period's solution without its obstacle.</summary>
    private void SolveFree(in Period period, double stepShift)
    {
        if (_integrated is not { } known || (known.Model, known.Rate, known.Dividend) != (period.Model, period.Rate, period.Dividend))
        {
            _operator.Integrate(Stage.Basis, period);
            (_integrated, _factoredShift) = (period, 0);
        }

        (Tuning tuning, int periods) = (_rung.Tuning, Outline.Periods.Length);
        double earliest = periods == 1 ? Outline.Box.Earliest : period.Length,
            deviation = Math.Sqrt(Outline.Scales.Level * period.Length),
            shift = tuning.Pole * _rung.Ratio(-tuning.PolePower) * Math.Sqrt(earliest * period.Length);

        // Convection wants a shorter step, and a negative rate must not cancel the identity.
        shift = Math.Min(shift / (1 + Math.Min(0.3 * Math.Abs(period.Drift) / deviation, 10)), 0.25 / Math.Max(-Math.Min(period.Rate, period.Dividend), 1e-9));
        if (stepShift * SharedShiftSlack > shift && stepShift < 2 * shift)
        {
            Factor(stepShift);
        }
        else if (!(_factoredShift < shift * ShiftSlack && _factoredShift * ShiftSlack > shift))
        {
            Factor(shift);
        }

        // An error of this size in the field's norm is about 1 at a point.
        double width = Math.Min(Math.Sqrt(Outline.Scales.Level * period.End), Stage.Mesh.Edges[^1] - Stage.Mesh.Edges[0]),
            unit = Math.Sqrt(width),
            tolerance = _timeTolerance / Math.Sqrt(periods) * Math.Min(1, period.End / (Instant * Timeline.Maturity));
        _step.Begin(Stage, period, _factoredShift, width);
        _krylov.Begin(Stage.Field, _factoredShift);

        // A very small space can miss the slowest modes and not know it, so each rung has more vectors than the last.
        int least = periods > MostLongPeriods ? 4 + _rung.Index : Math.Max(6 + 2 * _rung.Index, (int)(tuning.VectorsPerDigit * _rung.Digits));
        double error = _krylov.Converge(_step, (earliest, period.Length), Math.Max(tolerance, 1e-14) * unit, least, _cancellation) / unit;
        TimeError = double.Hypot(TimeError, error);
        Work += _krylov.Count * (SolveWork + _krylov.Count * (Stage.Size * (_krylov.Count > 24 ? 3 : 1) + 4.0 * _krylov.Count));
    }

    private void Factor(double shift)
    {
        if (shift == _factoredShift)
        {
            return;
        }

        _cancellation.ThrowIfCancellationRequested();
        _operator.Assemble(Stage, _factoredShift = shift, _matrix);
        _lu.Factor(_matrix);

        // The LU's products run from registers, about three times as fast as a solve's.
        Work += 3 * SolveWork + 0.6 * _matrix.BlockSize * _matrix.Values.Length;
    }

    /// <summary>Each period starts afresh, so a short one gets more than its share of the steps.</summary>
    private int Steps(in Period period)
    {
        Tuning tuning = _rung.Tuning;
        double incentive = StagePlanner.Incentive(period, Timeline.Maturity, Outline.Scales),
            whole = tuning.Steps * _rung.Ratio(tuning.StepsPower) * Math.Pow(Math.Clamp(10 * incentive, 0.05, 30), tuning.StepsByIncentive) * Math.Pow(Outline.Scales.Persistence, -tuning.StepsByPersistence);
        return Math.Max(2 + _rung.Index, (int)(whole * Math.Pow(period.Length / Timeline.Maturity, tuning.StepsByLength) + 0.5));
    }

    private void March(in Period period, int steps)
    {
        (Tuning tuning, double step) = (_rung.Tuning, period.Length / steps);
        Factor(ObstacleMarcher.ImplicitWeight(step));

        Affine obstacle = Timeline.Obstacle;
        _marcher.Begin(Stage.Field.Length, step);
        Stage.Interpolate(obstacle, _marcher.Obstacle);
        Stage.Interpolate(new Affine(period.Rate * obstacle.Cash, period.Dividend * obstacle.Asset), _marcher.Decay);
        KeepWhereObstacleIsPositive();
        for (int done = 1; done <= steps; done++)
        {
            _cancellation.ThrowIfCancellationRequested();
            if (done == 1)
            {
                _krylov.StateAt(step, _marcher.Free);
            }
            else
            {
                _krylov.NextState(_marcher.Free);
            }

            _marcher.Step(_lu, tuning.Lead * _rung.Ratio(-tuning.LeadPower), tuning.Headroom, tuning.Relaxation);
            if (done == steps || Observer is not null)
            {
                _marcher.State(Stage.Field);
                Observer?.Invoke(period.End - done * step, false);
            }
        }

        Work += steps * (ObstacleMarcher.Passes * SolveWork + (_krylov.Count + 30.0) * Stage.Size);
    }

    /// <summary>The value is never negative, so it cannot rest on a negative obstacle, whatever rounding says.</summary>
    private void KeepWhereObstacleIsPositive()
    {
        Span<double> obstacle = _marcher.Obstacle,
            decay = _marcher.Decay;
        for (int i = 0; i < obstacle.Length; i++)
        {
            decay[i] = obstacle[i] > 0 ? decay[i] : 0;
        }
    }
}
