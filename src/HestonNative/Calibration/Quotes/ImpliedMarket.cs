using HestonNative.Models;

namespace HestonNative.Calibration;

/// <summary>Completes a chain's market from put-call parity: its exercise style, its spot, and the rate and yield of each expiry.</summary>
/// <param name="tell">Told what was done.</param>
/// <param name="warn">Told what should be doubted.</param>
internal sealed class ImpliedMarket(Action<Phrase> tell, Action<Phrase> warn)
{
    /// <summary>Whether the user or the file said what the exercise style is. Parity then only warns.</summary>
    public bool IsExerciseStated { get; init; }

    /// <summary>Whether the user gave the spot. Parity then only warns.</summary>
    public bool IsSpotGiven { get; init; }

    private static Remedy Rate => new("rate", null);

    private static Remedy Dividend => new("dividend", null);

    /// <summary>Fills in every quote's rate and dividend, and says how.</summary>
    public ListedQuote[] Complete(IReadOnlyList<ListedQuote> listed)
    {
        ListedQuote[] quotes = WithSpot(WithExercise([.. listed]));
        ExpiryRates[] found = ParityRates.Of(ParityPairs.Of(quotes.Where(IsOpen))),
            usable = Array.FindAll(found, expiry => expiry.IsPossible);
        Explain(quotes, found);
        return Array.ConvertAll(
            quotes,
            quote =>
            {
                ExpiryRates? implied = IsOpen(quote) ? Nearest(usable, quote.Maturity) : null;
                double rate = quote.Rate ?? implied?.Rate ?? 0;
                return quote with { Rate = rate, Dividend = quote.GivenYield(rate) ?? implied?.Dividend ?? 0 };
            }
        );
    }

    private static bool IsOpen(ListedQuote quote) => quote is { Rate: null } or { Dividend: null, Forward: null };

    /// <summary>An expiry's own rates, or those of the nearest that determines them.</summary>
    private static ExpiryRates? Nearest(ExpiryRates[] implied, double maturity) =>
        implied
            .Where(expiry => expiry.Maturity == maturity || expiry.Line.DeterminesCarry)
            .MinBy(expiry => Math.Abs(expiry.Maturity - maturity));

    private ListedQuote[] WithExercise(ListedQuote[] quotes)
    {
        if (
            Array.Exists(quotes, quote => quote.Exercise == ExerciseStyle.American)
            || !ExerciseEvidence.SaysAmerican(ParityPairs.Of(quotes))
        )
        {
            return quotes;
        }

        if (IsExerciseStated)
        {
            warn(
                $"the options were given as European, but put-call parity shows early exercise; if they are not, give {new Remedy("exercise", "american")}"
            );
            return quotes;
        }

        warn(
            $"put-call parity shows early exercise, so the options were taken as American; {new Remedy("exercise", "european")} overrules that"
        );
        return Array.ConvertAll(quotes, quote => quote with { Exercise = ExerciseStyle.American });
    }

    private ListedQuote[] WithSpot(ListedQuote[] quotes)
    {
        if (ImpliedSpot.Of(quotes) is not { } implied)
        {
            return quotes;
        }

        double spot = quotes[0].Spot;
        Phrase found =
            $"the forwards imply a spot of {implied:G7}, which is {Math.Abs(implied / spot - 1):0.00%} from {spot:G7}, and no likely carry explains that";
        if (IsSpotGiven)
        {
            warn($"{found}; check {Phrase.Option("spot")}");
            return quotes;
        }

        warn($"{found}; the implied spot was taken, and {new Remedy("spot", null)} overrules it");
        return Array.ConvertAll(quotes, quote => quote with { Spot = implied });
    }

    private void Explain(ListedQuote[] quotes, ExpiryRates[] found)
    {
        ExpiryRates[] usable = Array.FindAll(found, expiry => expiry.IsPossible);
        bool lacksRate = Array.Exists(quotes, quote => quote.Rate is null);
        WarnOfRates(found);
        if (usable.Length < found.Length)
        {
            warn(
                $"put-call parity gave rates beyond 100% at {found.Length - usable.Length} expiries, which were not used; check the spot, or give {Rate} and {Dividend}"
            );
        }

        if (usable.Length > 0)
        {
            tell($"forwards{(lacksRate ? " and discounts" : "")} were implied from put-call parity at {usable.Length} expiries");
            if (quotes.Where(IsOpen).DistinctBy(quote => quote.Maturity).Any(quote => Nearest(usable, quote.Maturity) is null))
            {
                warn(
                    $"put-call parity gives no rates that could serve the expiries without pairs, so theirs are 0; give {Rate} and {Dividend}"
                );
            }

            return;
        }

        if (lacksRate)
        {
            warn($"no rate was given or could be implied, so it is 0; set it with {Rate}");
        }

        if (Array.Exists(quotes, quote => quote is { Dividend: null, Forward: null, CashDividends: [] }))
        {
            warn($"no dividend yield was given, so it is 0; set it with {Dividend}");
        }
    }

    /// <summary>A rate that comes from the slope of parity alone is the least sure.</summary>
    private void WarnOfRates(ExpiryRates[] found)
    {
        ExpiryRates[] bySlope = Array.FindAll(found, expiry => expiry.Line.Any is { Rate: null, Dividend: null });
        bool hasSlopes = Array.Exists(found, expiry => double.IsFinite(expiry.Line.Rate.Value));
        if (Array.Exists(bySlope, expiry => expiry.Line.Any.Exercise == ExerciseStyle.American))
        {
            warn($"no rate was given, and early exercise blurs what put-call parity says of it; {Rate} is better");
        }
        else if (bySlope.Length > 0 && !hasSlopes)
        {
            warn($"no rate was given, and put-call parity is too noisy to determine one, so it is 0; set it with {Rate}");
        }

        if (found.Count(expiry => expiry.IsClamped) is > 0 and var clamped)
        {
            warn(
                $"the rate that put-call parity implies was outside {ParityRates.LeastRate:0%} to {ParityRates.MostRate:0%} at {clamped} expiries, and was clamped; give {Rate}"
            );
        }
    }
}
