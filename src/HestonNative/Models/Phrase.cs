using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace HestonNative.Models;

/// <summary>How a front end writes an option: as a flag, as a keyword, or by its plain name.</summary>
internal delegate string Dialect(Remedy option);

/// <summary>
/// A message whose options stay typed until a front end words them. It is written as an interpolated string:
/// <c>$"say which with {new Remedy("date_order", "dmy")}"</c>. Numbers are written in the invariant culture.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Phrase : IEquatable<Phrase>
{
    // Each part is a string or a Remedy.
    private readonly List<object> _parts;

    /// <summary>The compiler calls this for an interpolated string, and then appends each part.</summary>
    public Phrase(int literalLength, int formattedCount) => _parts = new(Math.Min(literalLength, 1) + 2 * formattedCount);

    /// <summary>The dialect of C# and C.</summary>
    public static Dialect Plain { get; } = option => option.ToString();

    /// <summary>The first option that it offers as a way through. One that it only names does not count.</summary>
    public Remedy? FirstRemedy { get; private set; }

    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Phrase?(string? text) => text is null ? null : new(text.Length, 0) { _parts = { text } };

    /// <summary>Names an option, with a value if one is given, without offering it as a remedy.</summary>
    public static Phrase Option(string name, string? value = null) => new(1, 0) { _parts = { new Remedy(name, value) } };

    public static Phrase Join(string separator, IEnumerable<Phrase> phrases)
    {
        var joined = new Phrase(0, 0);
        foreach ((int index, Phrase phrase) in phrases.Index())
        {
            joined.AppendLiteral(index == 0 ? "" : separator);
            joined.AppendFormatted(phrase);
        }

        return joined;
    }

    public static Phrase Join(string separator, IEnumerable<Remedy> remedies) =>
        Join(separator, remedies.Select(Phrase (remedy) => $"{remedy}"));

    public void AppendLiteral(string text) => _parts.Add(text);

    public void AppendFormatted(Remedy remedy)
    {
        _parts.Add(remedy);
        FirstRemedy ??= remedy;
    }

    public void AppendFormatted(Phrase? phrase)
    {
        _parts.AddRange(phrase?._parts ?? []);
        FirstRemedy ??= phrase?.FirstRemedy;
    }

    public void AppendFormatted<T>(T value, string? format = null) =>
        _parts.Add((value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture) ?? value?.ToString() ?? "");

    public string In(Dialect dialect) =>
        _parts is [string whole] ? whole : string.Concat(_parts.Select(part => part is Remedy option ? dialect(option) : part));

    public override string ToString() => In(Plain);

    public bool Equals(Phrase? other) => other is not null && ToString() == other.ToString();

    public override bool Equals(object? other) => Equals(other as Phrase);

    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);
}
