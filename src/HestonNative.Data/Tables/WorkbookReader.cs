using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace HestonNative.Data;

/// <summary>Reads one sheet of an xlsx workbook as text cells.</summary>
internal static class WorkbookReader
{
    private const long MostUnpackedBytes = 1L << 30;

    private static ReadOnlySpan<byte> ErrorMark => " t=\"e\""u8;

    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The named sheet, or else the one whose header is recognised best.</summary>
    public static CellGrid Read(string name, byte[] bytes, string? sheet, Func<string[], int> headerScore)
    {
        List<(string Name, CellGrid Grid, int Score)> sheets = [];
        List<string> names = [];
        try
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(WithErrorsAsText(name, bytes));
            do
            {
                names.Add(reader.Name);
                if (
                    sheet is null
                        ? reader.VisibleState is null or "visible"
                        : sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase)
                )
                {
                    CellGrid grid = ReadSheet(name, reader);
                    sheets.Add((reader.Name, grid, Table.FindHeader(grid, headerScore).Score));
                }
            } while (reader.NextResult());
        }
        catch (Exception damaged) when (damaged is not (InvalidInputException or OutOfMemoryException))
        {
            throw new InvalidInputException("file", $"{name} is not a readable xlsx workbook: {damaged.Message}", damaged);
        }

        return sheets.FindAll(one => one.Score == sheets.Max(other => other.Score)) switch
        {
            [] => throw new InvalidInputException(
                "sheet",
                $"{name} has no sheet '{sheet}'; its sheets are {string.Join(", ", names)}"
            ),
            [{ Score: > 0 }, _, ..] tied => throw new InvalidInputException(
                "sheet",
                $"{name} has tables on the sheets {string.Join(", ", tied.Select(one => one.Name))}; choose one with --sheet"
            ),
            [var best, ..] => best.Grid,
        };
    }

    /// <summary>
    /// The workbook with its error cells, such as #N/A, marked as text. The library reads them as empty, and an empty cell takes a
    /// default. The old xls format cannot be mended so, and is refused.
    /// </summary>
    private static MemoryStream WithErrorsAsText(string name, byte[] bytes)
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
                ReadOnlySpan<byte> rest = content;
                for (
                    int at;
                    entry.FullName.Contains("worksheets", StringComparison.Ordinal) && (at = rest.IndexOf(ErrorMark)) >= 0;

                )
                {
                    to.Write(rest[..at]);
                    to.Write(" t=\"str\""u8);
                    rest = rest[(at + ErrorMark.Length)..];
                }

                to.Write(rest);
            }
        }

        mended.Position = 0;
        return mended;
    }

    private static CellGrid ReadSheet(string name, IExcelDataReader reader)
    {
        var grid = new CellGrid(name, 0);
        for (int line = 1; reader.Read(); line++)
        {
            string[] cells = new string[reader.FieldCount];
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = reader.GetValue(i) switch
                {
                    DateTime date => date.ToString(
                        date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                        CultureInfo.InvariantCulture
                    ),
                    double number => number.ToString(CultureInfo.InvariantCulture),
                    var other => CellGrid.Clean(Convert.ToString(other, CultureInfo.InvariantCulture)),
                };
            }

            grid.Add(cells, line);
        }

        return grid;
    }
}
