using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The derivatives of a column's value at its first query.</summary>
/// <param name="ByVariance">That in today's variance.</param>
/// <param name="Periods">Those in the equation of each period.</param>
internal sealed record ColumnGradient(double ByVariance, List<PeriodGradient> Periods);

/// <summary>Finds the gradients of many columns by one backward and one transposed run. An instance is a workspace for one thread.</summary>
internal sealed class ColumnGradients
{
    // The solves that one run may keep for its transpose, which bounds the memory. Each level above this one doubles their size.
    private const double MostSolves = 12_000;
    private const int LastSmallLevel = 3;

    // A path state cannot be divided. One whose transpose would need more numbers than this is left out.
    private const double MostSaved = 2.5e8;

    private readonly ColumnTape<float> _tape = new();
    private readonly ColumnEngine<float> _engine;
    private readonly FieldLine _line = new();

    public ColumnGradients() => _engine = new(_tape);

    /// <summary>Leaves out the columns whose solves fail or are too large.</summary>
    /// <param name="columns">Those of one equation without jumps.</param>
    /// <param name="level">The refinement level.</param>
    /// <param name="directionsAt">The directions in which the equation of each time is differentiated.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Dictionary<Column, ColumnGradient> Solve(
        Column[] columns,
        int level,
        Func<double, Direction[]> directionsAt,
        CancellationToken cancellation
    )
    {
        Dictionary<Column, ColumnGradient> gradients = [];
        foreach (Bundle bundle in Bundling.Divide(columns).SelectMany(together => WithinMemory(together, level)))
        {
            try
            {
                _tape.Begin(bundle, directionsAt);
                _engine.Run(bundle, bundle.Columns, cancellation);
                List<PeriodGradient>[] periods = _tape.Transpose(_engine.Starts, cancellation);
                foreach ((int place, Column column) in bundle.Columns.Index())
                {
                    gradients[column] = new(ByVariance(place, column.Queries[0]), periods[place]);
                }
            }
            catch (ArithmeticException)
            {
                // The caller finds these another way, and reports any failure.
            }
        }

        return gradients;
    }

    private static IEnumerable<Bundle> WithinMemory(Column[] columns, int level)
    {
        var whole = new Bundle(columns, level);
        if (whole.Resolution is { Mesh.Nodes.Length: var nodes })
        {
            int polynomials = new RefinementLevel(level, ColumnMesh.Tuning).Polynomials(double.MaxValue);
            return whole.Solves * whole.Fields * nodes * polynomials <= MostSaved ? [whole] : [];
        }

        double solves = Math.Max(whole.Solves, whole.Rule.Order * whole.Longest.Timeline.Periods.Length);
        int size = Math.Max((int)(Math.ScaleB(MostSolves, Math.Min(LastSmallLevel - level, 0)) / solves), 1);
        return size >= columns.Length ? [whole] : columns.Chunk(size).Select(part => new Bundle(part, level));
    }

    private double ByVariance(int place, in Query query)
    {
        Stage stage = _engine.Show(place);
        _line.Aim(stage, query.V, derivatives: true);
        return _line.Slopes(query.X, stage.Field).Dv;
    }
}
