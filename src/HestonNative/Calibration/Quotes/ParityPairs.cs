using HestonNative.Models;

namespace HestonNative.Calibration;

/// <summary>The strikes of one expiry that have both a call and a put, nearest the money first.</summary>
internal sealed class ParityPairs
{
    // Further from the money an American is soon exercised, and then says nothing of the forward.
    private const int MostEuropeans = 30,
        MostAmericans = 10;

    private readonly (ListedQuote Call, ListedQuote Put)[] _pairs;

    private ParityPairs((ListedQuote Call, ListedQuote Put)[] pairs) => _pairs = pairs;

    /// <summary>A quote of the expiry.</summary>
    public ListedQuote Any => _pairs[0].Call;

    public bool IsAmerican => Any.Exercise == ExerciseStyle.American;

    /// <summary>The prices as they are listed.</summary>
    public ParityLine Line =>
        new(
            Any,
            Array.ConvertAll(_pairs, pair =>
                new ParityPoint(pair.Call.Strike, pair.Call.Mid - pair.Put.Mid, Math.Max(pair.Call.Spread, pair.Put.Spread))
            )
        );

    /// <summary>The expiries that have pairs, earliest first. The last trades serve where the quotes are volatilities.</summary>
    public static ParityPairs[] Of(IEnumerable<ListedQuote> quotes) =>
        [
            .. quotes
                .Select(quote => quote.LastTrade is > 0 and { } last ? quote with { Prices = (last, last) } : quote)
                .Where(quote => quote.Prices is not null)
                .GroupBy(quote => quote.Maturity)
                .OrderBy(expiry => expiry.Key)
                .Select(Pairs)
                .Where(pairs => pairs.Length > 0)
                .Select(pairs => new ParityPairs(pairs)),
        ];

    /// <summary>What early exercise adds to each call less what it adds to its put, at the flat volatility of the two.</summary>
    public double[] Premiums(double rate, double dividend)
    {
        Market market = (Any with { Rate = rate, Dividend = dividend }).Market;
        double forward = market.NetForward(Any.Maturity),
            discount = market.Discount(Any.Maturity);
        return Array.ConvertAll(_pairs, pair =>
        {
            double strike = pair.Call.Strike;
            double American(OptionType type, double volatility) =>
                FlatVolatility.Rough.Price(new(type, strike, Any.Maturity) { Exercise = Exercise.American }, market, volatility);

            // The option out of the money has little premium, so its price as a European gives the volatility nearly.
            double timeValue = (strike < forward ? pair.Put : pair.Call).Mid / (discount * strike);
            if (forward <= 0 || BlackScholes.ImpliedDeviation(Math.Log(forward / strike), timeValue) is not { } deviation)
            {
                return 0;
            }

            double volatility = deviation / Math.Sqrt(Any.Maturity);
            return American(OptionType.Call, volatility) - American(OptionType.Put, volatility) - discount * (forward - strike);
        });
    }

    private static (ListedQuote Call, ListedQuote Put)[] Pairs(IEnumerable<ListedQuote> expiry) =>
        [
            .. expiry
                .GroupBy(quote => quote.Strike)
                .Select(strike =>
                    (
                        Call: strike.FirstOrDefault(quote => quote.Type == OptionType.Call)!,
                        Put: strike.FirstOrDefault(quote => quote.Type == OptionType.Put)!
                    )
                )
                .Where(pair => pair.Call is not null && pair.Put is not null)
                .OrderBy(pair => Math.Abs(pair.Call.Mid - pair.Put.Mid))
                .Take(expiry.First().Exercise == ExerciseStyle.American ? MostAmericans : MostEuropeans),
        ];
}
