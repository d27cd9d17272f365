using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Finds the flags to try in the words of a refusal.</summary>
internal static partial class Remedies
{
    // A likely value of each flag that a message may name without one. The others get their name in capitals.
    private static readonly Dictionary<string, string> Values = new()
    {
        ["--maturity-unit"] = "days",
        ["--date-order"] = "dmy",
        ["--decimal"] = "point",
        ["--price-unit"] = "cash",
        ["--delta-type"] = "spot",
        ["--strike-scale"] = "1",
        ["--type"] = "call",
        ["--skip-unreadable"] = Remedy.On,
    };

    /// <summary>The first flag that a text names, with its value; null if it names none.</summary>
    public static Remedy? In(string text) =>
        Flag().Match(text) is { Success: true } match
            ? new(
                match.Value.Split(' ')[0][2..].Replace('-', '_'),
                match.Groups["value"].Success ? match.Groups["value"].Value.Trim('"', '\'') : Values.GetValueOrDefault(match.Value)
            )
            : null;

    /// <summary>A flag's value as a shell takes it.</summary>
    public static string Quoted(string value) =>
        value.All(letter => char.IsLetterOrDigit(letter) || "=:_./-".Contains(letter)) ? value
        : value.AsSpan().ContainsAny("\"$`\\!") ? $"'{value.Replace("'", "'\\''", StringComparison.Ordinal)}'"
        : $"\"{value}\"";

    [GeneratedRegex("""(?<![\w'-])--[a-z][a-z0-9-]+(?: (?<value>"[^"]+"|'[^']+'|[^\s,;()]*[0-9=][^\s,;()]*))?""")]
    private static partial Regex Flag();
}
