using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace HestonNative.Calibration;

/// <summary>Judges a fit's residuals against the size of its volatilities.</summary>
internal static class Verdict
{
    public const string Imitated =
        "the quotes allow so much arbitrage that a leverage matched them worse than none, so it was fitted to Heston's own prices";

    // In vol points.
    private const double Negligible = 0.02;

    // A fit is poor if its root mean square error is over this share of the typical volatility.
    private const double PoorShare = 0.05;

    // It is absurd if its typical miss is over the first share, or its root mean square error over the second.
    private const double AbsurdMedianShare = 0.3,
        AbsurdShare = 0.5;

    // A few quotes are to blame if the error without them is not poor, and is under half as large.
    private const double FewShare = 0.05;

    // In vol points. A quote without a spread is matched if it is this near.
    private const double Matched = 0.25;

    private const string Advice = "check the spot, the rates and the exercise style, and look at the residuals";

    public static bool IsAbsurd(CalibrationResult fit) =>
        !(MedianMiss(fit) < AbsurdMedianShare * TypicalVolPoints(fit) && fit.RmseVolPoints < AbsurdShare * TypicalVolPoints(fit));

    /// <summary>Says whether the fit is absurd, poor throughout, or good but for a few quotes.</summary>
    public static string[] Warnings(CalibrationResult fit)
    {
        double poor = PoorShare * TypicalVolPoints(fit);
        if (IsAbsurd(fit))
        {
            return
            [
                Invariant(
                    $"the fit is absurd: it misses volatilities of about {TypicalVolPoints(fit):G3} points by {fit.RmseVolPoints:G3}; {Advice}"
                ),
            ];
        }

        if (fit.RmseVolPoints <= poor)
        {
            return [];
        }

        QuoteResidual[] worstFirst = WorstFirst(fit.Residuals);
        int most = Math.Max(3, (int)(FewShare * worstFirst.Length)),
            few = worstFirst.Take(Math.Min(most, worstFirst.Length / 4)).Count(one => Math.Abs(one.VolPoints) > poor);
        double ofRest = worstFirst.Skip(few).Select(one => one.VolPoints).RootMeanSquare();
        return ofRest < Math.Min(poor, fit.RmseVolPoints / 2)
            ?
            [
                Invariant(
                    $"{few} quotes dominate the error, most of all {Names(worstFirst[..few])}; the median miss is {MedianMiss(fit):G2} vol points"
                ),
            ]
            : [Invariant($"the fit is poor: it misses the quotes by {fit.RmseVolPoints:G3} vol points on average; {Advice}")];
    }

    /// <summary>Says how many quotes a leverage misses, and which by most.</summary>
    public static string[] Unmatched(IReadOnlyList<QuoteResidual> residuals) =>
        WorstFirst(residuals.Where(one => !(one.IsInsideSpread ?? Math.Abs(one.VolPoints) < Matched))) is [_, ..] missed
            ? [$"the leverage could not match {missed.Length} of the quotes, least of all {Names(missed)}"]
            : [];

    /// <summary>Whether a fit misses its quotes by more than another, and not just for a few stale ones.</summary>
    public static bool IsWorse(CalibrationResult fit, CalibrationResult other)
    {
        static double MeanMiss(CalibrationResult one) => one.Residuals.Average(residual => Math.Abs(residual.VolPoints));
        return fit.RmseVolPoints > other.RmseVolPoints + Negligible && MeanMiss(fit) > MeanMiss(other) + Negligible;
    }

    /// <summary>Names the expiry at which the total variance falls, if there is one.</summary>
    public static string[] Falling(OptionQuote? quote) =>
        quote is null
            ? []
            :
            [
                $"the total variance falls from the expiry before to that of {ExpiryOf(quote)}, which no model can match; check that all the quotes are of one underlying and one moment",
            ];

    /// <summary>A quote's expiry by its date if it has one.</summary>
    private static string ExpiryOf(OptionQuote quote) => quote.Expiry ?? Invariant($"{quote.Contract.Maturity:G3} years");

    private static double TypicalVolPoints(CalibrationResult fit) =>
        100 * fit.Residuals.Select(one => one.Quote.ImpliedVolatility).Median();

    private static double MedianMiss(CalibrationResult fit) => fit.Residuals.Select(one => Math.Abs(one.VolPoints)).Median();

    private static QuoteResidual[] WorstFirst(IEnumerable<QuoteResidual> residuals) =>
        [.. residuals.OrderByDescending(one => Math.Abs(one.VolPoints))];

    private static string Names(QuoteResidual[] worstFirst) => string.Join(", ", worstFirst.Take(3).Select(Name));

    private static string Name(QuoteResidual one)
    {
        string side = one.Quote.Contract.Type == OptionType.Call ? "call" : "put",
            link = one.Quote.Expiry is null ? "at" : "of";
        return Invariant(
            $"the {one.Quote.Contract.Strike:G6} {side} {link} {ExpiryOf(one.Quote)} ({one.VolPoints:+0.00;-0.00} vol points)"
        );
    }
}
