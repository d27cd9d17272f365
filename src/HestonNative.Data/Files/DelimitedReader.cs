using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace HestonNative.Data;

/// <summary>Splits a text file into cells, with the separator that makes its header recognisable.</summary>
internal static partial class DelimitedReader
{
    private const int SampleLength = 1 << 16;
    private const string Separators = ";,\t|";

    public static CellGrid Read(Reading reading, Func<TextReader> open, byte[] bytes, Func<string[], int> headerScore)
    {
        string[] lines = [.. Lines(open()).Skip(reading.Range.Top - 1).Where(line => line.Length > 0).Take(Table.MostTitleRows)];
        int Score(Func<string, string[]> split) =>
            lines.Select(line => headerScore(Array.ConvertAll(split(line), cell => Unquote(cell)))).DefaultIfEmpty().Max();

        // A tie means one column, and then a comma in a row is a decimal mark.
        (char separator, int best) = Separators
            .Select(mark => (Mark: mark, Score: Score(line => line.Split(mark))))
            .MaxBy(candidate => candidate.Score);
        if (best == 0 && lines.Any(line => line.Contains('\0')))
        {
            throw TextFile.NotUnicode(reading.Name);
        }

        separator = best > 0 ? separator : Separators.MaxBy(mark => lines.Sum(line => line.AsSpan().Count(mark)));
        var grid = new CellGrid(reading, bytes.Length)
        {
            HasSemicolons = separator == ';' && lines.Any(line => line.Contains(';')),
        };
        bool mayHaveQuotedComments = bytes.Contains((byte)'#') && bytes.Contains((byte)'"');
        using TextReader text = mayHaveQuotedComments
            ? new StringReader(WithoutQuotesInComments(open().ReadToEnd(), separator))
            : open();
        if (best < 2 && Score(SplitAtSpaces) > Math.Max(best, 1))
        {
            for (int line = 1; text.ReadLine() is { } row; line++)
            {
                grid.Add(Array.ConvertAll(SplitAtSpaces(row), cell => Unquote(cell)), line);
            }
        }
        else
        {
            ReadSeparated(reading.Name, text, separator, grid);
        }

        return grid;
    }

    /// <summary>Text that was written from a data frame has commas, and no comments.</summary>
    public static CellGrid ReadFrame(Reading reading, TextReader text, int bytes)
    {
        var grid = new CellGrid(reading, bytes) { KeepsBlankRows = true, HasTypedNumbers = true };
        ReadSeparated(reading.Name, text, ',', grid);
        return grid;
    }

    /// <summary>A line is cut to the length of a sample.</summary>
    private static IEnumerable<string> Lines(TextReader text)
    {
        while (text.ReadLine() is { } line)
        {
            yield return line[..Math.Min(line.Length, SampleLength)];
        }
    }

    /// <summary>A lone quotation mark in a comment opens no cell, so it becomes an apostrophe.</summary>
    private static string WithoutQuotesInComments(string text, char separator) =>
        string.Create(text.Length, text, (target, source) =>
        {
            source.CopyTo(target);
            for (bool isQuoted = false; !target.IsEmpty;)
            {
                Span<char> line = target[..(target.IndexOfAny('\r', '\n') is >= 0 and var end ? end + 1 : target.Length)];
                bool isOdd = line.Count('"') % 2 == 1;
                if (isOdd && !isQuoted && line.TrimStart() is ['#', ..] && line[line.LastIndexOf('"') - 1] != separator)
                {
                    line.Replace('"', '\'');
                    isOdd = false;
                }

                isQuoted ^= isOdd;
                target = target[line.Length..];
            }
        });

    private static void ReadSeparated(string name, TextReader text, char separator, CellGrid grid)
    {
        int line = 0;
        try
        {
            using SepReader reader = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .From(text);
            List<string> cells = [];
            foreach (SepReader.Row row in reader)
            {
                line = row.LineNumberFrom;
                cells.Clear();
                for (int i = 0; i < row.ColCount; i++)
                {
                    // Sep lets a quote anywhere open a quoted cell, so a stray one would swallow the cells and rows after it.
                    ReadOnlySpan<char> cell = row[i].Span.Trim();
                    if (
                        cell.IndexOfAny(separator, '\r', '\n') >= 0
                        && cell.TrimStart('=') is not ['"', .., '"']
                        && cell.Contains('"')
                    )
                    {
                        throw TableFile.Unreadable(
                            $"{name}, row {line}: a quote mark is not closed; put the cell in quotes and double the quote inside it"
                        );
                    }

                    cells.Add(Unquote(cell));
                }

                grid.Add(cells, line);
            }
        }
        catch (NotSupportedException tooLong)
        {
            throw TableFile.Unreadable(
                $"{name}: the row after row {line} is too long, or has a quote mark that is not closed",
                tooLong
            );
        }
    }

    /// <summary>Also reads ="text", which exports use to stop a spreadsheet from converting a cell.</summary>
    private static string Unquote(ReadOnlySpan<char> cell) =>
        cell.Trim() switch
        {
            ['"', .. var inner, '"'] => CellGrid.Clean(inner).Replace("\"\"", "\"", StringComparison.Ordinal),
            ['=', '"', .. var inner, '"'] when !inner.Contains('"') => CellGrid.Clean(inner),
            var plain => CellGrid.Clean(plain),
        };

    private static string[] SplitAtSpaces(string line) => [.. Word().Matches(line).Select(match => match.Value)];

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();
}
