using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>Reads a leverage from a table with the columns maturity, spot and leverage, or from a matrix of spots by maturities.</summary>
public static class LeverageTable
{
    private static readonly Field Time = new("maturity", "", "time t expiry date until tenor term years days months"),
        Spot = new("spot", "", "s strike k level underlying spots"),
        Value = new("leverage", "", "l lev leveragefunction");

    private static readonly Field[] Fields = [Time, Spot, Value];

    /// <summary>Reads a CSV, xlsx or JSON file.</summary>
    /// <inheritdoc cref="Read(Stream, string, ReadOptions?)"/>
    public static Leverage Load(string path, ReadOptions? options = null) => Read(Source.At(path), options);

    /// <summary>Reads the contents of such a file, under a name for messages. Maturities that are dates need a valuation_date.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, or a row of it cannot.</exception>
    public static Leverage Read(Stream stream, string name, ReadOptions? options = null) =>
        Read(Source.Of(stream, name), options);

    internal static Leverage Read(Source file, ReadOptions? options)
    {
        var reading = new Reading(file, options, [.. Fields, Field.ValuationDate]);
        Table table = Table.Read(reading, HeaderScore, "maturity, spot and leverage", IsKnown);
        var clock = new Clock(reading.Value(Field.ValuationDate)?.Moment);
        Func<string[], IEnumerable<LeveragePoint>> pointsOf = IsMatrixEdge(table.Header)
            ? Matrix(table, clock)
            : Columns(table, clock);
        Dictionary<(double, double), LeveragePoint> points = [];
        foreach ((int row, string[] cells) in table.Data)
        {
            Reading.At(table.Place(row), () => Add(pointsOf(table.RequireAligned(cells)), points));
        }

        return Reading.At(file.Name, () => new Leverage(points.Values));
    }

    private static bool IsKnown(string cell) => HeaderName.Of(cell).IsOf(Fields);

    private static int HeaderScore(string[] cells) => IsMatrixEdge(cells) ? 2 : cells.Count(IsKnown);

    /// <summary>Whether a row is a corner that holds no number, followed by labels that each start with a digit.</summary>
    private static bool IsMatrixEdge(string[] cells) =>
        cells is [var corner, [_, ..], ..]
        && !corner.Any(char.IsAsciiDigit)
        && cells.Skip(1).All(label => label.Length == 0 || char.IsAsciiDigit(label[0]));

    /// <returns>How many points there now are.</returns>
    private static double Add(IEnumerable<LeveragePoint> found, Dictionary<(double, double), LeveragePoint> points)
    {
        foreach (LeveragePoint point in found)
        {
            if (!points.TryAdd((point.Maturity, point.Spot), point))
            {
                throw new InvalidInputException("spot", $"maturity {point.Maturity} has the spot {point.Spot} twice");
            }
        }

        return Require.Between("the number of leverage points", points.Count, 0, Leverage.MostPoints);
    }

    private static Func<string[], IEnumerable<LeveragePoint>> Columns(Table table, Clock clock)
    {
        int[] columns = Array.ConvertAll(Fields, field => field.Find(table));
        if (Array.IndexOf(columns, -1) is >= 0 and var missing)
        {
            throw BookFields.Leverage.Invalid(
                $"{table.Name} has no column for {Fields[missing].Name}; a leverage needs maturity, spot and leverage, and it has {string.Join(", ", table.Header.Take(12))}"
            );
        }

        Units.RequireObeyed(table, Fields.Zip(columns, KeyValuePair.Create));
        CellFormat[] formats = CellFormat.Infer(table, columns);
        Cell At(string[] cells, int field) => new(Fields[field].Name, cells.At(columns[field]), formats[columns[field]]);
        return cells => [new(clock.Years(At(cells, 0)), At(cells, 1).Amount, At(cells, 2).Ratio)];
    }

    /// <summary>An empty cell is no point, so each maturity may have its own spots.</summary>
    private static Func<string[], IEnumerable<LeveragePoint>> Matrix(Table table, Clock clock)
    {
        CellFormat[] formats = CellFormat.Infer(table, [.. table.Columns]);
        bool rowsAreSpots = RowsAreSpots(table);
        LeveragePoint Point(string[] cells, int column)
        {
            var value = new Cell(Value.Name, cells[column], formats[column]);
            Cell own = new(rowsAreSpots ? Spot.Name : Time.Name, cells[0], formats[0]);
            Cell above = new(rowsAreSpots ? Time.Name : Spot.Name, table.Header[column], formats[column] with { Divisor = 1 });
            return new(clock.Years(rowsAreSpots ? above : own), (rowsAreSpots ? own : above).Amount, value.Ratio);
        }

        return cells =>
            Enumerable
                .Range(1, Math.Min(cells.Length, table.Header.Length) - 1)
                .Where(column => cells[column].Length > 0)
                .Select(column => Point(cells, column));
    }

    /// <summary>The corner says what the rows are. Without it, tenors or dates are maturities, since numbers alone could be either.</summary>
    private static bool RowsAreSpots(Table table)
    {
        static bool AreTimes(IEnumerable<string> labels) =>
            labels.Any(label => label.Length > 0 && (char.IsLetter(label[^1]) || label.Count(one => one is '-' or '/') == 2));
        HeaderName corner = HeaderName.Of(table.Corner[0]);
        return corner.IsOf(Spot) ? true
            : corner.IsOf(Time) ? false
            : AreTimes(table.Header.Skip(1)) is var isAcross && isAcross != AreTimes(table.Sample(0)) ? isAcross
            : throw BookFields.Leverage.Invalid(
                $"{table.Name} is a matrix that does not say what its rows are; write spot or maturity in its top left cell"
            );
    }
}
