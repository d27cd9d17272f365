using HestonNative.TimeStepping;

namespace HestonNative.Study;

/// <summary>The step and the scheme of a study that does not set them.</summary>
internal static class StudySteps
{
    private const int NaturalSteps = 200,
        MostEulerSteps = 600;

    // The share of the price that Euler's steps may miss.
    private const double TimeError = 0.0015;

    // The second difference in the maturity spans this share of it.
    private const double Bump = 0.05;

    public static Sdirk TableauOf(TimeScheme scheme) =>
        scheme switch
        {
            TimeScheme.Euler => Sdirk.Euler,
            TimeScheme.Sdirk2 => Sdirk.SecondOrder,
            _ => Sdirk.ThirdOrder,
        };

    public static double Usual(double maturity, StudySides sides)
    {
        if (sides == StudySides.Natural)
        {
            return maturity / NaturalSteps;
        }

        double steps = Math.Max(Math.Ceiling(maturity / PaperCase.Step - 1e-9), 2);
        return Math.Abs(steps * PaperCase.Step - maturity) <= 1e-9 * maturity ? PaperCase.Step : maturity / steps;
    }

    /// <summary>
    /// Gives a problem with natural sides the steps that Euler's scheme needs, or second order if those are too many.
    /// </summary>
    public static StudyCase Suit(StudyCase study)
    {
        if (!study.IsNatural || study.Given.Step is not null)
        {
            return study;
        }

        double needed = study.Scheme == TimeScheme.Euler ? StudyPayoff.AllOf(study).Max(payoff => EulerSteps(study, payoff)) : 0;
        if (needed > MostEulerSteps && study.Given.Scheme is null)
        {
            return study with { Scheme = TimeScheme.Sdirk2, HasSuitedSteps = true };
        }

        double steps = Math.Clamp(100 * Math.Ceiling(needed / 100), NaturalSteps, MostEulerSteps);
        return study with { Step = study.Maturity / steps, HasSuitedSteps = needed <= steps };
    }

    /// <summary>With N steps, Euler's error is T² u″(T) / 2N.</summary>
    private static double EulerSteps(StudyCase study, StudyPayoff payoff)
    {
        // The differences look back, so that they stay within the longest maturity.
        double Price(int bumps) => payoff.Price(study with { Maturity = study.Maturity * (1 - bumps * Bump) }, default);
        double price = Price(0),
            bend = (2 * price - 5 * Price(1) + 4 * Price(2) - Price(3)) / (Bump * Bump);
        return Math.Abs(bend) / (2 * TimeError * Math.Max(Math.Abs(price), 1e-200));
    }
}
