using System.Net;
using System.Text;

namespace HestonNative.Cli.Reports;

/// <summary>One self-contained page, whose figures are also saved beside it. All text is escaped here.</summary>
internal sealed class HtmlReport(OutputFiles files, string folder, string title)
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

    /// <summary>In a heat map, the colour of a cell shows the sign and the size of its number.</summary>
    public void Table(IEnumerable<string> header, IEnumerable<Value[]> rows, bool isHeatMap = false)
    {
        Value[][] all = [.. rows];
        double largest =
            all.SelectMany(row => row).Max(cell => cell.Number is { } number ? Math.Abs(number) : (double?)null) ?? 0;
        string Colour(Value cell) =>
            isHeatMap && cell.Number is { } number && number != 0
                ? FormattableString.Invariant(
                    $" style=\"background: rgba({(number > 0 ? "0, 114, 178" : "213, 94, 0")}, {0.6 * Math.Abs(number) / largest:0.00})\""
                )
                : "";

        _body
            .Append("<div class=\"table\"><table>\n<tr>")
            .AppendJoin("", header.Select(name => $"<th>{WebUtility.HtmlEncode(name)}</th>"))
            .Append("</tr>\n");
        foreach (Value[] row in all)
        {
            _body
                .Append("<tr>")
                .AppendJoin(
                    "",
                    row.Select(cell =>
                        $"<td{Colour(cell)}>{WebUtility.HtmlEncode(cell.Text ?? TableWriter.Rounded(cell.Number, 4).ToString())}</td>"
                    )
                )
                .Append("</tr>\n");
        }

        _body.Append("</table></div>\n");
    }

    public void Figures(params IEnumerable<(string Name, Chart Chart, string Caption)> figures)
    {
        _body.Append("<div class=\"figures\">\n");
        foreach ((string name, Chart chart, string caption) in figures)
        {
            byte[] png = chart.Save(files, Path.Combine(folder, $"{name}.png"));
            if (IsForPrint)
            {
                chart.SaveSvg(files, Path.Combine(folder, $"{name}.svg"));
                chart.SaveCsv(files, Path.Combine(folder, $"{name}.csv"));
            }

            _body
                .Append("<figure><img alt=\"")
                .Append(WebUtility.HtmlEncode(caption))
                .Append("\" src=\"data:image/png;base64,")
                .Append(Convert.ToBase64String(png))
                .Append("\">");
            Element("figcaption", caption);
            _body.Append("</figure>\n");
        }

        _body.Append("</div>\n");
    }

    /// <summary>Writes report.html and returns its path.</summary>
    public string Save()
    {
        string path = Path.Combine(folder, "report.html"),
            heading = WebUtility.HtmlEncode(title);
        files.WriteText(
            path,
            writer =>
                writer.Write(
                    $"""
                    <!DOCTYPE html>
                    <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
                    <title>{heading}</title><style>{Style}</style></head>
                    <body><h1>{heading}</h1>
                    {_body}</body></html>

                    """
                )
        );
        return path;
    }

    private void Element(string tag, string text, string attributes = "") =>
        _body
            .Append('<')
            .Append(tag)
            .Append(attributes)
            .Append('>')
            .Append(WebUtility.HtmlEncode(text))
            .Append("</")
            .Append(tag)
            .Append(">\n");
}
