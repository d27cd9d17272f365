using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>The rate and dividend curves of a table of zero rates.</summary>
public sealed class Curves
{
    private static readonly Field Pillar = new(
        "maturity",
        "",
        "time date pillar expiry maturitydate tenor term t years days months"
    );
    private static readonly Field[] Fields = [Pillar, Field.Rate, Field.Dividend.Also("rf")];

    private Curves(RateCurve? rate, RateCurve? dividend, IReadOnlyList<Note> notes) =>
        (Rate, Dividend, Notes) = (rate, dividend, notes);

    /// <summary>The rates, or null if the table has none.</summary>
    public RateCurve? Rate { get; }

    /// <summary>The dividend yields, or null if the table has none.</summary>
    public RateCurve? Dividend { get; }

    /// <summary>Which column became what, and what was assumed.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Reads a CSV, xlsx or JSON file.</summary>
    /// <inheritdoc cref="Read"/>
    public static Curves Load(string path, ReadOptions? options = null)
    {
        using Stream stream = InputFile.Open(path);
        return Read(stream, InputFile.NameOf(path), options);
    }

    /// <summary>Reads the contents of such a file, under a name for messages. Pillars that are dates need a valuation_date.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, or a row of it cannot.</exception>
    public static Curves Read(Stream stream, string name, ReadOptions? options = null)
    {
        var reading = new Reading(name, options, [.. Fields, Field.ValuationDate]);
        static bool IsKnown(string cell) => Array.Exists(Fields, field => field.Rank(HeaderName.Of(cell)) >= 0);
        Table table = Table.Read(stream, reading, cells => cells.Count(IsKnown), "maturity and rate");
        table.JoinHeaderRows(IsKnown);
        int[] columns = Array.ConvertAll(Fields, field => reading.NamedColumn(field, table.Header)?[0] ?? field.Find(table));
        if (columns is [< 0, ..] or [_, < 0, < 0] || (columns[1] < 0 && HeaderName.Of(table.Header[columns[2]]).Key == "rf"))
        {
            throw new InvalidInputException("curve", $"{name} needs a maturity column, and a rate or dividend column");
        }

        CellFormat[] formats = CellFormat.Infer(table, Array.FindAll(columns, column => column >= 0));
        KeyValuePair<Field, int>[] used = [.. Fields.Zip(columns, KeyValuePair.Create).Where(use => use.Value >= 0)];
        OtherQuantities.Refuse(table, used);
        reading.Summarise(used, table.Header, formats);
        UnusualSizes.WarnOfRates(table, used[1..]);
        UnusualSizes.WarnOfDays(table, columns[0], Usual.LongestCurveYears, "add (days) to its name");
        (RateCurve? rate, RateCurve? dividend) = (
            ReadCurve(table, formats, columns[0], columns[1], Field.Rate),
            ReadCurve(table, formats, columns[0], columns[2], Field.Dividend)
        );
        return (rate ?? dividend) is null
            ? throw new InvalidInputException("curve", $"{name}: it has no rates")
            : new Curves(rate, dividend, reading.Notes);
    }

    internal RateCurve? Of(Field field) =>
        field == Field.Rate ? Rate
        : field == Field.Dividend ? Dividend
        : null;

    private static RateCurve? ReadCurve(Table table, CellFormat[] formats, int times, int rates, Field field)
    {
        (string place, var clock, List<(double, double)> pillars) = (
            table.Name,
            new Clock(table.Reading.Value(Field.ValuationDate)?.Moment),
            []
        );
        try
        {
            for (int row = 0; row < table.Count && rates >= 0; row++)
            {
                (place, string[] cells) = (table.Place(row), table.Row(row));
                Cell At(string name, int column) => new(name, cells.ElementAtOrDefault(column) ?? "", formats[column]);
                if (!table.IsDecoration(cells) && At(field.Name, rates).Text.Length > 0)
                {
                    table.RequireAligned(cells);
                    pillars.Add(
                        (
                            Require.Positive("maturity", clock.Years(At("maturity", times))),
                            Require.Rate(field.Name, At(field.Name, rates).Yield)
                        )
                    );
                }
            }

            place = table.Name;
            return pillars.Count > 0 ? RateCurve.FromZeroRates(pillars) : null;
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException(bad.Field, $"{place}: {bad.Message}", bad);
        }
    }
}
