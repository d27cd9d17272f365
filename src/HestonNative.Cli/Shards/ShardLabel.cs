using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using HestonNative.Data;

namespace HestonNative.Cli.Shards;

/// <summary>What every shard's output says of itself, whether it holds prices or risk.</summary>
/// <param name="Shard">Which part of how many it is.</param>
/// <param name="Run">A digest of all that can change the results.</param>
internal sealed record ShardLabel(Shard Shard, string Run)
{
    private const int NewestVersion = 2;
    private const int MostNamed = 50;

    // These say where and how fast the work is done, and not what it gives. The back end counts as the one that is chosen.
    private static readonly string[] Neutral = ["shard", "format", "threads", "backend", "lapack"];

    /// <summary>The version of its format. The versions differ in their checksum.</summary>
    public int Version { get; init; } = NewestVersion;

    /// <summary>The digest covers every other option, so a new one needs nothing here. A file counts by its contents.</summary>
    public static ShardLabel Of(Shard shard, OptionValues values, Book book, PricerOptions pricing)
    {
        var hash = new XxHash3();
        void Add(string text) => hash.Append(Encoding.UTF8.GetBytes(text + '\u001E'));
        Add($"{typeof(HestonPricer).Assembly.GetName().Version} {new HestonPricer(pricing).Backend}");
        foreach (
            (Option option, string text, object value) in values.Given.OrderBy(given => given.Option.Name, StringComparer.Ordinal)
        )
        {
            if (!Neutral.Contains(option.Name))
            {
                Add($"{option.Name}={(value is Source file ? Checksum(file.Bytes) : text)}");
            }
        }

        // A row may name a table of its own.
        foreach (Leverage leverage in book.Requests.Select(request => request.Model?.Leverage).OfType<Leverage>().Distinct())
        {
            Add(string.Join(' ', leverage.Points.Select(point => $"{point.Maturity} {point.Spot} {point.Value}")));
        }

        return new(shard, Convert.ToHexStringLower(hash.GetCurrentHash()));
    }

    /// <summary>Sixteen hexadecimal digits that show an edit.</summary>
    public static string Checksum(byte[] bytes) => Convert.ToHexStringLower(XxHash3.Hash(bytes));

    public static InvalidInputException Refusal(string reason) => new(ErrorCode.Conflict, "shard", reason);

    public static InvalidInputException Mismatch(string stranger, string first) =>
        Refusal($"{stranger} does not match {first}: they differ in the book, the settings or the number of shards");

    /// <summary>Refuses some files unless they are the shards of one run, each once.</summary>
    /// <param name="files">Each has a label, unless it has no rows.</param>
    /// <param name="lacksRows">Whether the rows are known to be too few.</param>
    public static void RequireWhole((string Name, ShardLabel? Label)[] files, bool lacksRows = false)
    {
        (string firstName, ShardLabel? first) = Array.Find(files, file => file.Label is not null);
        int count = first?.Shard.Count ?? throw Refusal("no shard has any rows, so some are missing");
        foreach ((string name, ShardLabel? label) in files)
        {
            if (label is not null && (label.Run != first.Run || label.Shard.Count != count))
            {
                throw Mismatch(name, firstName);
            }
        }

        ILookup<Shard?, string> names = files.ToLookup(file => file.Label?.Shard, file => file.Name);
        if (names.FirstOrDefault(same => same.Key is not null && same.Count() > 1) is { } doubled)
        {
            throw Refusal($"shard {doubled.Key} is given twice: {string.Join(" and ", doubled)}");
        }

        if (files.Length != count || lacksRows)
        {
            IEnumerable<string> missing = Enumerable
                .Range(0, count)
                .Select(index => new Shard(index, count))
                .Where(shard => !names.Contains(shard))
                .Select(shard => $"shard {shard}");
            throw Refusal(
                $"there are {files.Length} files for {count} shards; missing: {string.Join(", ", missing.Take(MostNamed))}"
            );
        }
    }

    /// <summary>The checksum of a shard's own text.</summary>
    public string SumOf(string text) => Version == 1 ? Sha256(text) : Checksum(Encoding.UTF8.GetBytes(text));

    /// <summary>Refuses a file that a newer release wrote, or that is not as it was written.</summary>
    public void RequireIntact(string name, string text, string sum)
    {
        if (Version is < 1 or > NewestVersion)
        {
            throw new InvalidInputException(
                ErrorCode.Unsupported,
                "file",
                $"{name} has format version {Version}; use the release that wrote it"
            );
        }

        if (SumOf(text) != sum)
        {
            throw Damaged(name);
        }
    }

    public InvalidInputException Damaged(string name) =>
        new(ErrorCode.Unreadable, "file", $"{name} is cut off or was edited; run shard {Shard} again");

    /// <summary>On Linux this loads OpenSSL, which nothing else needs.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Sha256(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);
}
