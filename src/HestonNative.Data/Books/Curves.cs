namespace HestonNative.Data;

/// <summary>The rate and dividend curves of a table of zero rates; null where it has none.</summary>
internal readonly record struct Curves(RateCurve? Rate, RateCurve? Dividend)
{
    private static readonly Field Pillar = new(
        "maturity",
        "",
        "time date pillar expiry maturitydate tenor term t years days months"
    );

    public static Curves Read(string path, TableOptions options, Cell? valuationDate)
    {
        Field[] fields = [Pillar, Field.Rate, Field.Dividend];
        Table table = Table.Read(
            path,
            options with
            {
                Sheet = null,
            },
            cells => cells.Count(cell => Array.Exists(fields, field => field.Rank(HeaderName.Of(cell)) >= 0)),
            "maturity and rate"
        );
        int[] columns = Array.ConvertAll(fields, field => field.Find(table));
        if (columns is [< 0, ..] or [_, < 0, < 0])
        {
            throw new InvalidInputException("curve", $"{table.Name} needs a maturity column, and a rate or dividend column");
        }

        CellFormat[] formats = CellFormat.Infer(table, Array.FindAll(columns, column => column >= 0));
        List<(double, double)>[] pillars =
        [
            [],
            [],
        ];
        (string place, var clock) = (table.Name, new Clock(valuationDate?.Moment));
        try
        {
            for (int row = 0; row < table.Count; row++)
            {
                (place, string[] cells) = (table.Place(row), table.Row(row));
                Cell At(int i) =>
                    new(fields[i].Name, cells.ElementAtOrDefault(columns[i]) ?? "", formats[Math.Max(columns[i], 0)]);
                if (!table.IsDecoration(cells))
                {
                    table.RequireAligned(cells);
                    double time = Models.Require.Positive("maturity", clock.Years(At(0)));
                    for (int i = 1; i < fields.Length; i++)
                    {
                        pillars[i - 1]
                            .AddRange(At(i).Text.Length > 0 ? [(time, Models.Require.Rate(fields[i].Name, At(i).Ratio))] : []);
                    }
                }
            }

            place = table.Name;
            RateCurve?[] curves = Array.ConvertAll(pillars, found => found.Count > 0 ? RateCurve.FromZeroRates(found) : null);
            return curves is [null, null]
                ? throw new InvalidInputException("curve", "it has no rates")
                : new Curves(curves[0], curves[1]);
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException(bad.Field, $"{place}: {bad.Message}", bad);
        }
    }
}
