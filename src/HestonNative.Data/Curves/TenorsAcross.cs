using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>A curve in one row, with a tenor above each column, as central banks publish them for each date.</summary>
internal static partial class TenorsAcross
{
    private const int LeastTenors = 3;

    // The published series whose names tell what they hold, in per cent. Their numbers count years.
    private static readonly Dictionary<string, CurveType> KnownSeries = new()
    {
        ["SVENY"] = CurveType.Zero,
        ["SVENPY"] = CurveType.Par,
        ["SVENF"] = CurveType.Instantaneous,
        ["DGS"] = CurveType.Par,
        ["BC"] = CurveType.Par,
    };

    /// <summary>How many tenors a row has; 0 if too few for such a header.</summary>
    public static int Count(string[] cells) =>
        cells.Count(cell => Label(cell, cells[0]) is not null) is >= LeastTenors and var count ? count : 0;

    public static CurveSeries? Read(Table table)
    {
        Reading reading = table.Reading;
        var rows = new CurveRows(table);
        CellFormat[] formats = CellFormat.Infer(table, table.Columns);
        (string series, (int Column, double Years)[] columns) = OneSeries(table, rows);
        bool isTreasury = columns.Count(one => TreasuryLabel().IsMatch(table.Header[one.Column])) >= LeastTenors;
        bool isLarge =
            columns.SelectMany(one => rows.Column(one.Column)).Count(cell => Math.Abs(NumberText.Lenient(cell) ?? 0) > 1) > 1;
        bool HasDates(int column) => IsDateName(table.Header[column]) || rows.Column(column).Any(DateText.IsDateOrDigits);
        if (table.Columns.FirstOrDefault(HasDates, -1) is >= 0 and var dates)
        {
            CellFormat format = formats[dates];
            format = isTreasury && format.DateOrder == DateOrder.Auto ? format with { DateOrder = DateOrder.Mdy } : format;
            reading.Settle($"the curve is the row of {rows.KeepOneDay(dates, format).Text}");
        }

        if (rows.Rows is not [var (row, cells)])
        {
            return rows.Rows.Length == 0 ? null : throw rows.Several(null);
        }

        CurvePoint Point(int column, double years)
        {
            CellFormat format = formats[column];
            format = HeaderName.IsShare(format.Divisor) ? format : format with { Divisor = 1 };
            return new(table.Place(row), years, [new("rate", Table.Mapped(reading.Maps(Field.Rate), cells[column]), format)]);
        }

        CurvePoint[] points =
            [.. columns.Where(one => !CurveRows.IsBlank(cells.At(one.Column))).Select(one => Point(one.Column, one.Years))];
        string title =
            $"{series} {rows.Title} {string.Join(' ', cells.Append(table.Header[0]).Where(text => !VolMatrix.IsLabel(text)))}";
        CurveType? known =
            KnownSeries.TryGetValue(series, out CurveType own) ? own
            : isTreasury ? CurveType.Par
            : null;
        reading.Summarise([], table.Header, formats, "a curve with its tenors across");
        return points.Length == 0
            ? null
            : new(Field.Rate, TypeOf(reading, known, title, points), title, points)
            {
                IsInPerCent = known is not null || isLarge,
            };
    }

    /// <summary>A label such as 3M, "Swap 5Y" or SVENY02. Plain numbers count only after a column of dates, which the Bank of England heads "years:".</summary>
    public static (string Series, string Tenor)? Label(string text, string corner = "")
    {
        if (VolMatrix.IsTenor(text) || (NumberText.IsNumber(text) && (IsDateName(corner) || HasUnit(corner))))
        {
            return ("", corner.Contains("months:", StringComparison.Ordinal) ? $"{text}m" : text);
        }

        Match match = Coded().Match(text);
        (string series, string tenor) = (match.Groups["series"].Value, match.Groups["tenor"].Value);
        tenor += KnownSeries.ContainsKey(series) && char.IsAsciiDigit(tenor[^1]) ? "y" : "";

        // A code such as ZC025YR counts hundredths of a year.
        return VolMatrix.IsTenor(tenor) && !Words.Says(tenor, @"[0-9]{3,} ?y\w*") ? (series, tenor) : null;
    }

    public static bool HasUnit(string corner) => corner.TrimEnd(')').Split('(')[^1] is "years:" or "months:";

    /// <summary>Of several series side by side, that which the user names, or else the only one that is known to be of zero rates.</summary>
    private static (string, (int, double)[]) OneSeries(Table table, CurveRows rows)
    {
        double perYear = table.Reading.Value(Field.MaturityUnit) is { } unit ? Words.PerYear(unit) : 1;
        ILookup<string, (int, double)> all = (
            from column in table.Header.Index()
            let label = Label(column.Item, table.WrittenHeader[0])
            where label is not null
            let years = new Cell("maturity", label.Value.Tenor, new(DecimalMark.Auto, DateOrder.Auto, perYear)).Years
            where years > 0
            select (label.Value.Series, Pillar: (column.Index, years.Value))
        ).ToLookup(one => one.Series, one => one.Pillar);
        string[] names = [.. all.Where(series => series.Count() > 1).Select(series => series.Key)];
        string? chosen =
            rows.NameInHeader is null && names is [var only]
                ? only
                : Array.Find(names, name => Words.AreSame(name, rows.NameInHeader ?? KnownSeries.Keys.First()));
        return chosen is not null
            ? (chosen, [.. all[chosen]])
            : throw table.Reading.Doubt(
                CurveFields.Name,
                $"it holds the curves {string.Join(", ", names)}; pick one with {CurveFields.Name.Option}"
            );
    }

    private static CurveType TypeOf(Reading reading, CurveType? known, string title, CurvePoint[] points)
    {
        known = reading.Choice<CurveType>(CurveFields.Type) ?? known;
        CurveType? said = known ?? CurveFields.TypeIn(reading, title);
        if (known is null && said != CurveType.Par && CurveColumns.AreDiscounts(points.Select(point => point.Cells[0].Text)))
        {
            return CurveType.Discount;
        }

        if (said is null)
        {
            reading.Warn(
                $"{reading.Name} does not say what its rates are, so they were taken for zero rates; if they are yields of bonds or swaps, pass {new Remedy("curve_type", "par")}"
            );
        }

        return said ?? CurveType.Zero;
    }

    private static bool IsDateName(string name) =>
        HeaderName.Letters(name) is var key && (key.EndsWith("date", StringComparison.Ordinal) || key is "日期" or "基準日");

    [GeneratedRegex(@"^(?<series>[A-Za-z][A-Za-z_ .]*?)?[ _.]*(?<tenor>[0-9]+(?:\.[0-9]+)? ?[A-Za-z]*) ?(?:\((?:%|bps?)\))?$")]
    private static partial Regex Coded();

    [GeneratedRegex("^[0-9.]+ (?:Mo|Yr|MO|YR)$")]
    private static partial Regex TreasuryLabel();
}
