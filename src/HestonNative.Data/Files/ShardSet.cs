using System.Security.Cryptography;
using System.Text;

namespace HestonNative.Data;

/// <summary>What the shards of prices and those of risk have in common.</summary>
internal static class ShardSet
{
    private const int MostNamed = 50;

    /// <summary>Sixteen hexadecimal digits that show an edit of a text.</summary>
    public static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);

    public static InvalidInputException Refusal(string reason) => new("shard", reason);

    public static InvalidInputException Mismatch(string stranger, string first) =>
        Refusal($"{stranger} does not match {first}: they differ in the book, the settings or the number of shards");

    /// <summary>Refuses a run's files unless each of its shards is there once.</summary>
    /// <param name="files">Each has an index, unless it has no rows.</param>
    /// <param name="count">The run's number of shards.</param>
    /// <param name="lacksRows">Whether the rows are known to be too few.</param>
    public static void RequireWhole((string Name, int? Index)[] files, int count, bool lacksRows = false)
    {
        ILookup<int?, string> names = files.ToLookup(file => file.Index, file => file.Name);
        if (names.FirstOrDefault(same => same.Key is not null && same.Count() > 1) is { } doubled)
        {
            throw Refusal($"shard {doubled.Key}/{count} is given twice: {string.Join(" and ", doubled)}");
        }

        if (files.Length != count || lacksRows)
        {
            IEnumerable<int> missing = Enumerable.Range(0, count).Where(index => !names.Contains(index)).Take(MostNamed);
            throw Refusal(
                $"there are {files.Length} files for {count} shards; missing: {string.Join(", ", missing.Select(index => $"shard {index}/{count}"))}"
            );
        }
    }
}
