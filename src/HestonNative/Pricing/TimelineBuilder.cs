using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>
/// Puts a unit problem in the engine's terms. A period ends wherever a coefficient changes or something happens. On one date the
/// barrier is checked before a Bermudan is exercised, but a holder exercises before a dividend, and the check comes after it.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="maturity">Its maturity.</param>
/// <param name="riskVariance">Today's variance, if the solution is to be differentiated in the parameters.</param>
internal readonly struct TimelineBuilder(UnitProblem problem, double maturity, double? riskVariance)
{
    private const double SameTime = Require.SameTime;

    private bool IsAmerican => problem.Exercise.Style == ExerciseStyle.American;

    private BarrierWatch Watch => problem.Watch;

    public Timeline Build() =>
        new(problem.Payoff, problem.Payoff.Below, problem.HasDates ? [.. Periods()] : [Between(0, maturity)]);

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

    private List<Period> Periods()
    {
        List<Period> periods = [];
        var gate = new Gate(WallOf(problem.Lower), WallOf(problem.Upper), IsAmerican);
        (int dividend, int exercise, int check, double start) = (0, 0, 0, 0);
        Take(problem.Exercise.Times, ref exercise, SameTime);
        Take(Watch.Times, ref check, SameTime);
        foreach (double end in Ends())
        {
            (double paid, bool isLast) = (0, end == maturity);
            double until = isLast ? double.PositiveInfinity : end + SameTime;
            for (; dividend < problem.CashDividends.Count && problem.CashDividends[dividend].Time <= until; dividend++)
            {
                paid += problem.CashDividends[dividend].Amount;
            }

            bool exercises = IsAmerican
                    ? paid > 0
                    : Take(problem.Exercise.Times, ref exercise, until) > 0 && (!isLast || paid > 0),
                checks = Take(Watch.Times, ref check, until) > 0 || IsWindowEnd(start, end, paid > 0 && !isLast);
            Period period = Between(start, end) with { Drop = new(paid, problem.UnderShareMeasure), EndsFloored = exercises };
            periods.Add(period with { Gate = checks && paid == 0 ? gate : null });
            if (paid > 0 && (checks || isLast))
            {
                period = period with { Start = end, Drop = default, EndsFloored = false, IsFloored = false };
                periods.Add(checks ? period with { Gate = gate, Lower = null, Upper = null } : period);
            }

            start = end;
        }

        return periods;
    }

    /// <summary>A window's walls miss the paths that are beyond them when it opens, and those that drop past them as it closes.</summary>
    private bool IsWindowEnd(double start, double end, bool drops) =>
        Watch.Covers(end, end) && (!Watch.Covers(start, end) || (drops && Watch.End <= end + SameTime));

    private List<double> Ends()
    {
        List<double> ends = [];
        IEnumerable<double> times = problem
            .Rate.Knots.Concat(problem.Dividend.Knots)
            .Concat(problem.Exercise.Times)
            .Concat(Watch.Knots)
            .Concat(problem.Model.LaterPieces.Select(piece => piece.Start))
            .Concat(problem.CashDividends.Select(paid => paid.Time));
        foreach (double time in times.Order())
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
            Lower = watched ? WallOf(problem.Lower) : null,
            Upper = watched ? WallOf(problem.Upper) : null,
            IsFloored = IsAmerican && UnitProblem.RewardsExercise(rate, dividend),
            Directions = riskVariance is { } v0 ? Directions(piece, v0) : [],
        };
    }

    /// <summary>An American holder exercises just before a knock-out if that pays more than the rebate.</summary>
    private Wall? WallOf(UnitBarrier? barrier) =>
        barrier is var (level, rebate)
            ? new Wall(level, IsAmerican ? Math.Max(rebate.At(level), problem.Payoff.At(level)) : rebate.At(level), rebate)
            : null;

    /// <summary>
    /// How a piece's coefficients move with κ, θ, σ and ρ and, unless they drop out, with the market's rate and yield. Under the
    /// share measure the coefficients are κ − ρσ and −ρ, and the two rates are exchanged. All pieces get the same lengths.
    /// </summary>
    private Direction[] Directions(HestonPiece piece, double v0)
    {
        (double share, double sign) = problem.UnderShareMeasure ? (1.0, -1.0) : (0, 1);
        HestonPiece[] all = [.. problem.Model.Pieces];
        (double kappa, double theta, double sigma) = (
            all.Max(one => one.Kappa),
            all.Max(one => one.Theta),
            all.Max(one => one.Sigma)
        );
        double level = new Scales(new(kappa, kappa * theta, sigma, 0), v0, maturity).Level,
            deviation = Math.Sqrt(level * maturity),
            reversion = kappa + 1 / maturity;
        Direction[] ofModel =
        [
            new(0.3 * reversion * level / Math.Max(level, theta / (reversion * maturity)), new(1, piece.Theta, 0, 0)),
            new(0.1 * level * reversion / (kappa + 1e-9), new(0, piece.Kappa, 0, 0)),
            new(0.3 * Math.Max(sigma, reversion * deviation), new(-share * piece.Rho, 0, 1, 0)),
            new(0.5, new(-share * piece.Sigma, 0, 0, sign)),
        ];
        double shift = 0.1 * Math.Min(deviation, 1) / maturity;
        Direction OfRates(double rate) => new(shift, default, rate, 1 - rate) { UsualEffect = 0.1 };
        return problem.IsPlain ? ofModel : [.. ofModel, OfRates(1 - share), OfRates(share)];
    }
}
