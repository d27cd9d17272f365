using System.Runtime.InteropServices;
using HestonNative.Fourier;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>One unit problem and all the points at which a book wants it. With a model, it is answered by Fourier.</summary>
internal sealed class SharedSolve(UnitProblem problem, HestonModel? fourierModel, Wanted wanted)
{
    // Differences that are no more than rough come from the level below the price's, but from no lower one than this.
    // A barrier's vegas nearly cancel, and an exercise boundary moves in steps, so those take the price's own level.
    private const int LeastRoughLevel = 2;

    private volatile Jet[]? _answers;
    private bool _lacksDerivatives;
    private List<SharedSolve>? _followers;
    private FrozenDiscretisation? _frozen,
        _rough;

    public UnitProblem Problem => problem;

    public HestonModel? FourierModel => fourierModel;

    public List<Query> Queries { get; } = new(1);

    public double Maturity => Queries.Max(query => query.Maturity);

    /// <summary>Whether it has its values. It may still lack its derivatives.</summary>
    public bool IsAnswered => _answers is not null;

    public bool IsComplete => IsAnswered && !_lacksDerivatives;

    /// <summary>Whether some price is made of it. If not, it is a Fourier solve that runs only when an answer is asked for.</summary>
    public bool IsWanted { get; set; }

    /// <summary>What it has in common with other solves, if it may be one of their columns.</summary>
    public Equation? Equation { get; init; }

    /// <summary>Whether its queries are those of trades with several strikes or spots.</summary>
    public bool HasSeveralTrades => Queries.Exists(query => !query.IsValueOnly && query.X != Queries[0].X);

    public Repricing Repricing { get; init; }

    /// <summary>The same trade's solve in today's market, which runs earlier, and whose discretisation this one takes if it can.</summary>
    public SharedSolve? Pattern { get; private set; }

    /// <summary>The solves that have this one as their pattern.</summary>
    public IReadOnlyList<SharedSolve> Followers => _followers ?? [];

    /// <summary>What a user should know about how the answers were reached, if anything.</summary>
    public string? Note { get; private set; }

    public void Follow(SharedSolve pattern)
    {
        Pattern = pattern;
        (pattern._followers ??= []).Add(this);
    }

    /// <summary>Returns the query's place. A pattern's mesh must hold its followers' queries too.</summary>
    public int Add(in Query query)
    {
        if (Pattern is not null && Repricing != Repricing.Rough)
        {
            Pattern.Hold(query);
        }

        Queries.Add(query);
        return Queries.Count - 1;
    }

    public void Run(RefinementPool pool, CancellationToken cancellation)
    {
        if (fourierModel is not null)
        {
            Integrate();
            return;
        }

        Timeline timeline = TimelineOf(problem);
        if (problem.IsCertain)
        {
            _answers = [.. Queries.Select(query => CertainPath.Solve(timeline, query.X, wanted.Detail))];
            return;
        }

        Query[] queries = QueriesOf(problem);
        if (_answers is not { } priced)
        {
            Keep(pool.Use(refinement => Refine(refinement, timeline, queries, cancellation)), problem.VolatilityScale);
            return;
        }

        // Columns gave the values, which stay, since the moved markets are set against them.
        int[] places = [.. Enumerable.Range(0, queries.Length).Where(i => !queries[i].IsValueOnly)];
        var own = new Jet[places.Length];
        Note = pool.Use(refinement =>
            refinement.Solve(timeline, Array.ConvertAll(places, i => queries[i]), wanted, own, cancellation)
        );
        foreach ((int i, Jet jet) in places.Zip(own).Where(pair => !pair.Second.IsUnsettled && Note is null))
        {
            priced[i] = jet.InVarianceOver(problem.VolatilityScale * problem.VolatilityScale) with
            {
                Value = priced[i].Value,
                Error = priced[i].Error,
            };
        }
    }

    /// <summary>The solve as a column, with any leverage divided by the size that all the columns share.</summary>
    public Column ToColumn(double volatilityScale, double origin)
    {
        UnitProblem scaled = problem.Leverage is { } leverage
            ? problem with
            {
                Leverage = leverage with { Size = volatilityScale },
            }
            : problem;
        var column = new Column(TimelineOf(scaled), QueriesOf(scaled), origin, wanted, problem.State);
        column.History = _followers is null ? null : new(column);
        return column;
    }

    /// <summary>Takes the answers of a problem whose variance is the market's times the square of a scale.</summary>
    public void Keep(Jet[] answers, double volatilityScale, bool lacksDerivatives = false)
    {
        double square = volatilityScale * volatilityScale;
        _answers = square == 1 ? answers : Array.ConvertAll(answers, answer => answer.InVarianceOver(square));
        _lacksDerivatives = lacksDerivatives;
    }

    public Jet Answer(int query) => (_answers ?? Integrate())[query];

    /// <summary>Adds a query that lies outside the box of those so far.</summary>
    private void Hold(Query query)
    {
        bool Brackets(Func<Query, double> coordinate) =>
            Queries.Exists(one => coordinate(one) <= coordinate(query))
            && Queries.Exists(one => coordinate(one) >= coordinate(query));
        if (!Brackets(one => one.X) || !Brackets(one => one.V))
        {
            Queries.Add(query);
        }
    }

    private Timeline TimelineOf(UnitProblem posed) =>
        posed.Timeline(Maturity, wanted.Derivatives >= Derivative.ByFirstParameter ? Queries[0].V : null);

    private Query[] QueriesOf(UnitProblem posed)
    {
        Query[] queries = [.. Queries];
        foreach (ref Query query in queries.AsSpan())
        {
            query = query with { V = posed.VolatilityScale * posed.VolatilityScale * query.V };
        }

        return queries;
    }

    private Jet[] Refine(Refinement refinement, Timeline timeline, ReadOnlySpan<Query> queries, CancellationToken cancellation)
    {
        var answers = new Jet[queries.Length];
        if (Pattern?._frozen is { } frozen && frozen.Solution.Timeline.HasShapeOf(timeline))
        {
            if (Repricing == Repricing.Rough)
            {
                // The first of them fixes Arnoldi's vectors for the rest.
                FrozenDiscretisation read = refinement.Read(
                    Pattern._rough ?? Roughened(frozen),
                    timeline,
                    queries,
                    answers,
                    cancellation
                );
                Pattern._rough ??= read;
                return answers;
            }

            refinement.Check(frozen, timeline, queries, answers, cancellation);
            if (answers.Zip(Queries).All(pair => pair.First.Error <= pair.Second.Tolerance))
            {
                return answers;
            }
        }

        bool isOneMesh = _followers is not null || Queries.Exists(query => query.IsValueOnly);
        Note = refinement.Solve(timeline, queries, wanted with { OneMesh = isOneMesh }, answers, cancellation);
        _frozen = refinement.Frozen;
        return answers;
    }

    private static FrozenDiscretisation Roughened(FrozenDiscretisation frozen) =>
        frozen with
        {
            Level = Math.Max(
                frozen.Level - (frozen.Solution is { Barriers.HasLevels: true } or { Family: Family.Obstacle } ? 0 : 1),
                LeastRoughLevel
            ),
            Vectors = [],
        };

    private Jet[] Integrate()
    {
        lock (Queries)
        {
            if (_answers is null)
            {
                var answers = new Jet[Queries.Count];
                FourierSolver.Solve(
                    fourierModel!,
                    problem.Payoff,
                    [.. problem.Returns],
                    CollectionsMarshal.AsSpan(Queries),
                    wanted.Detail,
                    answers
                );
                _answers = answers;
            }

            return _answers;
        }
    }
}
