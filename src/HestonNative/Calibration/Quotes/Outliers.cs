using HestonNative.Models;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// Finds the quotes that the rest of their chain contradicts. A quick fit to the quotes that are most to be trusted takes out the
/// smiles' shape. What that model cannot fit, neighbours share, so a quote is judged by how far its error is from theirs.
/// </summary>
internal sealed class Outliers
{
    // An outlier stands this far from its neighbours in volatility, and this many times as far as the typical quote. A bid and an ask
    // say how sure they are, so less will do for them: the second, or the third for each deviation between their strikes.
    private const double LeastOutlier = 0.02,
        LeastOutlierWithSpread = 0.0075,
        OutlierPerDeviation = 0.05,
        OutlierRatio = 9;

    // In the money, an error may drift from that out of the money by this many such limits in all.
    private const double MostDrift = 3;

    // An expiry is out of line if it is missed by this much, and by this many times the typical error.
    private const double LeastMiss = 0.01,
        MissRatio = 4;

    private const int Neighbours = 4,
        LeastForFit = 12,
        MostForFit = 300;

    // Fewer volatilities than this lie so far apart that a bend of the smile would pass for an outlier.
    private const int LeastVolatilities = 8,
        LeastPrices = 3;

    // The share of an early-exercise premium that a flat volatility may get wrong.
    private const double PremiumDoubt = 0.5;

    // A volatility comes without a spread, and is taken to have this one.
    private const double SpreadOfVolatility = 0.03;

    private readonly Judged[][] _smiles = [];
    private readonly double _usualExcess,
        _typicalError;

    public Outliers(IReadOnlyList<CheckedQuote> quotes, CancellationToken cancellation)
    {
        if (quotes.Count < LeastForFit)
        {
            return;
        }

        OptionQuote[] europeans = [.. quotes.Select(one => AsEuropean(one.Quote))],
            trusted = [.. europeans.Where((_, i) => !quotes[i].Quote.IsInTheMoney && !quotes[i].Listed.IsShortDated)];
        double[] errors = Errors(europeans, QuickFit(trusted.Length < LeastForFit ? europeans : trusted, cancellation));
        _typicalError = errors.Select(Math.Abs).Median();
        _smiles =
        [
            .. quotes
                .Select(
                    (one, i) =>
                        new Judged(
                            one,
                            errors[i],
                            one.Listed.Prices is null ? SpreadOfVolatility : europeans[i].Spread / europeans[i].Vega
                        )
                )
                .GroupBy(judged => judged.One.Listed.Maturity)
                .Select(smile => smile.OrderBy(judged => judged.One.Listed.Strike).ToArray()),
        ];
        double[] excesses = [.. _smiles.SelectMany(Excesses).Select(pair => pair.Excess)];
        _usualExcess = OutlierRatio * excesses.DefaultIfEmpty().Median();
    }

    /// <summary>The expiries of a few days that the rest of the chain does not bear out.</summary>
    public IEnumerable<CheckedQuote> WildShortExpiries =>
        from smile in _smiles
        where smile[0].One.Listed.IsShortDated
        where smile.Select(judged => judged.Error).RootMeanSquare() > Math.Max(LeastMiss, MissRatio * _typicalError)
        from judged in smile
        select judged.One;

    /// <summary>The quotes in the money that have broken away from their smile. A whole wing of them may be stale together.</summary>
    public IEnumerable<CheckedQuote> StaleWings => _smiles.SelectMany(StaleIn).Select(judged => judged.One);

    /// <summary>The other quotes whose error is far from that of their neighbours, and beyond their own spread.</summary>
    public IEnumerable<CheckedQuote> Isolated =>
        _smiles.SelectMany(smile => IsolatedIn([.. smile.Except(StaleIn(smile))])).Select(judged => judged.One);

    /// <summary>An item with some number of its nearest neighbours.</summary>
    public static IEnumerable<T> Around<T>(T[] items, int index, int neighbours) =>
        items.Skip(Math.Min(index - neighbours / 2, items.Length - neighbours - 1)).Take(neighbours + 1);

    /// <summary>
    /// The quick fit has no early exercise, so an American stands in as the European with its flat volatility. Its spread grows by
    /// what that leaves in doubt, which is everything if the price gives no such volatility.
    /// </summary>
    private static OptionQuote AsEuropean(OptionQuote quote)
    {
        if (!quote.IsPathDependent)
        {
            return quote;
        }

        if (FlatVolatility.Rough.Implied(quote, quote.Price) is not { } flat)
        {
            return quote with { Spread = quote.Contract.Strike };
        }

        OptionQuote european = quote.AsEuropean(flat.Volatility);
        double surelyWorth = Math.Max(european.Price, quote.Contract.Payoff(quote.Market.Spot)),
            doubt = quote.Spread + PremiumDoubt * Math.Abs(quote.Price - surelyWorth);
        return european with { Spread = doubt * european.Vega / flat.Vega };
    }

    private static double[] Errors(OptionQuote[] quotes, HestonModel model) =>
        new VolObjective(quotes, ParameterLayout.Plain).Evaluate(model).Errors;

    /// <summary>Quotes that are missed by far lose their weight, by Cauchy's loss, and the fit is made again.</summary>
    private static HestonModel QuickFit(OptionQuote[] all, CancellationToken cancellation)
    {
        OptionQuote[] quotes = [.. all.Chunk(1 + all.Length / MostForFit).Select(run => run[0])];
        HestonModel model = new FourierFitter(new(), quotes, [], cancellation) { IsRough = true }
            .FitAfresh()
            .Model;
        for (int round = 0; round < 3; round++)
        {
            double[] errors = Errors(quotes, model);
            double scale = Math.Max(2 * errors.Select(Math.Abs).Median(), LeastOutlier / 4);
            if (errors.RootMeanSquare() < scale && errors.Max(Math.Abs) < 2 * LeastOutlier + scale)
            {
                break;
            }

            OptionQuote[] weighted =
            [
                .. quotes.Zip(errors, (quote, error) => quote with { Weight = 1 / (1 + Math.Pow(error / scale, 2)) }),
            ];
            model = new FourierFitter(new() { Start = model }, weighted, [], cancellation) { IsRough = true }
                .FitAfresh()
                .Model;
        }

        return model;
    }

    /// <summary>How far each error is from the median of those around it.</summary>
    private static IEnumerable<(Judged Judged, double Excess)> Excesses(Judged[] smile) =>
        from own in smile.Index()
        where smile.Length >= (own.Item.One.Listed.Prices is null ? LeastVolatilities : LeastPrices)
        let near = Around(smile, own.Index, Neighbours).Select(judged => judged.Error).Median()
        select (own.Item, DistanceFromRange(own.Item.Error, near, TrendAt(smile, own.Index) ?? near));

    private static double DistanceFromRange(double value, double one, double other) =>
        Math.Abs(value - Math.Clamp(value, Math.Min(one, other), Math.Max(one, other)));

    /// <summary>Heston's error may climb through a wing. So near an end of a smile, the line through the two nearest errors counts too.</summary>
    private static double? TrendAt(Judged[] smile, int index)
    {
        int inwards = index < smile.Length / 2 ? 1 : -1;
        if (smile.Length <= Neighbours || Math.Min(index, smile.Length - 1 - index) >= Neighbours / 2)
        {
            return null;
        }

        bool isLast = index == 0 || index == smile.Length - 1;
        (Judged own, Judged next, Judged further) = (
            smile[index],
            smile[index + inwards],
            smile[isLast ? index + 2 * inwards : index - inwards]
        );
        double steps = (own.One.Listed.Strike - next.One.Listed.Strike) / (next.One.Listed.Strike - further.One.Listed.Strike);
        return next.Error + (double.IsFinite(steps) ? Math.Min(steps, 2) : 0) * (next.Error - further.Error);
    }

    private double LimitOf(Judged judged, Judged[] smile)
    {
        double limit = Math.Max(_usualExcess, judged.Spread);
        if (judged.One.Listed.Spread == 0)
        {
            return Math.Max(limit, LeastOutlier);
        }

        OptionQuote[] near = [.. Around(smile, Array.IndexOf(smile, judged), 2).Select(one => one.One.Quote)];
        double spacing = (near[0].LogMoneyness - near[^1].LogMoneyness) / 2 / smile.Min(one => one.One.Quote.Deviation);
        return Math.Max(limit, Math.Clamp(OutlierPerDeviation * spacing, LeastOutlierWithSpread, LeastOutlier));
    }

    /// <summary>One outlier can hide the next, so those that are left are judged again.</summary>
    private Judged[] IsolatedIn(Judged[] smile, int rounds = 3)
    {
        Judged[] found =
        [
            .. Excesses(smile)
                .Where(pair => pair.Excess > LeastOutlierWithSpread && pair.Excess > LimitOf(pair.Judged, smile))
                .Select(pair => pair.Judged),
        ];
        return found is [] || rounds == 1 ? found : [.. found, .. IsolatedIn([.. smile.Except(found)], rounds - 1)];
    }

    /// <summary>
    /// Walks out from the money to each side. A quote in the money must go on from the errors of the last few that were kept, and
    /// may not drift far from those out of the money.
    /// </summary>
    private IEnumerable<Judged> StaleIn(Judged[] smile)
    {
        double limit = Math.Max(LeastOutlier, _usualExcess);
        Judged[] outwards = [.. smile.OrderBy(judged => Math.Abs(judged.One.Quote.LogMoneyness))];
        double[] middle = [.. outwards.Where(judged => !judged.One.Quote.IsInTheMoney).Take(3).Select(judged => judged.Error)];
        foreach (IEnumerable<Judged> side in outwards.GroupBy(judged => judged.One.Quote.LogMoneyness > 0))
        {
            List<double> kept = [.. middle.DefaultIfEmpty(outwards[0].Error)];
            double trusted = kept.Median();
            foreach (Judged judged in side)
            {
                bool isInTheMoney = judged.One.Quote.IsInTheMoney,
                    isAway =
                        Math.Abs(judged.Error - kept.TakeLast(3).Median()) > 2 * limit + judged.Spread
                        || Math.Abs(judged.Error - trusted) > MostDrift * limit + judged.Spread;
                if (isInTheMoney && isAway)
                {
                    yield return judged;
                    continue;
                }

                kept.Add(judged.Error);
                trusted = isInTheMoney ? trusted : kept.TakeLast(3).Median();
            }
        }
    }

    /// <summary>A quote with the quick fit's error and its own spread, both in volatility.</summary>
    private sealed record Judged(CheckedQuote One, double Error, double Spread);
}
