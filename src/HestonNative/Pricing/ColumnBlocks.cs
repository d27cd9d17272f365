using HestonNative.Pde;

namespace HestonNative.Pricing;

/// <summary>What the solves of one block of columns have in common.</summary>
internal sealed record Equation(HestonModel Model, Market Market, bool UnderShareMeasure)
{
    /// <summary>Null if a problem is better solved alone: with one period, a mesh that stretches about the strike beats a shared one.</summary>
    public static Equation? Of(UnitProblem problem, HestonModel model, Market market) =>
        problem is { IsPlain: false, IsCertain: false, End: null, HasDates: true }
            ? new(model, market, problem.UnderShareMeasure)
            : null;
}

/// <summary>
/// Gathers solves that have one equation into blocks, and solves those as columns. A block is the work of one thread. Blocks have a
/// fixed size, so any whole blocks of a book form the same blocks again, and shards change no result.
/// </summary>
internal static class ColumnBlocks
{
    private const int Size = 128;

    // Without a leverage, fewer solves than this are faster on meshes of their own.
    private const int LeastWithoutLeverage = 4;

    /// <summary>The blocks of those solves that gain by them, with like contracts side by side.</summary>
    public static List<SharedSolve[]> Of(IEnumerable<SharedSolve> solves)
    {
        // A path state has so many fields that it is a block alone.
        ILookup<bool, SharedSolve> byState = solves.ToLookup(solve => solve.Problem.State is not null);
        List<SharedSolve[]> blocks = [.. byState[true].Chunk(1)];
        foreach (IGrouping<Equation, SharedSolve> alike in byState[false].Where(MayBeColumn).GroupBy(solve => solve.Equation!))
        {
            int least = alike.Key.Model.Leverage is null ? LeastWithoutLeverage : 1;
            IEnumerable<SharedSolve> ordered = alike.OrderBy(solve => KindOf(solve.Problem)).ThenBy(solve => solve.Maturity);
            blocks.AddRange(ordered.Chunk(Size).Where(block => block.Length >= least));
        }

        return blocks;
    }

    /// <summary>Solves a block and its followers. It leaves unanswered those that need a discretisation of their own.</summary>
    public static void Solve(SharedSolve[] block, ColumnRefinement refinement, CancellationToken cancellation)
    {
        double scale = block[^1].Problem.VolatilityScale;
        Column[] columns = Array.ConvertAll(block, solve => solve.ToColumn(scale, solve.Queries[0].X));
        List<Bundle> bundles = refinement.Solve(Array.FindAll(columns, column => column.IsResolvable), cancellation);
        Dictionary<SharedSolve, Column> done = [];
        foreach ((SharedSolve solve, Column column) in block.Zip(columns))
        {
            if (column.IsPriced || column.IsDone || column.State is not null)
            {
                solve.Keep(column.Answers, scale, lacksDerivatives: !column.IsDone && column.State is null);
                done[solve] = column;
            }
        }

        IEnumerable<SharedSolve> followers = block.Where(done.ContainsKey).SelectMany(solve => solve.Followers);
        foreach (
            IGrouping<(Equation?, Repricing), SharedSolve> market in followers.GroupBy(solve => (solve.Equation, solve.Repricing))
        )
        {
            Follow([.. market], done, scale, bundles, refinement, cancellation);
        }
    }

    /// <summary>Solves the trades of one moved market on the bundles of today's.</summary>
    private static void Follow(
        SharedSolve[] followers,
        Dictionary<SharedSolve, Column> patterns,
        double scale,
        List<Bundle> bundles,
        ColumnRefinement refinement,
        CancellationToken cancellation
    )
    {
        Dictionary<Column, Column> moved = [];
        List<(SharedSolve Solve, Column Column)> taken = [];
        foreach (SharedSolve follower in followers.Where(follower => follower.Equation is not null))
        {
            Column pattern = patterns[follower.Pattern!],
                column = follower.ToColumn(scale, pattern.Origin);
            if (pattern.Timeline.HasShapeOf(column.Timeline) && column.IsResolvable && moved.TryAdd(pattern, column))
            {
                taken.Add((follower, column));
            }
        }

        if (followers[0].Repricing == Repricing.Rough)
        {
            refinement.Read(bundles, moved, cancellation);
        }
        else
        {
            refinement.Check(bundles, moved, cancellation);
        }

        foreach ((SharedSolve solve, Column column) in taken.Where(pair => pair.Column.IsDone))
        {
            solve.Keep(column.Answers, scale);
        }
    }

    /// <summary>Without a leverage, the strikes of one maturity may be the queries of one solve already.</summary>
    private static bool MayBeColumn(SharedSolve solve) =>
        solve.Equation is { } equation && (equation.Model.Leverage is not null || !solve.HasSeveralTrades);

    private static (bool, bool, bool, bool) KindOf(UnitProblem problem) =>
        (
            problem.Exercise.Style == ExerciseStyle.American,
            problem.Lower is not null,
            problem.Upper is not null,
            problem.Watch.Times.Count > 0
        );
}
