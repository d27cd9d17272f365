using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace HestonNative.Data;

/// <summary>Reads one sheet of an xlsx or xls workbook as text cells.</summary>
internal static partial class WorkbookReader
{
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The named sheet, or else the one whose header is recognised best.</summary>
    public static CellGrid Read(Reading reading, byte[] bytes, string? sheet, Func<string[], int> headerScore)
    {
        string name = reading.Name;
        bool isOld = bytes[0] != 0x50;
        List<(string Name, CellGrid Grid, int Score)> sheets = [];
        List<string> names = [];
        try
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            (MemoryStream mended, bool from1904) = isOld
                ? (new(bytes), OldWorkbook.CountsFrom1904(bytes))
                : SheetRepair.Of(name, bytes);
            using IExcelDataReader reader = isOld
                ? ExcelReaderFactory.CreateBinaryReader(mended)
                : ExcelReaderFactory.CreateOpenXmlReader(mended);
            using IExcelDataReader? marked = isOld
                ? ExcelReaderFactory.CreateBinaryReader(new MemoryStream(OldWorkbook.WithErrorsAsTrue(bytes)))
                : null;
            do
            {
                names.Add(reader.Name);
                if (
                    sheet is null
                        ? reader.VisibleState is null or "visible"
                        : sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase)
                )
                {
                    var grid = new CellGrid(reading, 0) { HasTypedNumbers = true, CountsFrom1904 = from1904 };
                    ReadSheet(reader, marked, grid);
                    sheets.Add((reader.Name, grid, Table.FindHeader(grid, headerScore).Score));
                }
            } while (reader.NextResult() && marked?.NextResult() != false);
        }
        catch (Exception damaged) when (damaged is not (InvalidInputException or OutOfMemoryException))
        {
            throw TableFile.Unreadable($"{name} is not a readable xlsx or xls workbook: {damaged.Message}", damaged);
        }

        return sheets.FindAll(one => one.Score == sheets.Max(other => other.Score)) switch
        {
            [] => throw new InvalidInputException(
                ErrorCode.Unknown,
                "sheet",
                $"{name} has no sheet '{sheet}'; its sheets are {string.Join(", ", names)}"
            ),
            [{ Score: > 0 }, _, ..] tied => throw new InvalidInputException(
                ErrorCode.Ambiguous,
                "sheet",
                $"{name} has tables on the sheets {string.Join(", ", tied.Select(one => one.Name))}; choose one with {new Remedy("sheet", tied[0].Name)}"
            ),
            [var best, ..] => best.Grid,
        };
    }

    /// <summary>An error of an xls file is a cell that is empty, but is not in the copy in which errors are marked.</summary>
    private static void ReadSheet(IExcelDataReader reader, IExcelDataReader? marked, CellGrid grid)
    {
        ILookup<int, CellRange> starting = (reader.MergeCells ?? []).ToLookup(range => range.FromRow);
        List<(CellRange Range, string Text)> merged = [];
        for (int row = 0; reader.Read() && marked?.Read() != false; row++)
        {
            string[] cells = new string[reader.FieldCount];
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = marked?.GetValue(i) is true && reader.GetValue(i) is null ? "#N/A" : Text(reader, i);
            }

            merged.RemoveAll(open => open.Range.ToRow < row);
            merged.AddRange(
                starting[row].Where(range => range.FromColumn < cells.Length).Select(range => (range, cells[range.FromColumn]))
            );
            merged.ForEach(open => Spread(open.Range, open.Text, cells));
            grid.Add(cells, row + 1);
        }
    }

    /// <summary>A merged cell holds for all its rows. A number holds for all its columns too, while a label stays in the first.</summary>
    private static void Spread(CellRange range, string text, string[] cells)
    {
        int last = NumberText.IsNumber(text) ? Math.Min(range.ToColumn, cells.Length - 1) : range.FromColumn;
        cells.AsSpan(range.FromColumn..(last + 1)).Fill(text);
    }

    /// <summary>A number that is shown in per cent is written so, and is then not divided again under a header such as "rate (%)".</summary>
    private static string Text(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            DateTime date => date.ToString(
                date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            double number
                when Math.Abs(number) is > 1e-12 and < 1e12
                    && PercentFormat().IsMatch(reader.GetNumberFormatString(column) ?? "") =>
                $"{(100 * (decimal)number).ToString("0.#########################", CultureInfo.InvariantCulture)}%",
            double number => number.ToString(CultureInfo.InvariantCulture),
            var other => CellGrid.Clean(Convert.ToString(other, CultureInfo.InvariantCulture)),
        };

    /// <summary>A per cent sign that is neither quoted nor escaped multiplies by 100.</summary>
    [GeneratedRegex(@"^(?:""[^""]*""|\\.|[^""\\%])*%")]
    private static partial Regex PercentFormat();
}
