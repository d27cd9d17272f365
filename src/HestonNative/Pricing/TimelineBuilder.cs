using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>Puts a unit problem in the engine's terms. A period ends wherever a coefficient changes or something happens.</summary>
/// <param name="problem">The problem.</param>
/// <param name="maturity">Its maturity.</param>
/// <param name="riskVariance">Today's variance, if the solution is to be differentiated in the parameters.</param>
internal readonly struct TimelineBuilder(UnitProblem problem, double maturity, double? riskVariance)
{
    private const double SameTime = Require.SameTime;

    private bool IsAmerican => problem.Exercise.Style == ExerciseStyle.American;

    private BarrierWatch Watch => problem.Watch;

    /// <summary>Whether a jump past a barrier can cost the holder a payoff, which is a reason to exercise at any rates.</summary>
    private bool MayJumpOut => !problem.Jumps.IsNone && (problem.Lower is not null || problem.Upper?.Level < 0);

    public Timeline Build() =>
        new(
            problem.Payoff,
            problem.HasDates ? Periods() : [Between(0, maturity) with { Date = Settlement.Alone(problem.Payoff) }]
        );

    /// <summary>How many of some ascending times, from a place on, have come by a time. The place moves past them.</summary>
    private static int Take(IReadOnlyList<double> times, ref int next, double until)
    {
        int first = next;
        while (next < times.Count && times[next] <= until)
        {
            next++;
        }

        return next - first;
    }

    /// <summary>Dates with the same agenda are one object, so that the planner sees them repeat.</summary>
    private Period[] Periods()
    {
        List<double> ends = Ends();
        (Agenda[] agendas, var periods, Dictionary<Agenda, (EventDate Date, MemoryCoupons? MemoryCoupons)> dates) = (
            Agendas(ends),
            new Period[ends.Count],
            []
        );
        ContinuationBound? continuation = null;
        for (int i = ends.Count - 1; i >= 0; i--)
        {
            Agenda agenda = agendas[i] with { Bound = BoundOf(agendas[i], continuation) };
            if (!dates.TryGetValue(agenda, out var known))
            {
                dates[agenda] = known = (DateOf(agenda), MemoryCouponsOf(agenda));
            }

            periods[i] = Between(i > 0 ? ends[i - 1] : 0, ends[i]) with
            {
                Date = known.Date,
                MemoryCoupons = known.MemoryCoupons,
            };
            continuation =
                agenda.Exercises ? default(ContinuationBound)
                : agenda.Dividend > 0 ? null
                : continuation;
            continuation = continuation?.After(periods[i], problem.Payoff.Below, agenda.Checks);
        }

        return periods;
    }

    private Agenda[] Agendas(List<double> ends)
    {
        var agendas = new Agenda[ends.Count];
        (int dividend, int exercise, int check, int observed) = (0, 0, 0, 0);
        Take(problem.Exercise.Times, ref exercise, SameTime);
        Take(Watch.Times, ref check, SameTime);
        for (int i = 0; i < agendas.Length; i++)
        {
            (double start, double end, double paid, bool isLast) = (i > 0 ? ends[i - 1] : 0, ends[i], 0, i == agendas.Length - 1);
            double until = isLast ? double.PositiveInfinity : end + SameTime;
            for (; dividend < problem.DiscreteDividends.Count && problem.DiscreteDividends[dividend].Time <= until; dividend++)
            {
                paid += problem.DiscreteDividends[dividend].Amount;
            }

            // A barrier misses the paths that are beyond it when its window opens, and those that drop past it.
            bool isOpen = Watch.Covers(end, end) && (paid > 0 || !Watch.Covers(start, end)),
                checks = Take(Watch.Times, ref check, until) > 0 || isOpen,
                exercises = problem.Exercise.Style switch
                {
                    ExerciseStyle.American => paid > 0 || checks,
                    ExerciseStyle.Bermudan => IsExerciseDate(Take(problem.Exercise.Times, ref exercise, until) > 0, isLast, paid),
                    _ => false,
                };
            bool observes = observed < problem.Observations.Count && problem.Observations[observed].Time <= until;
            agendas[i] = new(exercises, paid, checks, isLast, observes ? problem.Observations[observed++].Terms : null);
        }

        return agendas;
    }

    /// <summary>
    /// At the maturity, a Bermudan's right differs from its payoff only by coming before a dividend. A call always has it. A put
    /// could use it only to escape a barrier, which it may if the date is listed.
    /// </summary>
    private bool IsExerciseDate(bool isListed, bool isLast, double dividend) =>
        isLast ? dividend > 0 && (isListed || problem.UnderShareMeasure) : isListed;

    /// <summary>
    /// What exercise can add for a path that goes on. Only a call gains by coming before a dividend, and otherwise an American can
    /// exercise a moment later.
    /// </summary>
    private GainBound? BoundOf(Agenda agenda, ContinuationBound? continuation) =>
        !agenda.Exercises || (agenda.Dividend > 0 && problem.UnderShareMeasure) ? null
        : IsAmerican ? GainBound.Nothing
        : agenda.Dividend == 0 && (problem.Jumps.IsNone || (problem.Lower ?? problem.Upper) is null)
            ? continuation?.Bound(problem.Lower?.Level, problem.Upper?.Level)
        : null;

    /// <summary>Most dates of a book have no event or only the payoff, and those are shared.</summary>
    private EventDate DateOf(in Agenda agenda) =>
        agenda is not { Exercises: false, Dividend: 0, Checks: false, Observation: null }
            ? new(problem.Payoff, [.. Events(agenda)])
        : agenda.Settles ? Settlement.Alone(problem.Payoff)
        : EventDate.None;

    /// <summary>
    /// The order of a date's events. The barrier is checked before a Bermudan is exercised, but an American holder can exercise just
    /// before the check. Any holder exercises before a dividend, and the check comes after it. An autocall is observed before its barrier.
    /// </summary>
    private List<IEvent> Events(Agenda agenda)
    {
        IEvent[] exercise = agenda.Exercises ? [new ExerciseRight(problem.Payoff.Below, agenda.Bound)] : [],
            dividend = DividendOf(agenda),
            observation = agenda.Observation?.Events ?? [],
            check = agenda.Checks ? [.. DiscreteBarrierOf(problem.Lower, -1), .. DiscreteBarrierOf(problem.Upper, 1)] : [],
            settlement = agenda.Settles ? [new Settlement(problem.Payoff)] : [];
        return IsAmerican || agenda.Dividend > 0
            ? [.. exercise, .. dividend, .. observation, .. check, .. settlement]
            : [.. observation, .. check, .. exercise, .. settlement];
    }

    private IEvent[] DividendOf(Agenda agenda) =>
        agenda.Dividend > 0
            ? [new DiscreteDividend(agenda.Dividend, problem.UnderShareMeasure || problem.Fixings.Count > 0)]
            : [];

    /// <summary>A dividend between two observations moves what is owed too.</summary>
    private MemoryCoupons? MemoryCouponsOf(Agenda agenda) =>
        agenda.Observation is { } observation ? observation.MemoryCoupons(DividendOf(agenda), agenda.Settles)
        : problem.Observations is [{ Terms.HasMemory: true }, ..] && new EventDate(default, DividendOf(agenda)) is var date
            ? new(date, date, 0)
        : null;

    private static IEvent[] DiscreteBarrierOf(UnitBarrier? barrier, int side) =>
        barrier is var (level, rebate) ? [new DiscreteBarrier(level, side, rebate)] : [];

    private List<double> Ends()
    {
        List<double> ends = [],
            times =

            [
                .. problem.Rate.Knots,
                .. problem.Dividend.Knots,
                .. problem.Exercise.Times,
                .. Watch.Knots,
                .. problem.Observations.Select(observation => observation.Time),
                .. problem.State?.Times ?? ValueList<double>.Empty,
                .. problem.Leverage?.Table.Knots ?? [],
                .. problem.Model.LaterPieces.Select(piece => piece.Start),
                .. problem.DiscreteDividends.Select(paid => paid.Time),
            ];
        times.Sort();
        foreach (double time in times)
        {
            if (time > ends.LastOrDefault() + SameTime && time < maturity - SameTime)
            {
                ends.Add(time);
            }
        }

        ends.Add(maturity);
        return ends;
    }

    private Period Between(double start, double end)
    {
        (double rate, double dividend) = (problem.Rate.Forward(start, end), problem.Dividend.Forward(start, end));
        HestonPiece piece = problem.Model.PieceAt((start + end) / 2);
        bool watched = Watch.Covers(start, end);
        return new Period(start, end, problem.DynamicsOf(piece), rate, dividend)
        {
            Lower = watched ? ContinuousBarrierOf(problem.Lower) : null,
            Upper = watched ? ContinuousBarrierOf(problem.Upper) : null,
            Obstacle =
                IsAmerican && (UnitProblem.RewardsExercise(rate, dividend) || (watched && MayJumpOut))
                    ? problem.Payoff.Below
                    : null,
            Jumps = problem.Jumps,
            Leverage = problem.Leverage?.At((start + end) / 2, problem.UnderShareMeasure),
            Directions = riskVariance is { } v0 ? RiskDirections.Of(problem, piece, v0, maturity) : [],
        };
    }

    /// <summary>An American holder exercises just before a knock-out if that pays more than the rebate.</summary>
    private ContinuousBarrier? ContinuousBarrierOf(UnitBarrier? barrier) =>
        barrier is var (level, rebate)
            ? new ContinuousBarrier(level, IsAmerican ? Math.Max(rebate.At(level), problem.Payoff.At(level)) : rebate.At(level))
            {
                Rebate = rebate,
            }
            : null;

    /// <summary>What happens on a date.</summary>
    private readonly record struct Agenda(
        bool Exercises,
        double Dividend,
        bool Checks,
        bool Settles,
        Observation? Observation,
        GainBound? Bound = null
    );
}
