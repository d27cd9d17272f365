using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Runs a timeline backwards from maturity to today on one rung. An instance is a workspace for one thread, and allocates only
/// to grow.
/// </summary>
internal sealed class Engine : IDisposable
{
    // A period that ends this many times sooner than its stage gets a stage of its own, which is narrower and finer.
    private const double Zoom = 6;

    // What setting up a stage costs for each point and polynomial of its variance basis.
    private const double StageWork = 250;

    private readonly CellLu _lu;
    private readonly StagePlanner _planner;
    private readonly PeriodSolver _periods;
    private readonly KinkProjector _projector = new();
    private readonly GateKeeper _keeper = new();
    private readonly StageTransfer _transfer = new();
    private readonly AlignedBuffer _rate = new();
    private Stage _spare = new();
    private double _maturity,
        _stageWork;

    public Engine(CellLu lu) => (_lu, _planner, _periods) = (lu, new StagePlanner(Outline), new PeriodSolver(Outline, lu));

    /// <summary>The problem, which the caller draws before a run.</summary>
    public Outline Outline { get; } = new();

    /// <summary>The solution at the time reached, which after a run is today.</summary>
    public Stage Stage { get; private set; } = new();

    /// <summary>The estimated error of the last run's time integration between events.</summary>
    public double TimeError => _periods.TimeError;

    /// <summary>The last run's arithmetic, in multiplications. Limits are set on it, so that no result depends on a clock.</summary>
    public double Work => _stageWork + _periods.Work;

    /// <summary>Told the time from today wherever the obstacle applied, and whether that is a date rather than a step.</summary>
    public Action<double, bool>? Observer
    {
        get => _periods.Observer;
        set => _periods.Observer = value;
    }

    /// <summary>What the obstacle added to the field during the period that begins today; empty if it did not apply.</summary>
    public ReadOnlySpan<double> Premium => _periods.Premium;

    private Timeline Timeline => Outline.Timeline;

    /// <summary>Solves on a rung, with a tolerance for the integration in time. It gives up once it would take too much work.</summary>
    public bool Run(in Rung rung, double tolerance, CancellationToken cancellation, double mostWork = double.MaxValue)
    {
        (_maturity, _stageWork) = (Timeline.Maturity, 0);
        _periods.BeginRun(rung, tolerance, cancellation);
        Outline.ZoomIn(Outline.Zooms(rung.Index));
        for (int last = Outline.Periods.Length - 1, first; last >= 0; last = first - 1)
        {
            first = FirstOfStage(last);
            BeginStage(first, last, rung);
            for (int period = last; period >= first; period--)
            {
                if (mostWork < double.MaxValue && Work + _periods.Foresee(Outline.Periods[period]) > mostWork)
                {
                    return false;
                }

                RunPeriod(Outline.Periods[period], isCut: period == last && !Outline.Periods[period].EndsFloored);
            }
        }

        return true;
    }

    /// <summary>Makes the field the solution for a shorter maturity, which only a timeline of one free period has.</summary>
    public void MoveTo(double maturity)
    {
        if (maturity != _maturity)
        {
            _periods.MoveTo(_maturity = maturity);
        }
    }

    /// <summary>The field's derivative in the time to maturity.</summary>
    public ReadOnlySpan<double> Rate()
    {
        _periods.Rate(_rate.Resize(Stage.Length));
        return _rate.Span;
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
            && (earlier.Model, earlier.Lower, earlier.Upper) == (periods[last].Model, periods[last].Lower, periods[last].Upper)
        )
        {
            first--;
        }

        return first;
    }

    private void BeginStage(int first, int last, in Rung rung)
    {
        (Stage, _spare) = (_spare, Stage);
        _planner.Build(Stage, first, last, rung);
        _periods.BeginStage(Stage);
        _stageWork += StageWork * Stage.Basis.Points * Stage.Basis.Stride;
        (double low, double high) = (Stage.Mesh.Edges[0], Stage.Mesh.Edges[^1]);
        Range cells = GateKeeper.Inside(Stage.Mesh, Outline.Periods[last].EndsFloored ? null : Outline.Periods[last].Gate);
        if (last == Outline.Periods.Length - 1)
        {
            _projector.SetPayoff(Stage, Timeline.Payoff, cells);
            SetFarSides(Timeline.Payoff.Branch(low), Timeline.Payoff.Branch(high));
            return;
        }

        Drop drop = Outline.Periods[last].Drop;
        _transfer.Carry(
            _spare,
            drop,
            drop.Amount > 0 && Outline.Periods[last].EndsFloored ? Timeline.Obstacle : null,
            Stage,
            cells
        );
        SetFarSides(_spare.Low.Before(drop, low), _spare.High.Before(drop, high));
    }

    private void SetFarSides(Affine low, Affine high)
    {
        Stage.Low = Stage.Low.WallValue is null ? new FarSide(low) : Stage.Low;
        Stage.High = Stage.High.WallValue is null ? new FarSide(high) : Stage.High;
    }

    private void RunPeriod(in Period period, bool isCut)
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

        if (period.Gate is { } gate)
        {
            _keeper.Apply(Stage, gate, Timeline.Obstacle, isCut);
        }

        if (period.Length > 0)
        {
            _periods.Solve(period);
            (Stage.Low, Stage.High) = (Stage.Low.Discounted(period), Stage.High.Discounted(period));
        }

        if (period.IsFloored)
        {
            FloorSides();
        }
    }

    private void FloorSides()
    {
        Stage.Low = Stage.Low.Floored(Timeline.Obstacle, Stage.Mesh.Edges[0]);
        Stage.High = Stage.High.Floored(Timeline.Obstacle, Stage.Mesh.Edges[^1]);
    }
}
