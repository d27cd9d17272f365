namespace HestonNative.Pde;

/// <summary>
/// Solves columns on ever finer refinement levels. Each stops when it has its own tolerance, and the rest are bundled anew, so a hard
/// one neither slows nor spoils the others. An instance is a workspace for one thread.
/// </summary>
internal sealed class ColumnRefinement
{
    private const int FirstLevel = 0,
        LastLevel = 6;

    private const int LastLevelForDerivatives = 5,
        LastLevelNearBoundary = 3,
        LastSingleLevelForDerivatives = 2;

    private const int FirstFineLevel = 4,
        FewestOnFineLevel = 3;

    // The work that one column may take on a level, which is a few seconds.
    private const double MostWork = 3e10;

    // What single precision errs by at worst in values of 1, over the root of the solves, and the share of the tolerance that this may take.
    private const double SingleError = 1.1e-6,
        ShareForRounding = 0.35;

    private readonly ColumnComparer _comparer = new();
    private ColumnEngine<float>? _single;
    private ColumnEngine<double>? _double;
    private DensityEngine? _densities;

    /// <summary>Refines some columns until they are done or the levels run out. Returns the bundles that it solved, in order.</summary>
    public List<Bundle> Solve(Column[] columns, CancellationToken cancellation)
    {
        List<Bundle> solved = [];
        _comparer.Begin(columns, FirstLevel);
        for (int level = FirstLevel; level <= LastLevel; level++)
        {
            foreach (Column[] together in Bundling.Divide(columns.Where(column => GoesOn(column, level))))
            {
                var bundle = new Bundle(together, level);
                if (bundle.Work <= MostWork && !IsQuickerAlone(bundle))
                {
                    solved.Add(bundle);
                    Compare(bundle, together, cancellation);
                }
            }
        }

        return solved;
    }

    /// <summary>Solves the same contracts in a moved market on today's levels, until their changes from today have the tolerance.</summary>
    /// <param name="bundles">Those of today's market.</param>
    /// <param name="moved">For some of their columns, the moved ones.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Check(List<Bundle> bundles, Dictionary<Column, Column> moved, CancellationToken cancellation)
    {
        _comparer.Begin([.. moved.Values], FirstLevel);
        foreach ((Column today, Column follower) in moved)
        {
            follower.Today = today.History;
        }

        foreach (Bundle bundle in bundles)
        {
            if (Followers(bundle, moved, today => today.History!.Has(bundle.Level)) is { } columns)
            {
                Compare(bundle, columns, cancellation);
            }
        }
    }

    /// <summary>The same on the level that priced them alone, with no error. It is for small differences, and so in double precision.</summary>
    public void Read(List<Bundle> bundles, Dictionary<Column, Column> moved, CancellationToken cancellation)
    {
        foreach (Bundle bundle in bundles)
        {
            if (Followers(bundle, moved, today => today.PricedOn == bundle.Level) is { } columns)
            {
                IColumnEngine engine = _double ??= new();
                engine.Run(bundle, columns, cancellation);
                ForEach(columns, (place, column) => _comparer.Read(engine, place, column));
            }
        }
    }

    /// <summary>
    /// One that has missed a level is left. Derivatives that have not settled by some level do so sooner in a solve of their own, which
    /// zooms in on today.
    /// </summary>
    private static bool GoesOn(Column column, int level) =>
        !column.IsDone
        && (column.LastBundle?.Level ?? FirstLevel - 1) == level - 1
        && (!column.IsPriced || level <= (column.IsNearBoundary ? LastLevelNearBoundary : LastLevelForDerivatives));

    /// <summary>
    /// A mesh that follows a sharp exercise boundary beats the fine levels, unless several columns share those. With jumps or dividends
    /// it beats the last level at any boundary.
    /// </summary>
    private static bool IsQuickerAlone(Bundle bundle) =>
        bundle switch
        {
            { HasObstacle: false } or { Level: < FirstFineLevel } => false,
            { Level: < LastLevel } => bundle.Longest.HasSharpBoundary && bundle.Columns.Length < FewestOnFineLevel,
            _ => bundle.Longest
                is { HasSharpBoundary: true }
                    or { Timeline: { Jumps.IsNone: false } or { Track.HasMoves: true } },
        };

    /// <summary>Rounding adds up over the solves, and second derivatives magnify it on the finer meshes.</summary>
    private static bool MayRound(Bundle bundle, bool areFollowers) =>
        SingleError * Math.Sqrt(bundle.Solves)
            <= ShareForRounding * bundle.Columns.Min(column => column.Tolerance / column.Magnitude)
        && (areFollowers || !bundle.Longest.Solution.Settles || bundle.Level <= LastSingleLevelForDerivatives);

    /// <summary>The moved columns that are not done, for those of a bundle's that suit; null if there are none.</summary>
    private static Column?[]? Followers(Bundle bundle, Dictionary<Column, Column> moved, Func<Column, bool> suits)
    {
        Column?[] columns = Array.ConvertAll(
            bundle.Columns,
            column => moved.GetValueOrDefault(column) is { IsDone: false } follower && suits(column) ? follower : null
        );
        return Array.Exists(columns, column => column is not null) ? columns : null;
    }

    private static void ForEach(Column?[] columns, Action<int, Column> read)
    {
        for (int place = 0; place < columns.Length; place++)
        {
            if (columns[place] is { } column)
            {
                read(place, column);
            }
        }
    }

    private void Compare(Bundle bundle, Column?[] columns, CancellationToken cancellation)
    {
        try
        {
            if (Array.TrueForAll(bundle.Columns, column => column.History is null) && DensityEngine.Suits(bundle.Columns))
            {
                _comparer.Compare(bundle, (_densities ??= new()).Run(bundle, cancellation));
                return;
            }

            IColumnEngine engine = MayRound(bundle, areFollowers: columns != bundle.Columns)
                ? _single ??= new()
                : _double ??= new();
            engine.Run(bundle, columns, cancellation);
            ForEach(columns, (place, column) => _comparer.Compare(engine, place, column, bundle));
        }
        catch (ArithmeticException)
        {
            // The columns stay open, and the solves of their own will report any failure.
        }
    }
}
