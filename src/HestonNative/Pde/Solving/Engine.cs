using System.Runtime.InteropServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Runs a plan backwards from maturity to today. An instance is a workspace for one thread, and allocates only to grow.</summary>
internal sealed class Engine(CellLu lu) : IDisposable
{
    private readonly SpotGrading _grading = new();
    private readonly PeriodSolver _periods = new(lu, new(lu));
    private readonly StageTransfer _transfer = new();
    private readonly AlignedBuffer _rate = new();
    private Stage _spare = new();
    private MemoryCouponsField? _memoryCoupons;
    private double _maturity;

    /// <summary>The solution at the time reached, which after a run is today.</summary>
    public Stage Stage { get; private set; } = new();

    /// <summary>
    /// After a run, the solution at the start of the timeline's <see cref="Timeline.AfterFirstDates"/>, if that is not today.
    /// </summary>
    public Stage AfterFirstDates { get; private set; } = new();

    /// <summary>The estimated error of the last run's time integration between events.</summary>
    public double TimeError { get; private set; }

    /// <summary>The last run's arithmetic, in multiplications. Limits are set on it, so that no result depends on a clock.</summary>
    public double Work { get; private set; }

    /// <summary>Arnoldi's vectors in each period of the last run.</summary>
    public List<int> Vectors { get; } = [];

    /// <summary>What the obstacle added to the field during the period that begins today; empty if it did not apply.</summary>
    public ReadOnlySpan<double> Premium => _periods.Premium;

    /// <summary>Solves a plan, and says whether it did. It gives up once it would take more than some work.</summary>
    public bool Run(
        in Plan plan,
        CancellationToken cancellation,
        double mostWork = double.MaxValue,
        IRunObserver? observer = null
    )
    {
        (_maturity, Work, TimeError) = (plan.Timeline.Maturity, 0, 0);
        ReadOnlySpan<Period> periods = plan.Solved.Periods;
        CollectionsMarshal.SetCount(Vectors, periods.Length);
        for (int index = periods.Length - 1, first = periods.Length; index >= 0; index--)
        {
            ref readonly Period period = ref periods[index];
            Stage? later = index == periods.Length - 1 ? null : Stage;
            if (index < first)
            {
                BeginStage(plan, first = plan.FirstOfStage(index), index);
            }

            if (mostWork < double.MaxValue && Work + _periods.Foresee(plan, period) > mostWork)
            {
                return false;
            }

            if (period.MemoryCoupons is not null)
            {
                SolveMemoryCoupons(plan, index, later, cancellation);
            }
            else if (later != Stage || !period.Date.IsEmpty)
            {
                _transfer.Carry(later, period.Date, Stage);
                observer?.SeeDate(Stage, period.End, period.Date);
            }

            (double work, double error) = _periods.Solve(plan, period, plan.Vectors?[index], observer, cancellation);
            Vectors[index] = _periods.Vectors;
            (Work, TimeError) = (Work + work, double.Hypot(TimeError, error));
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

    public void Dispose() => lu.Dispose();

    /// <summary>Carries both fields across a period's end, and takes that of one debt to its start if an earlier date adds debts.</summary>
    private void SolveMemoryCoupons(in Plan plan, int index, Stage? later, CancellationToken cancellation)
    {
        ref readonly Period period = ref plan.Solved.Periods[index];
        (_memoryCoupons ??= new(_transfer)).Carry(later, period.Date, period.MemoryCoupons!, Stage);
        if (index > 0)
        {
            _memoryCoupons.Swap(Stage);
            (double work, double error) = _periods.Solve(plan, period, null, null, cancellation);
            (Work, TimeError) = (
                Work + work,
                double.Hypot(TimeError, error * (index + plan.Solved.Periods[0].MemoryCoupons!.Count - 1))
            );
            _memoryCoupons.Swap(Stage);
        }
    }

    private void BeginStage(in Plan plan, int first, int last)
    {
        (Stage, _spare) = (_spare, Stage);
        Timeline timeline = plan.Solution.Timeline;
        if (timeline.AfterFirstDates > 0 && plan.Timeline.Periods[last].End == timeline.Periods[timeline.AfterFirstDates].Start)
        {
            (AfterFirstDates, _spare) = (_spare, AfterFirstDates);
        }

        Stage.Lay(plan.StageOf(first, last, _grading), plan.Timeline.Directions.Length);
        _periods.BeginStage(Stage);
        Work += new WorkCount(Stage).Laying;
    }
}
