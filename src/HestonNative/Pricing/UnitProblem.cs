using HestonNative.Models;
using HestonNative.Pde;

namespace HestonNative.Pricing;

/// <summary>A knock-out level in x, and the rebate paid at or beyond it.</summary>
internal readonly record struct UnitBarrier(double Level, Affine Rebate);

/// <summary>
/// An option of strike 1 in x = log(S/K), with a bounded value. Rows whose problems are equal share a solve. A call is posed under
/// the share measure, as a put in x = log(K/S) with the two rates exchanged, unless a near upper barrier bounds it already.
/// </summary>
internal sealed record UnitProblem(Dynamics Model, UnitPayoff Payoff)
{
    /// <summary>Events closer than this, in years, happen together.</summary>
    public const double SameTime = 1e-9;

    private static readonly RateCurve Zero = RateCurve.Flat(0);

    /// <summary>The long-run variance, which the dynamics do not give when κ is 0.</summary>
    public required double Theta { get; init; }

    public RateCurve Rate { get; init; } = Zero;

    public RateCurve Dividend { get; init; } = Zero;

    /// <summary>Only a put, under either measure, is exercised early.</summary>
    public Exercise Exercise { get; init; } = Exercise.European;

    public UnitBarrier? Lower { get; init; }

    public UnitBarrier? Upper { get; init; }

    /// <summary>Cash dividends per unit of strike, after today and up to the maturity.</summary>
    public ValueList<(double Time, double Amount)> CashDividends { get; init; } = ValueList<(double, double)>.Empty;

    public bool UnderShareMeasure { get; init; }

    /// <summary>Whether this is a plain European in x = log(F/K), where the rates drop out and maturities can share a solve.</summary>
    public bool IsPlain { get; init; }

    private bool IsAmerican => Exercise.Style == ExerciseStyle.American;

    /// <summary>Whether exercise can pay at these rates. A put is held while r − q eˣ ≤ 0 for all x &lt; 0.</summary>
    public static bool RewardsExercise(double rate, double dividend) => rate > Math.Min(dividend, 0);

    /// <summary>The problem in the engine's terms. A period ends wherever a rate changes or something happens.</summary>
    public Timeline Timeline(double maturity)
    {
        if (Rate.IsFlat && Dividend.IsFlat && Exercise.Times.Count + CashDividends.Count == 0)
        {
            return new Timeline(Payoff, Payoff.Below, [Between(0, maturity)]);
        }

        List<Period> periods = [];
        (int dividend, int date, double start) = (0, 0, 0);
        while (date < Exercise.Times.Count && Exercise.Times[date] <= SameTime)
        {
            date++;
        }

        foreach (double end in Ends(maturity))
        {
            (double paid, int firstDate, double until) = (0, date, end < maturity ? end + SameTime : double.PositiveInfinity);
            for (; dividend < CashDividends.Count && CashDividends[dividend].Time <= until; dividend++)
            {
                paid += CashDividends[dividend].Amount;
            }

            while (date < Exercise.Times.Count && Exercise.Times[date] <= until)
            {
                date++;
            }

            // The holder exercises just before the drop.
            bool exercises = IsAmerican ? paid > 0 : date > firstDate && (end < maturity || paid > 0);
            periods.Add(Between(start, end) with { Drop = new(paid, UnderShareMeasure), EndsFloored = exercises });
            start = end;
        }

        if (periods[^1].Drop.Amount > 0)
        {
            periods.Add(periods[^1] with { Start = maturity, Drop = default, EndsFloored = false, IsFloored = false });
        }

        return new Timeline(Payoff, Payoff.Below, [.. periods]);
    }

    /// <summary>
    /// How the coefficients move with the model's κ, θ, σ and ρ and, unless they drop out, with the market's rate and yield. Under the
    /// share measure the coefficients are κ − ρσ and −ρ, and the two rates are exchanged.
    /// </summary>
    public Direction[] Directions(double v0, double maturity)
    {
        (double share, double sign) = UnderShareMeasure ? (1.0, -1.0) : (0, 1);
        double kappa = Model.Kappa - share * Model.Rho * Model.Sigma,
            level = new Scales(Model, v0, maturity).Level,
            deviation = Math.Sqrt(level * maturity),
            reversion = Math.Abs(kappa) + 1 / maturity;
        Direction[] ofModel =
        [
            new(0.3 * reversion * level / Math.Max(level, Theta / (reversion * maturity)), new(1, Theta, 0, 0)),
            new(0.1 * level * reversion / (kappa + 1e-9), new(0, kappa, 0, 0)),
            new(0.3 * Math.Max(Model.Sigma, reversion * deviation), new(share * Model.Rho, 0, 1, 0)),
            new(0.5, new(-share * Model.Sigma, 0, 0, sign)),
        ];
        double shift = 0.1 * Math.Min(deviation, 1) / maturity;
        Direction OfRates(double rate) => new(shift, default, rate, 1 - rate) { UsualEffect = 0.1 };
        return IsPlain ? ofModel : [.. ofModel, OfRates(1 - share), OfRates(share)];
    }

    private IEnumerable<double> Ends(double maturity)
    {
        double last = 0;
        IEnumerable<double> times = Rate
            .Knots.Concat(Dividend.Knots)
            .Concat(Exercise.Times)
            .Concat(CashDividends.Select(paid => paid.Time));
        foreach (double time in times.Order())
        {
            if (time > last + SameTime && time < maturity - SameTime)
            {
                yield return last = time;
            }
        }

        yield return maturity;
    }

    private Period Between(double start, double end)
    {
        (double rate, double dividend) = (Rate.Forward(start, end), Dividend.Forward(start, end));
        return new Period(start, end, Model, rate, dividend)
        {
            Lower = WallOf(Lower),
            Upper = WallOf(Upper),
            IsFloored = IsAmerican && RewardsExercise(rate, dividend),
        };
    }

    /// <summary>An American holder exercises just before a knock-out if that pays more than the rebate.</summary>
    private Wall? WallOf(UnitBarrier? barrier) =>
        barrier is var (level, rebate)
            ? new Wall(level, IsAmerican ? Math.Max(rebate.At(level), Payoff.At(level)) : rebate.At(level), rebate)
            : null;
}
