using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Reads JSON, or one JSON value a line, as a table whose first row names the columns.</summary>
internal static partial class JsonTable
{
    private const int MostBytes = 128 << 20,
        MostDepth = 32;

    public static bool IsJson(TextReader text)
    {
        Span<char> start = stackalloc char[4096];
        return Opening().IsMatch(start[..text.ReadBlock(start)]);
    }

    public static CellGrid Read(Reading reading, TextReader text, int bytes)
    {
        if (bytes > MostBytes)
        {
            throw reading.Refusal($"is too large: the limit for JSON is {MostBytes >> 20} MB");
        }

        try
        {
            return Tabulate(reading, Parse(text.ReadToEnd()));
        }
        catch (Exception damaged) when (damaged is JsonException or InvalidOperationException)
        {
            string where = damaged is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "";
            string fault = $"is not valid JSON{where}, or is nested more than {MostDepth} deep";
            throw TableFile.Unreadable($"{reading.Name} {fault}", damaged);
        }
    }

    /// <summary>Python writes NaN and Infinity, which JSON lacks. They are read as empty.</summary>
    private static List<JsonElement> Parse(string text)
    {
        text = NotANumber().Replace(text.TrimEnd('\u001A', '\0'), match => match.Groups["number"].Success ? "null" : match.Value);
        var options = new JsonReaderOptions
        {
            AllowMultipleValues = true,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = MostDepth,
        };
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text), options);
        List<JsonElement> values = [];
        while (reader.Read())
        {
            values.Add(JsonElement.ParseValue(ref reader));
        }

        return values;
    }

    /// <summary>The records are walked twice, first for their names, so that they are never all held at once.</summary>
    private static CellGrid Tabulate(Reading reading, List<JsonElement> values)
    {
        var grid = new CellGrid(reading, 0) { HasTypedNumbers = true, LineShift = -1 };
        Dictionary<string, int> columns = [];
        foreach (string key in values.SelectMany(JsonRecords.Of).SelectMany(record => record.Keys))
        {
            if (columns.TryAdd(key, columns.Count) && columns.Count > CellGrid.MostColumns)
            {
                throw CellGrid.TooLarge(reading.Name);
            }
        }

        grid.Add([.. columns.Keys], 1);
        foreach ((int index, Dictionary<string, string> record) in values.SelectMany(JsonRecords.Of).Index())
        {
            grid.Add([.. columns.Keys.Select(key => record.GetValueOrDefault(key, ""))], index + 2);
        }

        return grid;
    }

    /// <summary>A header such as "[QUOTE_DATE], [STRIKE]" opens with a bracket too. Comments may come first.</summary>
    [GeneratedRegex("""^(?>\s+|//.*)*(\{\s*["}]|\[\s*([\[{]|\]\s*$))""")]
    private static partial Regex Opening();

    [GeneratedRegex("\"(?>[^\"\\\\]+|\\\\.)*\"|(?<number>-?\\b(?:NaN|Infinity)\\b)")]
    private static partial Regex NotANumber();
}
