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

    /// <summary>The mended workbook, and whether its day numbers count from 1904, which the library does not tell.</summary>
    public static (MemoryStream Mended, bool CountsFrom1904) Of(string name, byte[] bytes)
    {
        using var source = new ZipArchive(new MemoryStream(bytes));
        if (source.Entries.Sum(entry => entry.Length) > MostUnpackedBytes)
        {
            throw CellGrid.TooLarge(name);
        }

        var mended = new MemoryStream();
        bool from1904 = false;
        using (var target = new ZipArchive(mended, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                byte[] content = new byte[entry.Length];
                using Stream from = entry.Open(),
                    to = target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                from.ReadExactly(content);
                from1904 |= entry.Name == "workbook.xml" && From1904().IsMatch(Encoding.Latin1.GetString(content));
                Copy(content, to, entry.FullName.Contains("worksheets", StringComparison.Ordinal));
            }
        }

        mended.Position = 0;
        return (mended, from1904);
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

    [GeneratedRegex("""date1904=["'](1|true)""")]
    private static partial Regex From1904();

    /// <summary>A formula whose stored value is an empty text has one, and is marked t="str".</summary>
    [GeneratedRegex(
        """<(?<ns>\w+:)?c (?![^>]*t="str")[^>]*?\br="(?<at>\w+)"[^>]*(?<!/)>\s*<(\w+:)?f\b[^>]*(/>|(?<!/)>[^<]*</(\w+:)?f>)\s*(<(\w+:)?v\s*/>|<(\w+:)?v>\s*</(\w+:)?v>)?\s*</(\w+:)?c>"""
    )]
    private static partial Regex BareFormula();

    [GeneratedRegex("""<(\w+:)?c [^>]*?\br="[A-Z]{3}[0-9]+"[^>]*(/>|>\s*</(\w+:)?c>)""")]
    private static partial Regex FarEmptyCell();
}
