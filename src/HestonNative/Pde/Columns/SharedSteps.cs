using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The periods that each take one LU for some columns, and the length of their steps.</summary>
internal sealed class SharedSteps
{
    // Near a date, the steps are those of a life this many times its time from today, its corner's time, or the gap to the next.
    private const double LifeOverTime = 2,
        LifeOverCorner = 5,
        LifeOverGap = 4;

    // No column takes the steps of a life that is over this many times its own.
    private const double MostOverOwn = 2;

    // Before an early date, periods end at twice its time, and then grow by this factor.
    private const double PeriodGrowth = 3;

    // The variance forgets where it started in about this many times 1/κ.
    private const double Relaxation = 2;

    private readonly Column[] _columns;
    private readonly Column _longest;
    private readonly TimeResolution _resolution;

    // The shortest time from today over which some value changes much.
    private readonly double _quickest;

    // For each period: the mean life of its columns, and the length of its steps.
    private readonly double[] _lives,
        _steps;

    /// <param name="columns">The columns.</param>
    /// <param name="longest">The one of them that lives longest.</param>
    /// <param name="focus">The first time at which some column's value is not smooth near the queries.</param>
    /// <param name="resolution">That of the level.</param>
    public SharedSteps(Column[] columns, Column longest, double focus, TimeResolution resolution)
    {
        _columns = columns;
        _longest = longest;
        _resolution = resolution;
        _quickest = Math.Min(focus, Relaxation / Math.Max(longest.Timeline.Periods[0].Model.Kappa, 0));
        Periods = Join();
        _lives = Array.ConvertAll(Periods, MeanLife);
        _steps = [.. Periods.Zip(_lives, StepOf)];
        Count = Periods.Zip(_steps, (period, step) => Math.Ceiling(period.Length / step)).Sum();
    }

    /// <summary>Each has one equation and one length of step. Their dates hold only the dividends.</summary>
    public Period[] Periods { get; }

    /// <summary>The steps in all.</summary>
    public double Count { get; }

    /// <summary>The length of a period's steps.</summary>
    public double In(int period) => _steps[period];

    /// <summary>The length of the steps that lead back from a time.</summary>
    public double Before(double time) => _steps[PeriodBefore(time)];

    private int PeriodBefore(double time)
    {
        int period = 0;
        while (period < Periods.Length - 1 && Periods[period].End < time)
        {
            period++;
        }

        return period;
    }

    /// <summary>
    /// The harmonic mean of the living columns' lives. It is no longer than on any one's level before, whose company may have been other.
    /// Levels would otherwise share a step, and hide its error.
    /// </summary>
    private double MeanLife(Period period)
    {
        double rates = 0,
            most = double.MaxValue;
        int alive = 0;
        foreach (Column column in _columns)
        {
            if (column.Maturity > period.Start)
            {
                alive++;
                rates += 1 / column.Maturity;
                most = Math.Min(
                    most,
                    column.LastBundle?.Steps.LifeBefore(Math.Min(period.End, column.Maturity)) ?? MostOverOwn * column.Maturity
                );
            }
        }

        return Math.Min(alive / rates, most);
    }

    /// <summary>The steps are those of the mean life, or as short as the living columns' dates ask.</summary>
    private double StepOf(Period period, double meanLife)
    {
        double life = Math.Min(meanLife / _longest.Haste, LifeOverTime * Math.Max(period.End, _quickest));
        foreach (Column column in _columns)
        {
            if (column.Maturity > period.Start)
            {
                life = Math.Min(life, LifeOverGap * column.StepGap(period));
                life = column.Maturity <= period.End ? Math.Min(life, LifeOverCorner * column.Dates.CornerTime ?? life) : life;
            }
        }

        // Each jump that is expected starts the diffusion afresh.
        life /= Math.Sqrt(1 + period.Jumps.Rate * life / 2);
        return period.Length / _resolution.StepsIn(period.Length / life);
    }

    private double LifeBefore(double time) => _lives[PeriodBefore(time)];

    /// <summary>The longest column's periods, joined where only its own events part them, and cut shorter before an early date.</summary>
    private Period[] Join()
    {
        List<Period> joined = [];
        ReadOnlySpan<Period> own = _longest.Timeline.Periods;
        for (int i = 0; i < own.Length; i++)
        {
            bool joins =
                i > 0
                && own[i].HasEquationOf(own[i - 1])
                && !own[i - 1].Date.Moves
                && (!_longest.HasDoubleBarrier || own[i].HasBarrier == own[i - 1].HasBarrier)
                && HaveLikeSteps(own[i], joined[^1]);
            Period bare = own[i].WithoutContract() with { Start = joins ? joined[^1].Start : own[i].Start };
            if (joins)
            {
                joined[^1] = bare;
            }
            else
            {
                joined.Add(bare);
            }
        }

        return [.. joined.SelectMany(CutEarly).SelectMany(CutAtCorners)];
    }

    /// <summary>One short option on a return would otherwise set the steps of many long ones.</summary>
    private bool HaveLikeSteps(in Period one, in Period other) =>
        _longest.State is null || !(Math.Abs(Math.Log2(_longest.StepGap(one) / _longest.StepGap(other))) > 1);

    /// <summary>A corner's short steps would otherwise serve a long period.</summary>
    private IEnumerable<Period> CutAtCorners(Period period)
    {
        List<Period> parts = [];
        IEnumerable<Column> withCorners = _columns.Where(column => column.Dates.CornerTime is not null);
        foreach (Column column in withCorners.OrderByDescending(column => column.Maturity))
        {
            if (column.Maturity > period.Start && PeriodGrowth * (column.Maturity - period.Start) < period.Length)
            {
                parts.Insert(0, period with { Start = column.Maturity });
                period = period with { End = column.Maturity, Date = EventDate.None };
            }
        }

        return parts.Prepend(period);
    }

    private IEnumerable<Period> CutEarly(Period period)
    {
        for (double cut = 2 * _quickest; 2 * cut < period.End; cut *= PeriodGrowth)
        {
            if (cut > 2 * period.Start)
            {
                yield return period with
                {
                    End = cut,
                    Date = EventDate.None,
                };
                period = period with { Start = cut };
            }
        }

        yield return period;
    }
}
