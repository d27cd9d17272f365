using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Cli.Commands;

/// <summary>Options as they are typed in a shell.</summary>
internal static class Shell
{
    public static Dialect Dialect { get; } =
        option => option.Value is null or Remedy.On ? Flag(option.Option) : $"{Flag(option.Option)} {Quoted(option.Value)}";

    public static string Flag(string name) => "--" + name.Replace('_', '-');

    /// <summary>The command again with some remedies. A flag that can be given only once takes the place of its earlier self.</summary>
    public static string Retry(string[] args, IReadOnlyList<Remedy> remedies)
    {
        string[] replaced =
        [
            .. from remedy in remedies
            where
                remedy.Value != Remedy.On && !Options.Tables.Options.Any(option => option.Repeats && option.Name == remedy.Option)
            select Flag(remedy.Option),
        ];
        bool IsKept(string word, int i) => !replaced.Contains(word.Split('=')[0]) && (i == 0 || !replaced.Contains(args[i - 1]));
        IEnumerable<string> added = remedies.Select(remedy => Dialect(remedy with { Value = remedy.Value ?? Blank(remedy) }));
        return string.Join(' ', ["heston", .. args.Where(IsKept).Select(Quoted), .. added]);
    }

    /// <summary>What stands for a value that the user must fill in.</summary>
    private static string Blank(Remedy remedy) =>
        remedy.Option == Field.ValuationDate.Name || remedy.Option == Field.Expiry.Name
            ? "YYYY-MM-DD"
            : remedy.Option.ToUpperInvariant();

    private static string Quoted(string word)
    {
        if (word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "=:_./,%+-".Contains(letter)))
        {
            return word;
        }

        bool wouldExpand = word.AsSpan().ContainsAny("\"$`\\!");
        return wouldExpand ? $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'" : $"\"{word}\"";
    }
}
