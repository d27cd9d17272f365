using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>
/// Rewrites a workbook's sheets before the library reads them. It takes an error such as #N/A, and a formula with no stored value,
/// for empty, and an empty cell gets a default; so they become text. It also counts a formatted empty cell far to the right.
/// </summary>
internal static partial class SheetRepair
{
    private const long MostUnpackedBytes = 1L << 30;
    private const int ChunkBytes = 1 << 20;

    /// <summary>The old xls format cannot be mended so, and is refused.</summary>
    public static MemoryStream Of(string name, byte[] bytes)
    {
        using ZipArchive source =
            bytes[0] == 0x50
                ? new(new MemoryStream(bytes))
                : throw new InvalidInputException(
                    "file",
                    $"{name} is an xls or password-protected workbook; save it as xlsx or CSV"
                );
        if (source.Entries.Sum(entry => entry.Length) > MostUnpackedBytes)
        {
            throw CellGrid.TooLarge(name);
        }

        var mended = new MemoryStream();
        using (var target = new ZipArchive(mended, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                byte[] content = new byte[entry.Length];
                using Stream from = entry.Open(),
                    to = target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                from.ReadExactly(content);
                Copy(content, to, entry.FullName.Contains("worksheets", StringComparison.Ordinal));
            }
        }

        mended.Position = 0;
        return mended;
    }

    /// <summary>A sheet is mended some rows at a time. Latin-1 passes every other byte through unchanged.</summary>
    private static void Copy(ReadOnlySpan<byte> rest, Stream target, bool isSheet)
    {
        while (isSheet && !rest.IsEmpty)
        {
            int beyond = rest.Length > ChunkBytes ? rest[ChunkBytes..].IndexOf("row>"u8) : -1,
                end = beyond < 0 ? rest.Length : ChunkBytes + beyond;
            string xml = Encoding.Latin1.GetString(rest[..end]).Replace(" t=\"e\"", " t=\"str\"", StringComparison.Ordinal);
            xml = BareFormula()
                .Replace(
                    FarEmptyCell().Replace(xml, ""),
                    "<${ns}c r=\"${at}\" t=\"str\"><${ns}v>#the formula in ${at} has no stored value</${ns}v></${ns}c>"
                );
            target.Write(Encoding.Latin1.GetBytes(xml));
            rest = rest[end..];
        }

        target.Write(rest);
    }

    /// <summary>A formula whose stored value is an empty text has one, and is marked t="str".</summary>
    [GeneratedRegex(
        """<(?<ns>\w+:)?c (?![^>]*t="str")[^>]*?\br="(?<at>\w+)"[^>]*(?<!/)>\s*<(\w+:)?f\b[^>]*(/>|(?<!/)>[^<]*</(\w+:)?f>)\s*(<(\w+:)?v\s*/>|<(\w+:)?v>\s*</(\w+:)?v>)?\s*</(\w+:)?c>"""
    )]
    private static partial Regex BareFormula();

    [GeneratedRegex("""<(\w+:)?c [^>]*?\br="[A-Z]{3}[0-9]+"[^>]*(/>|>\s*</(\w+:)?c>)""")]
    private static partial Regex FarEmptyCell();
}
