using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>Reads scenarios from a table with a name and any of the changes of a <see cref="Scenario"/>.</summary>
public static class ScenarioTable
{
    // Larger changes than these are more likely to be in per cent or in points.
    private const double UsualSpotChange = 1,
        UsualVolChange = 0.5,
        UsualRateChange = 0.2;

    private static readonly Field Name = new("name", "", "scenario scenarioname id label");

    private static readonly (Field Field, Func<Scenario, double, Scenario> Set)[] Changes =
    [
        (new("spot_change", "", "spotshift spotshock spotmove"), (one, value) => one with { SpotChange = value }),
        (new("vol_change", "", "volshift volshock volmove volatilitychange"), (one, value) => one with { VolChange = value }),
        (new("days", "", ""), (one, value) => one with { Days = value }),
        .. Parameter.OfMarket.Select(ChangeOf),
        .. Parameter.OfModel.Select(ChangeOf),
    ];

    private static string Names => string.Join(", ", Changes.Select(change => change.Field.Name).Append(SurfaceColumn.Shape));

    /// <summary>Reads up to 100,000 scenarios from a CSV, Excel, JSON or Parquet file. An empty cell is no change.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">How it is written, where it does not show that.</param>
    /// <param name="warn">Told of changes that seem to be in another unit.</param>
    /// <exception cref="InvalidInputException">The file or a row of it cannot be read, or it has a column of numbers that is no change.</exception>
    public static IReadOnlyList<Scenario> Load(string path, ReadOptions? options = null, Action<string>? warn = null) =>
        Read(Source.At(path), options, warn ?? (_ => { }));

    internal static Scenario[] Read(Source file, ReadOptions? options, Action<string> warn)
    {
        Table table = Table.Read(
            new(file, options, [Field.ValuationDate]),
            cells => cells.Count(IsKnown),
            "name, spot_change and vol_change",
            IsKnown
        );
        Require.Between("the number of scenarios", table.Count, 1, RiskOptions.MostScenarios);
        (int named, int[] columns) = (Name.Find(table), Array.ConvertAll(Changes, change => change.Field.Find(table)));
        SurfaceColumn[] surface = SurfaceColumn.AllOf(table);
        int[] changing = [.. columns.Where(column => column >= 0), .. surface.Select(point => point.Column)];
        RefuseOthers(table, [named, .. changing], hasChanges: changing is not []);
        Units.RequireObeyed(
            table,
            Changes.Zip(columns, (change, at) => KeyValuePair.Create(change.Field, at)).Where(use => use.Value >= 0)
        );
        CellFormat[] formats = CellFormat.Infer(table, changing);
        Scenario Row(int row, string[] cells)
        {
            table.RequireAligned(cells);
            var scenario = new Scenario(
                named >= 0 && cells.ElementAtOrDefault(named) is [_, ..] own ? own : $"row {table.Line(row)}"
            );
            foreach (
                ((Field field, var set), int column) in Changes
                    .Zip(columns)
                    .Where(one => one.Second >= 0 && cells.ElementAtOrDefault(one.Second) is [_, ..])
            )
            {
                // The name of the days is their unit too.
                var cell = new Cell(field.Name, cells[column], formats[column]);
                scenario = set(
                    scenario,
                    field.Name == "days" && formats[column].Divisor == 365
                        ? (cell with { Format = cell.Format with { Divisor = 1 } }).Amount
                        : cell.Ratio
                );
            }

            return scenario with { VolChanges = Array.ConvertAll(surface, point => point.Read(cells, formats)) };
        }

        Scenario[] all =
        [
            .. from row in Enumerable.Range(0, table.Count)
            let cells = table.Row(row)
            where !table.IsDecoration(cells) && !Words.AreSame("total", cells.ElementAtOrDefault(named))
            select Reading.At(table.Place(row), () => Row(row, cells)),
        ];
        if (Array.Find(all, IsUnusual) is { } unusual)
        {
            warn($"{file.Name}: scenario '{unusual.Name}' has a very large change; 0.01 or 1% is one per cent or one point");
        }

        return all;
    }

    private static (Field, Func<Scenario, double, Scenario>) ChangeOf(Parameter parameter) =>
        (
            new(parameter.ChangeName, "", parameter == Parameter.Rate ? "rateshift rateshock" : ""),
            (scenario, change) => scenario.With(parameter, change)
        );

    private static bool IsKnown(string cell) =>
        SurfaceColumn.IsOne(cell)
        || Changes.Select(change => change.Field).Append(Name).Any(field => field.Rank(HeaderName.Of(cell)) >= 0);

    private static bool IsUnusual(Scenario one) =>
        one.SpotChange >= UsualSpotChange
        || one.VolChanges.Select(point => point.Change).Append(one.VolChange).Max(Math.Abs) >= UsualVolChange
        || Math.Max(Math.Abs(one.RateChange), Math.Abs(one.DividendChange)) >= UsualRateChange;

    /// <summary>A change under a misspelt name would be taken for none. A column of words is a remark.</summary>
    private static void RefuseOthers(Table table, int[] known, bool hasChanges)
    {
        Phrase? other = Enumerable
            .Range(0, table.Header.Length)
            .Except(known)
            .Where(column => table.Header[column].Length > 0 && table.Sample(column).Any(NumberText.IsNumber))
            .Select(column =>
                (Phrase)$"column '{table.Header[column]}' is not known, so rename it or pass {table.Ignore(column)}"
            )
            .FirstOrDefault();
        if (other is not null || !hasChanges)
        {
            throw new InvalidInputException(
                "scenarios",
                $"{table.Name}: {other ?? "it has no column of changes"}; a scenario has a name and any of {Names}"
            );
        }
    }
}
