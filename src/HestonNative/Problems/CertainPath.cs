using HestonNative.Pde;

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
        double Along(int direction) =>
            (Value(Moved(timeline, direction, Step), x) - Value(Moved(timeline, direction, -Step), x)) / (2 * Step);
        return new Jet(value, slope, isAffine ? slope : curvature, 0, byTime, Rounding)
        {
            Further = detail == Detail.All ? RiskJet.Zero with { Rate = Along(4), Dividend = Along(5) } : null,
            IsUnsettled = !isSmooth || (detail == Detail.All && !isAffine),
        };
    }

    private static Timeline Moved(Timeline timeline, int direction, double by) =>
        timeline with
        {
            Periods = Array.ConvertAll(timeline.Periods, period =>
                (period.Directions[direction] with { Length = 1 }).Move(period, by)
            ),
        };

    /// <summary>The best of exercising on the way, and of what is paid where the path stops.</summary>
    private static double Value(Timeline timeline, double x)
    {
        (double discount, double best) = (1, double.MinValue);
        foreach (Period period in timeline.Periods)
        {
            if (Passed(period.Lower, period.Upper, x) is { } jumped)
            {
                return Math.Max(best, discount * jumped.Beyond.At(x));
            }

            double drift = period.Rate - period.Dividend;
            Wall? hit = Passed(period.Lower, period.Upper, x + period.Drift);
            double length = hit is { } wall ? (wall.Level - x) / drift : period.Length;
            best = period.IsFloored ? Math.Max(best, discount * BestExercise(timeline.Obstacle, period, x, length)) : best;
            (x, discount) = (x + drift * length, discount * Math.Exp(-period.Rate * length));
            if (hit is not null)
            {
                return Math.Max(best, discount * hit.Value.Value);
            }

            double exercised = discount * timeline.Obstacle.At(x);
            if (Passed(period.Gate?.Lower, period.Gate?.Upper, x) is { } gate)
            {
                return Math.Max(Math.Max(best, discount * gate.Beyond.At(x)), period.Gate!.IsFloored ? exercised : best);
            }

            best = period.EndsFloored ? Math.Max(best, exercised) : best;
            double after = Math.Clamp(period.Drop.After(x), -Stage.LargestX, Stage.LargestX);
            (x, discount) = (after, period.Drop.Inverted ? discount * Math.Exp(x - after) : discount);
        }

        return Math.Max(best, discount * timeline.Payoff.At(x));
    }

    private static Wall? Passed(Wall? lower, Wall? upper, double x) =>
        x <= lower?.Level ? lower
        : x >= upper?.Level ? upper
        : null;

    /// <summary>The greatest of a e^(−rt) + b e^(x − qt) up to some time, which is at an end or where its slope is zero.</summary>
    private static double BestExercise(Affine obstacle, Period period, double x, double length)
    {
        double At(double time) => Math.Exp(-period.Rate * time) * obstacle.At(x + (period.Rate - period.Dividend) * time);
        Affine decay = period.Decay(obstacle);
        double turn = (Math.Log(-decay.Cash / decay.Asset) - x) / (period.Rate - period.Dividend);
        return Math.Max(Math.Max(At(0), At(length)), At(turn > 0 && turn < length ? turn : 0));
    }
}
