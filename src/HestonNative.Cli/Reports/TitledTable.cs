using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A table with a title.</summary>
internal sealed record TitledTable(string Title, string[] Header, Value[][] Rows)
{
    // From here on a number is shown in whole units.
    private const double Large = 1000;

    /// <summary>Its rows as people read them.</summary>
    public IEnumerable<Value[]> RoundedRows => Rows.Select(row => Array.ConvertAll(row, Rounded));

    public static TitledTable Of<T>(string title, IEnumerable<T> items, params Column<T>[] columns) =>
        new(
            title,
            Array.ConvertAll(columns, column => column.Name),
            [.. items.Select(item => Array.ConvertAll(columns, column => column.Of(item)))]
        );

    /// <summary>Money keeps its whole units, with grouped digits, however large it is.</summary>
    private static Value Rounded(Value cell)
    {
        if (cell is not { Text: null, Number: { } number })
        {
            return cell;
        }

        return Math.Abs(number) >= Large ? new($"{number:N0}", number) : TableWriter.Rounded(number, 4);
    }
}
