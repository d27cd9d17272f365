using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>Settles whether volatilities and rates are in per cent, and fills in the rates that the user gave.</summary>
internal static class Ratios
{
    // No usual volatility, and no rate at all, is larger than these as a plain ratio.
    private const double LargestVolatility = 3,
        LargestRate = 1;

    /// <summary>No smile spans more than this factor, but the prices of one expiry do.</summary>
    public const double WidestSmile = 10;

    public static void Settle(RawChain chain)
    {
        TakeMatrixOfPrices(chain);
        double typical = chain
            .Quotes.Where(quote => quote.Volatility > 0.005 && !(quote.Point?.Axis > SmileAxis.AtTheMoney))
            .Select(quote => quote.Volatility)
            .Median();
        if (typical > LargestVolatility)
        {
            chain.Quotes.ForEach(quote => quote.Volatility /= 100);
            if (chain.Source == ChainFields.Volatility)
            {
                chain.Reading.Settle("the volatilities are in per cent, since most exceed 3");
            }
        }

        double rate = Math.Abs(chain.Quotes.Select(quote => quote.Rate).Median()),
            dividend = Math.Abs(chain.Quotes.Select(quote => quote.Dividend).Median());
        bool inPerCent = rate > LargestRate || dividend > LargestRate;
        double rates = Divisor(chain, Field.Rate, rate, inPerCent),
            dividends = Divisor(chain, ChainFields.Dividend, dividend, inPerCent);
        double? givenRate = Given(chain, Field.Rate),
            givenDividend = Given(chain, Field.Dividend);
        foreach (RawQuote quote in chain.Quotes)
        {
            quote.Rate = quote.Rate / rates ?? givenRate;
            quote.Dividend = quote.Dividend / dividends ?? givenDividend;
        }
    }

    /// <summary>Beside one that is plainly in per cent, so is a large one. Alone, it could be either.</summary>
    private static double Divisor(RawChain chain, Field field, double size, bool inPerCent)
    {
        if (chain.ColumnsOf(field) is not [var column] || StatesUnit(chain.Table, column))
        {
            return 1;
        }

        if (chain.Reading.Choice<RateUnit>(CurveFields.Unit) is { } unit)
        {
            return (int)unit;
        }

        if (inPerCent && size > Usual.LargestPlainRate)
        {
            chain.Reading.Settle($"the {field.Name} is in per cent");
            return 100;
        }

        if (size > Usual.LargestRate)
        {
            throw chain.Reading.Doubt(
                field,
                $"its {field.Name} could be {size:G4}% or {100 * size:G4}%; say which with {CurveFields.Unit.Option} percent or decimal"
            );
        }

        return 1;
    }

    private static bool StatesUnit(Table table, int column) =>
        table.Names[column] is { HasUnit: true } or { Unit: "decimal" }
        || table.Texts(column).Any(text => text.Contains('%'));

    private static double? Given(RawChain chain, Field field)
    {
        double? rate = chain.Reading.Value(field) is { } cell ? Models.Require.Rate(field.Name, cell.Yield) : null;
        if (Usual.WarningOfFlag(field, rate ?? 0) is { } warning)
        {
            chain.Reading.Warn(warning);
        }

        return rate;
    }

    private static void TakeMatrixOfPrices(RawChain chain)
    {
        double span = chain
            .Quotes.Where(quote => chain.IsMatrix && quote.Volatility > 0 && quote.Point?.IsByDelta == false)
            .GroupBy(quote => quote.Slice)
            .Select(slice => slice.Max(quote => quote.Volatility) / slice.Min(quote => quote.Volatility))
            .Median();
        if (span > WidestSmile && !chain.Quotes.Exists(quote => quote.Volatility is > 0 and < 1e-4))
        {
            chain.Source = ChainFields.Price;
            chain.Quotes.ForEach(quote => quote.Prices = quote.Volatility is { } price ? (price, price) : null);
            chain.Quotes.ForEach(quote => quote.Volatility = null);
            chain.Reading.Settle("the cells are prices, since they vary too much to be volatilities");
        }
    }
}
