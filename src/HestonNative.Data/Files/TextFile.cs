using System.Text;

namespace HestonNative.Data;

/// <summary>Turns bytes into text: UTF-8, or what a byte-order mark or the user names.</summary>
internal static class TextFile
{
    private const int BufferBytes = 1 << 16;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    /// <summary>Lets a reader go through the text as often as it likes, since a large file is never held as one string.</summary>
    public static T Read<T>(string name, byte[] bytes, string? encoding, Func<Func<TextReader>, T> read)
    {
        Encoding chosen = encoding is null ? StrictUtf8 : ByName(encoding);
        try
        {
            return read(() =>
                new StreamReader(new MemoryStream(bytes), chosen, detectEncodingFromByteOrderMarks: true, BufferBytes)
            );
        }
        catch (DecoderFallbackException foreign)
        {
            throw NotUnicode(name, foreign);
        }
    }

    public static InvalidInputException NotUnicode(string name, Exception? cause = null) =>
        new(
            ErrorCode.Unreadable,
            "encoding",
            $"{name} is not UTF-8 text; name its encoding, such as windows-1252, shift_jis or utf-16, with {new Remedy("encoding")}",
            cause
        );

    private static Encoding ByName(string name)
    {
        string digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            return int.TryParse(digits, out int page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                "encoding",
                $"encoding is '{name}'; it must be a name such as utf-8, windows-1250 or shift_jis"
            );
        }
    }
}
