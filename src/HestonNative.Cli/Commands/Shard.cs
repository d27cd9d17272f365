using System.Security.Cryptography;
using System.Text;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

/// <summary>Part Index of Count of a book.</summary>
internal sealed record Shard(int Index, int Count)
{
    public static Shard Parse(Cell cell) =>
        cell.Text.Split('/') is [var first, var second]
        && int.TryParse(first, out int index)
        && int.TryParse(second, out int count)
        && index >= 0
        && index < count
        && count <= 100_000
            ? new(index, count)
            : throw cell.Bad("I/N with I from 0 to N − 1, and N at most 100000");

    /// <summary>The rows of this shard. Groups are dealt out in turn, so rows that share a solve stay together.</summary>
    public int[] Rows(int[] groups) => [.. Enumerable.Range(0, groups.Length).Where(row => groups[row] % Count == Index)];

    /// <summary>A digest of a book's cells, the settings, and the contents of the files that they name.</summary>
    public static string Digest(Book book, IEnumerable<string?> settings, IEnumerable<string?> files)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Add(IEnumerable<string?> cells) => hash.AppendData(Encoding.UTF8.GetBytes(string.Join('\u001F', cells) + '\u001E'));
        Add(settings);
        Add(book.Header);
        for (int row = 0; row < book.Requests.Count; row++)
        {
            Add(book.Cells(row));
        }

        foreach (string path in files.OfType<string>().Where(File.Exists))
        {
            using Stream stream = InputFile.Open(path);
            hash.AppendData(SHA256.HashData(stream));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
    }
}
