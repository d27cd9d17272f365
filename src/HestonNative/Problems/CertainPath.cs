namespace HestonNative.Problems;

/// <summary>Values a timeline that has no variance, so that the spot follows its forward. The derivatives are differences.</summary>
internal static class CertainPath
{
    private const double Step = 1e-5,
        Rounding = 1e-15;

    public static Jet Solve(Timeline timeline, double x, Detail detail)
    {
        double value = Value(timeline, x);
        if (detail == Detail.Value)
        {
            return new Jet(value, 0, 0, 0, 0, Rounding);
        }

        Period first = timeline.Periods[0];
        (double up, double down) = (Value(timeline, x + Step), Value(timeline, x - Step));
        double slope = (up - down) / (2 * Step),
            curvature = (up - 2 * value + down) / (Step * Step),
            byTime = (first.Rate - first.Dividend) * slope - first.Rate * value;

        // Where the value is affine in the spot, gamma is 0 and a little variance changes nothing. Elsewhere that is not known.
        bool isAffine = Math.Abs(curvature - slope) < 100 * Rounding / (Step * Step) * (1 + Math.Abs(value)),
            isSmooth = Math.Abs(curvature) * Step < 0.01;
        return new Jet(value, slope, isAffine ? slope : curvature, 0, byTime, Rounding)
        {
            Further = detail == Detail.All ? RiskInRates(timeline, x) : null,
            IsUnsettled = !isSmooth || (detail == Detail.All && !isAffine),
        };
    }

    private static RiskJet RiskInRates(Timeline timeline, double x)
    {
        RiskJet risk = RiskJet.Zero;
        foreach (Direction direction in timeline.Directions.Where(direction => direction.MovesRates))
        {
            double Moved(double by) =>
                Value(new(timeline.Payoff, [.. timeline.Periods.ToArray().Select(period => direction.Move(period, by))]), x);
            risk = risk.With((direction.Of, (Moved(Step) - Moved(-Step)) / (2 * Step)));
        }

        return risk;
    }

    /// <summary>The best of exercising on the way, and of what is paid until the path stops.</summary>
    private static double Value(Timeline timeline, double x)
    {
        (double worth, double paid, double best, int owed) = (1, 0, double.MinValue, 0);
        foreach (ref readonly Period period in timeline.Periods)
        {
            double drift = period.Rate - period.Dividend;
            ContinuousBarrier? hit =
                x + period.Drift <= period.Lower?.Level ? period.Lower
                : x + period.Drift >= period.Upper?.Level ? period.Upper
                : null;
            double length = hit is { } barrier ? (barrier.Level - x) / drift : period.Length;
            best = period.Obstacle is { } obstacle
                ? Math.Max(best, paid + worth * BestExercise(obstacle, period, x, length))
                : best;
            (x, worth) = (x + drift * length, worth * Math.Exp(-period.Rate * length));

            StepCondition condition = hit is null ? period.Date.At(x) : StepCondition.Stop(new(hit.Value.Value, 0));
            best = condition.Least is { } least ? Math.Max(best, paid + worth * least.At(x)) : best;
            paid += worth * condition.Paid.At(x);
            if (period.MemoryCoupons is { } coupons)
            {
                paid += worth * owed * coupons.Claim.At(x).Paid.At(x);
                owed = coupons.Deferred.At(x).GoesOn ? owed + coupons.Count : 0;
            }

            if (!condition.GoesOn)
            {
                break;
            }

            (x, double share) = condition.Follow(x);
            worth *= share;
        }

        return Math.Max(best, paid);
    }

    /// <summary>The greatest of a e^(−rt) + b e^(x − qt) up to some time, which is at an end or where its slope is zero.</summary>
    private static double BestExercise(Affine obstacle, Period period, double x, double length)
    {
        double At(double time) => Math.Exp(-period.Rate * time) * obstacle.At(x + (period.Rate - period.Dividend) * time);
        double turn = (period.Decay(obstacle).Root - x) / (period.Rate - period.Dividend);
        return Math.Max(Math.Max(At(0), At(length)), At(turn > 0 && turn < length ? turn : 0));
    }
}
