using HestonNative.Models;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>What all the products with a barrier do with it.</summary>
internal static class Barriers
{
    /// <summary>Whether the contract's barrier has not been hit, and still can be.</summary>
    public static bool IsUndecided(Decomposition sum) =>
        sum.Contract.Barrier is { Watch.IsOver: false } && !sum.HasTouched && sum.Contract.Maturity >= Require.SameTime;

    /// <summary>A problem whose paths stop at a barrier and get a rebate. In shares, x = log(K/S), so the sides are exchanged.</summary>
    public static UnitProblem KnockedOut(UnitProblem problem, OptionBarrier barrier, double strike, Affine rebate)
    {
        bool inShares = problem.UnderShareMeasure;
        UnitBarrier? InX(double? spot) =>
            spot is { } level ? new UnitBarrier((inShares ? -1 : 1) * Math.Log(level / strike), rebate) : null;
        return problem with
        {
            Watch = barrier.Watch,
            Lower = InX(inShares ? barrier.Upper : barrier.Lower),
            Upper = InX(inShares ? barrier.Lower : barrier.Upper),
        };
    }

    /// <summary>When a path first hits a barrier that was not hit before, if it does so before its last day.</summary>
    public static double? TimeOfHit(OptionBarrier barrier, SpotPath path)
    {
        if (barrier.Touched || path.HitsBarrier == false)
        {
            return null;
        }

        double?[] watched = [.. WatchedTimes(barrier.Watch, path).Select(time => (double?)time)];
        double? seen = Array.Find(watched, time => barrier.IsBreachedBy(path.At(time!.Value)));
        return path.HitsBarrier == true ? seen ?? watched.FirstOrDefault() : seen;
    }

    /// <summary>The times before a path's last day at which the spot is compared with a barrier and may be a new one, ascending.</summary>
    public static IEnumerable<double> WatchedTimes(BarrierWatch watch, SpotPath path) =>
        watch.Times.Count > 0
            ? watch.Times.Where(path.HasPassed)
            : path.Changes.Concat(watch.Knots).Where(time => path.HasPassed(time) && watch.Includes(time)).Order();

    /// <summary>The barrier on a path's last day.</summary>
    public static OptionBarrier After(OptionBarrier barrier, SpotPath path)
    {
        BarrierWatch watch = barrier.Watch;
        if (watch.Times.Count > 0)
        {
            watch = BarrierWatch.OnDatesToCome(path.ToCome(watch.Times));
        }
        else if (!watch.IsOver)
        {
            watch = BarrierWatch.InWindowToCome(watch.Start - path.Years, watch.End - path.Years);
        }

        return barrier with { Watch = watch, Touched = barrier.Touched || TimeOfHit(barrier, path) is not null };
    }

    /// <summary>The barrier some years ago. If it was hit on a day that is not known, it stays hit.</summary>
    public static OptionBarrier Before(OptionBarrier barrier, History history, double years)
    {
        BarrierWatch watch = barrier.Watch;
        if (watch.Times.Count + history.BarrierTimes.Count > 0)
        {
            watch = BarrierWatch.OnDatesToCome(History.Earlier(history.BarrierTimes.Concat(watch.Times), years));
        }
        else if (!watch.IsOver || history.BarrierEnd is not null)
        {
            watch = BarrierWatch.InWindowToCome(
                (history.BarrierStart ?? watch.Start) + years,
                (history.BarrierEnd ?? watch.End) + years
            );
        }

        bool wasHitSince = history.TimeOfHit is { } hit && History.IsWithin(hit, years);
        return barrier with { Watch = watch, Touched = barrier.Touched && !wasHitSince };
    }
}
