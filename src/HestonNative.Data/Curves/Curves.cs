namespace HestonNative.Data;

/// <summary>The rate and dividend curves of a table of zero rates, par rates, discount factors or currency forwards.</summary>
public sealed class Curves
{
    private Curves(RateCurve? rate, RateCurve? dividend, IReadOnlyList<Note> notes)
    {
        Rate = rate;
        Dividend = dividend;
        Notes = notes;
    }

    /// <summary>The rates, or null if the table has none.</summary>
    public RateCurve? Rate { get; }

    /// <summary>The dividend yields, or null if the table has none.</summary>
    public RateCurve? Dividend { get; }

    /// <summary>Which column became what, and what was assumed.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Reads a CSV, Excel, JSON or Parquet file, which may be in gzip or zip.</summary>
    /// <inheritdoc cref="Read(Stream, string, ReadOptions?)"/>
    public static Curves Load(string path, ReadOptions? options = null) => Read(Source.At(path), options);

    /// <summary>Reads the contents of such a file, under a name for messages. Pillars that are dates need a valuation_date, and forwards a spot and a rate.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, or a row of it cannot.</exception>
    public static Curves Read(Stream stream, string name, ReadOptions? options = null) => Read(Source.Of(stream, name), options);

    internal static Curves Read(Source file, ReadOptions? options)
    {
        var reading = new Reading(file, options, [.. CurveFields.Columns, .. CurveFields.Given]);
        return reading.Explained(() =>
        {
            bool IsName(string text) => CurveFields.IsKnown(text) && !text.Any(char.IsAsciiDigit);
            Table table = Table.Read(reading, cells => Score(cells, reading), "maturity and rate", IsName);
            (CurveSeries? rates, CurveSeries? yields, CurveSeries? forwards) =
                TenorsAcross.Count(table.Header) == 0 ? new CurveColumns(table).Read() : (TenorsAcross.Read(table), null, null);
            (rates, forwards) = rates?.Type >= CurveType.Points ? (null, rates) : (rates, forwards);
            (RateCurve? rate, RateCurve? dividend) = (rates?.ToRates(reading), yields?.ToRates(reading));
            (rate, dividend) = forwards is null ? (rate, dividend) : Completed(reading, rate, dividend, forwards);
            return (rate ?? dividend) is null
                ? throw new InvalidInputException("curve", $"{file.Name}: it has no rates")
                : new Curves(rate, dividend, reading.Notes);
        });
    }

    internal static int Score(string[] cells, Reading reading) =>
        Math.Max(
            TenorsAcross.Count(cells),
            cells.Length < 2 || cells.Any(Table.IsValue)
                ? 0
                : cells.Count(cell => CurveFields.IsKnown(cell) || reading.IsNamed(cell))
        );

    internal RateCurve? Of(Field field) =>
        field == Field.Rate ? Rate
        : field == Field.Dividend ? Dividend
        : null;

    /// <summary>Forwards give either of the two curves from the other, which the table or the user must give.</summary>
    private static (RateCurve?, RateCurve?) Completed(Reading reading, RateCurve? rate, RateCurve? dividend, CurveSeries forwards)
    {
        RateCurve? Given(Field field) => reading.Value(field) is { } cell ? RateCurve.Flat(field.Name, cell.Yield) : null;
        if (rate is not null && (dividend ?? Given(Field.Dividend)) is not null)
        {
            return (rate, dividend);
        }

        if (dividend is null && (rate ?? Given(Field.Rate)) is { } domestic)
        {
            return (rate, forwards.ToOtherRates(reading, domestic, -1));
        }

        return (dividend ?? Given(Field.Dividend)) is { } foreign
            ? (forwards.ToOtherRates(reading, foreign, 1), dividend)
            : throw reading.Doubt(
                Field.Rate,
                $"forwards give only the difference of two rates; pass the domestic one with {Field.Rate.Option}"
            );
    }
}
