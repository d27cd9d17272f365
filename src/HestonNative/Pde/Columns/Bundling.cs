namespace HestonNative.Pde;

/// <summary>Divides columns into the bundles that each share a mesh and its LUs. The division depends on the columns alone.</summary>
internal static class Bundling
{
    // Each barrier is an edge of the mesh, so more of them cost more in the solves than they save in the LUs.
    private const int MostBarriers = 24;

    // A bundle's mesh and steps suit lives that differ by up to this factor. A small bundle takes more.
    private const double LifeRatio = 4;
    private const int FewColumns = 8;

    // A first date this soon, as a share of the life, needs cells and steps that other columns do without.
    private const double VerySoon = 0.005;

    // Barriers that differ by less than this are one.
    private const int LevelDigits = 9;

    public static IEnumerable<Column[]> Divide(IEnumerable<Column> columns) =>
        columns.GroupBy(KindOf).SelectMany(kind => ByLife([.. kind.OrderBy(column => column.Maturity)])).SelectMany(ByBarrier);

    /// <summary>The LU ends at each column's barrier, so a double barrier shares only with those that have its lower one.</summary>
    private static (bool HasObstacle, int Sides, double Lower, double Start, double End, int Pace, bool IsVerySoon) KindOf(Column column)
    {
        int sides = (column.Lower is null ? 0 : 1) + (column.Upper is null ? 0 : 2),
            pace = column.HasManyDates ? Math.ILogB(column.Dates.MeanGap) : int.MaxValue;
        bool isDouble = sides == 3;
        (double start, double end) = isDouble ? column.Window : default;
        double lower = isDouble ? Math.Round(column.Lower!.Value, LevelDigits) : 0;
        return (column.HasObstacle, sides, lower, start, end, pace, column.IsNearBoundary || column.Dates.Soonest < VerySoon * column.Maturity);
    }

    private static IEnumerable<Column[]> ByLife(Column[] ascending)
    {
        int first = 0;
        for (int next = 1; next < ascending.Length; next++)
        {
            bool areFew = next - first < FewColumns || ascending.Length - next < FewColumns;
            if (ascending[next].Maturity > (areFew ? LifeRatio * LifeRatio * LifeRatio : LifeRatio) * ascending[first].Maturity)
            {
                yield return ascending[first..next];
                first = next;
            }
        }

        yield return ascending[first..];
    }

    /// <summary>Barriers that lie close together need the fewest cells beside their own edges.</summary>
    private static IEnumerable<Column[]> ByBarrier(Column[] columns)
    {
        IGrouping<double, Column>[] levels =
        [
            .. columns.GroupBy(column => Math.Round(column.Upper ?? column.Lower ?? 0, LevelDigits)).OrderBy(level => level.Key),
        ];
        int bundles = (levels.Length + MostBarriers - 1) / MostBarriers;
        for (int k = 0; k < bundles; k++)
        {
            yield return [.. levels[(k * levels.Length / bundles)..((k + 1) * levels.Length / bundles)].SelectMany(level => level)];
        }
    }
}
