using System.Text.Json.Nodes;

namespace HestonNative.Data;

/// <summary>A named value of some result. Its JSON and its tables are all written from a list of these.</summary>
internal sealed record Column<T>(string Name, Func<T, Value> Of);

internal static class ColumnJson
{
    /// <summary>Adds a key for each column to an object, or to a new one.</summary>
    public static JsonObject ToObject<T>(this Column<T>[] columns, T item, JsonObject? document = null)
    {
        document ??= [];
        foreach (Column<T> column in columns)
        {
            document[column.Name] = column.Of(item).ToJson();
        }

        return document;
    }

    public static JsonArray ToJson<T>(this Column<T>[] columns, IEnumerable<T> items) =>
        new([.. items.Select(item => columns.ToObject(item))]);
}
