using System.Text;
using static System.Net.WebUtility;

namespace HestonNative.Cli.Reports;

/// <summary>One self-contained page, whose figures are also saved beside it. All text is escaped here.</summary>
internal sealed class HtmlReport(OutputFiles files, string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff; max-width: 1180px; margin: 2em auto; padding: 0 1em; }
        h2 { margin-top: 1.8em; border-bottom: 1px solid #d8dce3; }
        p { max-width: 52em; }
        .warning { background: #fff4dc; border-left: 4px solid #e69f00; padding: .4em .8em; }
        .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(460px, 100%), 1fr)); gap: 1.2em; }
        figure { margin: 0; } img { width: 100%; } figcaption { color: #556; font-size: 14px; }
        .table { overflow-x: auto; margin: 1em 0; } table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
        th, td { padding: .2em .7em; text-align: right; white-space: nowrap; } th:first-child, td:first-child { text-align: left; }
        th { border-bottom: 2px solid #d8dce3; } tr:nth-child(even) { background: #f4f6f9; }
        """;

    private readonly StringBuilder _body = new();

    /// <summary>Whether each figure is also saved as SVG, with its data as CSV.</summary>
    public bool IsForPrint { get; init; }

    public void Heading(string text) => Element("h2", text);

    public void Paragraph(string text) => Element("p", text);

    public void Warnings(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Element("p", warning, " class=\"warning\"");
        }
    }

    /// <summary>Given the size that has the full colour, it is a heat map, in which a cell's colour shows its number's sign and size.</summary>
    public void Table(IEnumerable<string> header, IEnumerable<Value[]> rows, double? fullColour = null)
    {
        string Colour(Value cell) =>
            fullColour > 0 && cell.Number is { } number && number != 0
                ? FormattableString.Invariant(
                    $" style=\"background: rgba({(number > 0 ? "0, 114, 178" : "213, 94, 0")}, {0.6 * Math.Min(Math.Abs(number / fullColour.Value), 1):0.00})\""
                )
                : "";

        string Cell(Value cell) =>
            $"<td{Colour(cell)}>{HtmlEncode(cell.Text ?? TableWriter.Rounded(cell.Number, 4).ToString())}</td>";
        Line("<div class=\"table\"><table>");
        Line($"<tr>{string.Concat(header.Select(name => $"<th>{HtmlEncode(name)}</th>"))}</tr>");
        Array.ForEach([.. rows], row => Line($"<tr>{string.Concat(row.Select(Cell))}</tr>"));
        Line("</table></div>");
    }

    public void Figures(params IEnumerable<(string Name, Chart Chart, string Caption)> figures)
    {
        Line("<div class=\"figures\">");
        foreach ((string name, Chart chart, string caption) in figures)
        {
            byte[] png = chart.Save(files, $"{name}.png");
            if (IsForPrint)
            {
                chart.SaveSvg(files, $"{name}.svg");
                chart.SaveCsv(files, $"{name}.csv");
            }

            string image = $"<img alt=\"{HtmlEncode(caption)}\" src=\"data:image/png;base64,{Convert.ToBase64String(png)}\">";
            Line($"<figure>{image}<figcaption>{HtmlEncode(caption)}</figcaption>\n</figure>");
        }

        Line("</div>");
    }

    /// <summary>Writes report.html and returns its path.</summary>
    public string Save()
    {
        string heading = HtmlEncode(title);
        string page = $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{heading}</title><style>{Style}</style></head>
            <body><h1>{heading}</h1>
            {_body}</body></html>

            """;
        files.WriteText("report.html", page);
        return files.PathOf("report.html");
    }

    private void Line(string html) => _body.Append(html).Append('\n');

    private void Element(string tag, string text, string attributes = "") =>
        Line($"<{tag}{attributes}>{HtmlEncode(text)}</{tag}>");
}
