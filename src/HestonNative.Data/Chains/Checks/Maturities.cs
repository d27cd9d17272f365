using HestonNative.Models;
using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>Settles each quote's years to expiry. Dates are exact; a plain number may count years or days, which the rest of the chain tells.</summary>
internal static class Maturities
{
    // Plain numbers beyond this are days.
    private const double LongestYears = 30;

    private const double Minute = 1 / (365.0 * 24 * 60);

    // A tenor such as 3M is only the name of a date, which may be this many years from it.
    private const double TenorSlack = 10 / 365.0;

    // At-the-money volatilities outside this range are unusual.
    private const double LeastUsualVolatility = 0.045,
        MostUsualVolatility = 1.5;

    private static readonly (string Name, double PerYear)[] Units = Array.ConvertAll(
        ["years", "days", "months", "trading days"],
        name => (name, HeaderName.PerYear(HeaderName.Letters(name))!.Value)
    );

    public static void Settle(RawChain chain, Moment? today)
    {
        var clock = new Clock(today);
        foreach (RawQuote quote in chain.Quotes.Where(quote => quote.Months is not null))
        {
            quote.Years = clock.YearsAfterMonths("maturity", quote.Months!.Value);
        }

        if (today is not null)
        {
            CountByDates(chain, clock);
        }

        if (clock.Note is { } note)
        {
            chain.Reading.Settle(note);
        }

        RawQuote[] open = [.. chain.Quotes.Where(quote => quote is { Years: null, Term: not null })];
        double? perYear =
            open.Length == 0 ? 1
            : chain.Reading.Value(Field.MaturityUnit) is { } unit ? Words.PerYear(unit)
            : Array.Exists(open, quote => quote.TermsPerYear is null) ? Shown(chain, open)
            : AgainstHeader(chain, open);

        // The quotes of one expiry may have been taken seconds apart.
        double last = double.NaN;
        foreach (RawQuote quote in open.OrderBy(quote => quote.Term))
        {
            double years = (quote.Term / (perYear ?? quote.TermsPerYear))!.Value;
            quote.Years = last = Math.Abs(years - last) < Minute ? last : years;
        }
    }

    /// <summary>The unit that the expiry dates show, if the column's name states one that is far from it; otherwise null.</summary>
    private static double? AgainstHeader(RawChain chain, RawQuote[] quotes)
    {
        double stated = quotes[0].TermsPerYear!.Value,
            volatility = VolatilityIfYears(NearestTheMoney(quotes));
        if (Matching(ByDates(quotes), 1.08) is var (name, perYear))
        {
            bool isFar = Math.Abs(Math.Log(perYear / stated)) > 0.1;
            if (isFar)
            {
                chain.Reading.Warn(
                    $"the maturities are {name}, as the expiry dates show, although their column's name says {HeaderName.NameOfUnit(stated)}"
                );
            }

            return isFar ? perYear : null;
        }

        return
            stated > 1
            && quotes.Max(quote => quote.Term) < Usual.LongestYears
            && !quotes.All(quote => double.IsInteger(quote.Term!.Value))
            && volatility >= 2 * LeastUsualVolatility
            && volatility * Math.Sqrt(stated) > 2 * MostUsualVolatility
            ? throw chain.Reading.Doubt(
                Field.MaturityUnit,
                $"its maturities are named as {HeaderName.NameOfUnit(stated)}, but the prices fit years; say which with {Field.MaturityUnit.Option}"
            )
            : null;
    }

    /// <summary>Dates outrank a column of maturities. That agrees with them if it does so in some unit, to within a day.</summary>
    private static void CountByDates(RawChain chain, Clock clock)
    {
        int disagreeing = 0;
        foreach (RawQuote quote in chain.Quotes.Where(quote => quote.Expiry is not null))
        {
            double counted = clock.YearsTo("expiry", quote.Expiry!.Value);
            double[] stated =
                quote.Years is { } tenor ? [Math.Abs(tenor - counted) < TenorSlack ? counted : tenor]
                : quote.Term is { } term ? Array.ConvertAll(Units, unit => term / unit.PerYear)
                : [counted];
            disagreeing += Array.Exists(stated, one => Math.Abs(one - counted) < Clock.LeastDisagreement) ? 0 : 1;
            quote.Years = counted;
        }

        if (disagreeing > 0)
        {
            chain.Reading.Warn(
                $"the maturities of {disagreeing} quotes are a day or more from their expiry dates; the dates were used"
            );
        }
    }

    private static double Shown(RawChain chain, RawQuote[] quotes)
    {
        (double Deviation, RawQuote Quote)[] nearest = NearestTheMoney(quotes);
        double byVolatilities = nearest
            .Select(one => one.Quote.Term * Math.Pow((one.Quote.Volatility ?? double.NaN) / one.Deviation, 2))
            .Where(ratio => ratio > 1e-3)
            .Median();
        ((string, double)? Unit, string Reason)[] evidence =
        [
            (Matching(ByDates(quotes), 1.08), "as the expiry dates show"),
            (Matching(byVolatilities, 2), "as the volatilities and prices show"),
            (ByUsualSizes(quotes, VolatilityIfYears(nearest)), nearest.Length > 0 ? "as the prices show" : "by their size"),
        ];
        if (Array.Find(evidence, one => one.Unit is not null) is not (var (name, perYear), var reason))
        {
            throw chain.Reading.Doubt(
                Field.MaturityUnit,
                $"its maturities, {quotes.Min(quote => quote.Term):G4} to {quotes.Max(quote => quote.Term):G4}, could be days or years; say which with {Field.MaturityUnit.Option}"
            );
        }

        chain.Reading.Settle($"the maturities are {name}, {reason}");
        return perYear;
    }

    /// <summary>The first unit whose count in a year is within a factor of one that was seen.</summary>
    private static (string, double)? Matching(double perYear, double factor) =>
        Array.FindAll(Units, unit => Math.Abs(Math.Log(perYear / unit.PerYear)) < Math.Log(factor)) is [var first, ..]
            ? first
            : null;

    /// <summary>How far the numbers move in a year of expiry dates; not a number unless there are two.</summary>
    private static double ByDates(RawQuote[] quotes) =>
        quotes.Where(quote => quote.Expiry is not null).OrderBy(quote => quote.Expiry!.Value.Date).ToArray()
            is [var first, .., var last]
            ? (last.Term - first.Term)!.Value / last.Expiry!.Value.YearsSince(first.Expiry!.Value)
            : double.NaN;

    /// <summary>Each expiry's price nearest the money, with the total deviation that it implies, if there is one.</summary>
    private static (double Deviation, RawQuote Quote)[] NearestTheMoney(RawQuote[] quotes) =>
        [
            .. from slice in quotes.Where(one => one is { Term: > 0, Mid: > 0, Strike: > 0, Level: > 0 }).Groups(one => one.Slice)
            let quote = slice.MinBy(one => Math.Abs(Math.Log(one.Strike / one.Level)))
            let timeValue = (quote.Mid - quote.Intrinsic) / quote.Strike
            let deviation = BlackScholes.ImpliedDeviation(Math.Log(quote.Level / quote.Strike), timeValue)
            where deviation is not null
            select (deviation.Value, quote),
        ];

    private static double VolatilityIfYears((double Deviation, RawQuote Quote)[] nearest) =>
        nearest.Select(one => one.Deviation / Math.Sqrt(one.Quote.Term!.Value)).Median();

    /// <summary>The one unit in which the longest life and the volatility are usual. The volatility is not a number without prices.</summary>
    private static (string, double)? ByUsualSizes(RawQuote[] quotes, double volatilityIfYears)
    {
        double longest = quotes.Max(quote => quote.Term!.Value);
        bool areWhole = quotes.All(quote => double.IsInteger(quote.Term!.Value));
        bool IsUsual(double volatility) => volatility is >= LeastUsualVolatility and <= MostUsualVolatility;
        bool mayBeYears = longest <= LongestYears,
            mayBeDays = areWhole || longest > Usual.LongestYears;
        (bool years, bool days) =
            !mayBeYears || !mayBeDays ? (mayBeYears, mayBeDays)
            : double.IsNaN(volatilityIfYears) ? (longest <= Usual.LongestYears, false)
            : (IsUsual(volatilityIfYears), IsUsual(Math.Sqrt(365) * volatilityIfYears));
        return years == days ? null : Units[years ? 0 : 1];
    }
}
