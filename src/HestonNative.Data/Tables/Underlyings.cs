using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>What the rows of a book or a chain are on. One spot and one model serve one underlying.</summary>
internal static partial class Underlyings
{
    /// <summary>Strikes with a gap of this factor between them belong to different underlyings.</summary>
    public const double WidestGap = 1.5;

    /// <summary>The names of a column that says what an option is on.</summary>
    public static Field Ticker { get; } =
        new(
            "ticker",
            "",
            "symbol underlying underlyingsymbol underlyingticker underlier actsymbol root secid pair cross currencypair ccypair asset stock"
        );

    public static bool IsNamed(string header) => HeaderName.Of(header).IsOf(Ticker);

    /// <summary>An option's symbol and a currency pair are known by their form, and any other text only under a fitting name.</summary>
    public static string? In(string cell, bool isNamed)
    {
        if (OptionSymbol.Parse(cell) is { } symbol)
        {
            return symbol.Root;
        }

        if (Currencies.IsPair(cell))
        {
            return cell.Replace("/", "", StringComparison.Ordinal);
        }

        return isNamed && Name().Match(cell) is { Success: true } name ? name.Value.ToUpperInvariant() : null;
    }

    /// <summary>An exchange marks the weekly and the evening series of an index by a further letter, as in SPXW and NDXP.</summary>
    public static bool AreOne(string first, string second) =>
        first.Length > second.Length
            ? AreOne(second, first)
            : second.StartsWith(first, StringComparison.Ordinal)
                && second[first.Length..] is var rest
                && (rest is "" || (first.Length > 2 && rest is "W" or "P" or "Q" or "PM"));

    /// <summary>Whether some parts of a table have strikes so far apart that they must be on different things.</summary>
    public static bool AreApart(IEnumerable<IEnumerable<double>> strikes) =>
        strikes.Select(part => (Low: part.Min(), High: part.Max())).ToArray() is [_, _, ..] spans
        && spans.Max(span => span.Low) > WidestGap * spans.Min(span => span.High);

    /// <summary>The refusal of a table that a column splits, or null if it names one part. It offers the part whose strikes lie nearest the spot.</summary>
    public static InvalidInputException? Several(
        Table table,
        int column,
        string parts,
        IEnumerable<(string Name, double Strike)> rows,
        double? spot
    )
    {
        double Distance(IEnumerable<double> strikes) =>
            Math.Abs(Math.Log(strikes.Where(strike => strike > 0).Median() / (spot ?? double.NaN)));
        string[] names =
        [
            .. from part in rows.GroupBy(row => row.Name, row => row.Strike)
            orderby !part.Any(strike => strike > 0), Distance(part)
            select part.Key,
        ];
        Remedy[] filters = [.. names.Where(name => AreOne(name, names[0])).Select(name => table.Where(column, name))];
        if (Array.Find(names, name => !AreOne(name, names[0])) is not { } other)
        {
            return null;
        }

        return table.Reading.Conflict(
            Ticker,
            $"column '{table.NameOf(column)}' tells apart several {parts}, such as '{names[0]}' and '{other}'; "
                + $"keep one with {Phrase.Join(" ", filters)}, or pass {table.Ignore(column)} if they are one",
            filters
        );
    }

    /// <summary>The letters before the terms of a contract, as in NIFTY26JUN25000CE, or else the first word.</summary>
    [GeneratedRegex(@"^[A-Za-z]{2,}(?=[0-9]\w{5})|^[\w^/][^\s]*")]
    private static partial Regex Name();
}
