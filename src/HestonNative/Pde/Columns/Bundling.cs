namespace HestonNative.Pde;

/// <summary>Divides columns into the bundles that each share a mesh and its LUs. The division depends on the columns alone.</summary>
internal static class Bundling
{
    // Each barrier is an edge of the mesh, so more of them cost more in the solves than they save in the LUs.
    private const int MostBarriers = 24;

    // A bundle's variance basis, mesh and steps suit lives that differ by up to this factor.
    private const double LifeRatio = 4;

    // Fewer columns than this do not pay for LUs of their own.
    private const int FewColumns = 12;

    // A first date this soon, as a share of the life, needs cells and steps that other columns do without.
    private const double VerySoon = 0.005;

    // Barriers that differ by less than this are one.
    private const int LevelDigits = 9;

    public static IEnumerable<Column[]> Divide(IEnumerable<Column> columns) =>
        columns.GroupBy(StepsOf).SelectMany(BySides).SelectMany(ByLife).SelectMany(ByBarrier);

    /// <summary>What decides the rule and the length of a column's steps, beside its life. A path state fills a bundle.</summary>
    private static (Column? Alone, bool HasObstacle, int Pace, bool Zooms) StepsOf(Column column) =>
        (
            column.State is null ? null : column,
            column.HasObstacle,
            column.HasManyDates ? Math.ILogB(column.Dates.MeanGap) : int.MaxValue,
            column.IsNearBoundary || column.Dates.Soonest < VerySoon * column.Maturity
        );

    /// <summary>
    /// The LU ends at each column's barrier, so upper and lower ones do not mix, and a double barrier shares only with those that have
    /// its lower one. A few columns with none join the first that have one.
    /// </summary>
    private static List<Column[]> BySides(IEnumerable<Column> columns)
    {
        List<Column[]> groups = [.. columns.GroupBy(SidesOf).Select(group => group.ToArray())];
        int free = groups.FindIndex(group => group[0] is { Lower: null, Upper: null }),
            host = groups.FindIndex(group => group[0].Lower is null != group[0].Upper is null);
        if (free >= 0 && host >= 0 && groups[free].Length < FewColumns)
        {
            groups[host] = [.. groups[host], .. groups[free]];
            groups.RemoveAt(free);
        }

        return groups;
    }

    private static (bool HasLower, bool HasUpper, double Lower, (double, double) Window) SidesOf(Column column) =>
        column is { Lower: { } lower, Upper: not null }
            ? (true, true, Math.Round(lower, LevelDigits), column.Window)
            : (column.Lower is not null, column.Upper is not null, 0, default);

    private static IEnumerable<Column[]> ByLife(Column[] columns)
    {
        Column[] ascending = [.. columns.OrderBy(column => column.Maturity)];
        int first = 0;
        for (int next = 1; next < ascending.Length; next++)
        {
            if (ascending[next].Maturity > LifeRatio * ascending[first].Maturity)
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
            Range own = (k * levels.Length / bundles)..((k + 1) * levels.Length / bundles);
            yield return [.. levels[own].SelectMany(level => level)];
        }
    }
}
