using System.Text.Json;
using System.Text.RegularExpressions;
using Record = System.Collections.Generic.Dictionary<string, string>;

namespace HestonNative.Data;

/// <summary>
/// Flattens nested JSON into records. The innermost objects of its lists and maps are the records. Each takes the values of the
/// objects around it that it lacks, and the keys on its way that are dates, strikes or sides.
/// </summary>
internal static partial class JsonRecords
{
    /// <summary>The names under which those keys appear.</summary>
    public const string GroupDate = "group date",
        GroupStrike = "group strike",
        GroupType = "group type";

    // A longer value of an outer object is no fact about its records.
    private const int LongestInherited = 100;

    public static IEnumerable<Record> Of(JsonElement value) => Walk(value, []);

    private static IEnumerable<Record> Walk(JsonElement value, Record around) =>
        value.ValueKind switch
        {
            JsonValueKind.Array when value.GetArrayLength() > 1 && IsList(value[0]) && IsList(value[1]) => Rows(
                value[0],
                value.EnumerateArray().Skip(1),
                around
            ),
            JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Walk(item, around)),
            JsonValueKind.Object => InObject(value, around),
            _ => [],
        };

    private static IEnumerable<Record> InObject(JsonElement value, Record around)
    {
        if (
            value.TryGetProperty("columns", out JsonElement names)
            && IsList(names)
            && value.TryGetProperty("data", out JsonElement data)
            && data.ValueKind == JsonValueKind.Array
        )
        {
            return Rows(names, data.EnumerateArray(), around);
        }

        Record own = [];
        List<JsonProperty> inner = [];
        JsonProperty[] columns = [.. value.EnumerateObject().Where(IsColumn)];
        bool isByColumn =
            columns.Length >= 3 && columns.All(column => Cells(column.Value).Count() == Cells(columns[0].Value).Count());
        foreach (JsonProperty property in value.EnumerateObject().Where(property => !isByColumn || !IsColumn(property)))
        {
            Sort(property, "", own, inner);
        }

        if (inner.Count == 0 && !isByColumn)
        {
            return own.Count > 0 ? [Merged(own, around)] : [];
        }

        // An outer object's bid or volatility is the underlying's.
        Record context = Merged(
            own.Where(pair => pair.Value.Length <= LongestInherited && !ChainFields.IsPerQuote(pair.Key)),
            around
        );
        return isByColumn
            ? ByColumn(columns, context)
            : inner.SelectMany(property => Walk(property.Value, Merged(KeyFacts(property.Name), context)));
    }

    /// <summary>A property is a value, a part of its object such as "details" or "greeks", or a holder of records.</summary>
    private static void Sort(JsonProperty property, string prefix, Record own, List<JsonProperty> inner)
    {
        if (Text(property.Value) is { } text)
        {
            own.TryAdd(prefix + property.Name, text);
        }
        else if (
            property.Value.ValueKind == JsonValueKind.Array
            || KeyFacts(property.Name).Count > 0
            || property.Value.EnumerateObject().Any(HoldsRecords)
        )
        {
            inner.Add(property);
        }
        else
        {
            foreach (JsonProperty part in property.Value.EnumerateObject())
            {
                Sort(part, Underlying().IsMatch(property.Name) ? "underlying " : prefix, own, inner);
            }
        }
    }

    private static bool HoldsRecords(JsonProperty property) =>
        Text(property.Value) is null
        && (
            property.Value.ValueKind == JsonValueKind.Array
            || KeyFacts(property.Name).Count > 0
            || OptionSymbol.Parse(property.Name) is not null
            || property.Value.EnumerateObject().Any(HoldsRecords)
        );

    private static Record KeyFacts(string key) =>
        key.Split(':')[0] is var head && DateText.IsDate(head) ? new() { [GroupDate] = head }
        : NumberText.IsNumber(key) ? new() { [GroupStrike] = key }
        : OptionSymbol.Parse(key) is not null ? new() { ["group symbol"] = key }
        : (Words.TypeOf(key) ?? Words.TypeOf(Side().Match(key).Value)) is { } type and (OptionType.Call or OptionType.Put)
            ? new() { [GroupType] = Words.Of(type) }
        : [];

    private static Record Merged(IEnumerable<KeyValuePair<string, string>> own, Record around)
    {
        Record all = new(own);
        foreach ((string key, string value) in around)
        {
            all.TryAdd(key, value);
        }

        return all;
    }

    private static IEnumerable<Record> Rows(JsonElement names, IEnumerable<JsonElement> rows, Record around) =>
        rows.Where(IsList)
            .Select(row => Merged(Cells(names).Zip(Cells(row), KeyValuePair.Create).DistinctBy(pair => pair.Key), around));

    private static IEnumerable<Record> ByColumn(JsonProperty[] columns, Record around)
    {
        string[][] cells = Array.ConvertAll(columns, column => Cells(column.Value).ToArray());
        return Enumerable
            .Range(0, cells[0].Length)
            .Select(row =>
                Merged(
                    columns.Select((column, k) => KeyValuePair.Create(column.Name, cells[k][row])).DistinctBy(pair => pair.Key),
                    around
                )
            );
    }

    /// <summary>A list of values, or values under their row numbers, as a data frame writes a column.</summary>
    private static bool IsColumn(JsonProperty property) =>
        (IsList(property.Value) && property.Value.GetArrayLength() > 0)
        || (
            property.Value.ValueKind == JsonValueKind.Object
            && property.Value.GetPropertyCount() > 0
            && property.Value.EnumerateObject().All(cell => int.TryParse(cell.Name, out _) && IsScalar(cell.Value))
        );

    private static IEnumerable<string> Cells(JsonElement column) =>
        (
            column.ValueKind == JsonValueKind.Array
                ? column.EnumerateArray()
                : column.EnumerateObject().Select(cell => cell.Value)
        ).Select(cell => Text(cell)!);

    private static bool IsScalar(JsonElement value) => value.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object);

    private static bool IsList(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.EnumerateArray().All(IsScalar);

    /// <summary>A value as a cell, or null if it is more than that. Some feeds write a number as its "raw" and its formatted form.</summary>
    private static string? Text(JsonElement value) =>
        IsScalar(value) ? CellGrid.Clean(value.ToString())
        : IsList(value) ? string.Join(' ', Cells(value))
        : value.ValueKind == JsonValueKind.Object && value.TryGetProperty("raw", out JsonElement raw) ? Text(raw)
        : null;

    [GeneratedRegex("^(underlying|stock|index)", RegexOptions.IgnoreCase)]
    private static partial Regex Underlying();

    /// <summary>A side as the first word of a name, as in putExpDateMap or call_options.</summary>
    [GeneratedRegex("^(?i:calls?|puts?)(?![a-z])")]
    private static partial Regex Side();
}
