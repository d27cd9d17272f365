using HestonNative.Models;

namespace HestonNative.Data;

// The points of a column that was chosen: their times, their cells and what their rows say of them.
internal sealed partial class CurveColumns
{
    private static bool HasLabel(string[] cells, params string[] labels) =>
        cells.Any(cell => labels.Contains(HeaderName.Letters(cell)));

    private Cell PillarOf(string[] cells) => new("maturity", cells.At(_pillar), _formats[_pillar]);

    /// <summary>
    /// The years to the spot date, from which a currency's forwards run. It is the date of the row for the spot or for tom-next, and
    /// else two business days away for points.
    /// </summary>
    private double SpotLag(CurveType type)
    {
        string[]? spot = _rows.Rows.Select(one => one.Cells).FirstOrDefault(cells => HasLabel(cells, "spot", "sp", "tn"));
        if (spot is not null && DateText.IsDateOrDigits(spot.At(_pillar)))
        {
            return _clock.Years(PillarOf(spot));
        }

        return type == CurveType.Points && _clock.Today is { Date: var today }
            ? (BusinessDays.Weekdays.After(today, 2).DayNumber - today.DayNumber) / 365.0
            : 0;
    }

    /// <summary>Today's own row is left out. So are a currency's swaps before its spot date.</summary>
    private CurvePoint[] Points(Field field, int[] columns, double? spotLag = null)
    {
        double Time(string[] cells)
        {
            Cell pillar = PillarOf(_table.RequireAligned(cells));
            double years = Require.Time("maturity", _clock.Years(pillar));
            return spotLag is not { } lag ? years
                : HasLabel(cells, "sn", "spotnext") && pillar.Years is not null ? 1 / 365.0
                : years - (pillar.Years is null ? lag : 0);
        }

        List<CurvePoint> points = [];
        foreach ((int row, string[] cells) in _rows.Rows)
        {
            Cell[] values = Array.ConvertAll(columns, at => new Cell(field.Name, cells.At(at), _formats[at]));
            bool isQuoted =
                values.All(value => !CurveRows.IsBlank(value.Text))
                && (spotLag is null || !HasLabel(cells, "on", "tn", "spot", "sp"));
            if (isQuoted && Reading.At(_table.Place(row), () => Time(cells)) is > 0 and var time)
            {
                points.Add(new(_table.Place(row), time, values, field == CurveFields.Dividend ? "" : Remarks(cells)));
            }
        }

        return points.DistinctBy(point => point.Time).Count() == points.Count ? [.. points] : throw _rows.Several(_pillar);
    }

    /// <summary>A row's words, and its numbers under the name of a convention, each after its column's name.</summary>
    private string Remarks(string[] cells) =>
        string.Join(
            ' ',
            from cell in cells.Zip(_table.Header, (text, name) => (Text: text, Name: name))
            let isConvention = Words.Says(cell.Name, @"freq\w*|comp\w*|basis$|day ?count")
            where cell.Text.Length > 0 && (isConvention || !VolMatrix.IsLabel(cell.Text))
            select isConvention ? $"{cell.Name} {cell.Text}" : cell.Text
        );
}
