using System.Runtime.InteropServices;
using HestonNative.Fourier;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>One unit problem and all the points at which a book wants it. With a model, it is answered by Fourier.</summary>
internal sealed class SharedSolve(UnitProblem problem, HestonModel? fourierModel, Wanted wanted, Repricing repricing)
{
    // Differences that are no more than rough come from the level below the price's, but from no lower one than this.
    // A barrier's vegas nearly cancel, so they take the price's own level.
    private const int LeastRoughLevel = 2;

    private volatile Jet[]? _answers;
    private FrozenDiscretisation? _frozen;

    public UnitProblem Problem => problem;

    public HestonModel? FourierModel => fourierModel;

    public List<Query> Queries { get; } = new(1);

    /// <summary>Whether some price is made of it. If not, it is a Fourier solve that runs only when an answer is asked for.</summary>
    public bool IsWanted { get; set; }

    /// <summary>A solve of a like problem that runs earlier, and whose meshes this one takes if it can.</summary>
    public SharedSolve? Pattern { get; init; }

    /// <summary>What a user should know about how the answers were reached, if anything.</summary>
    public string? Note { get; private set; }

    public void Run(RefinementPool pool, CancellationToken cancellation)
    {
        if (fourierModel is not null)
        {
            Integrate();
            return;
        }

        Timeline timeline = problem.Timeline(
            Queries.Max(query => query.Maturity),
            wanted.Derivatives >= Derivative.ByFirstParameter ? Queries[0].V : null
        );
        if (problem.IsCertain)
        {
            _answers = [.. Queries.Select(query => CertainPath.Solve(timeline, query.X, wanted.Detail))];
            return;
        }

        double square = problem.VolatilityScale * problem.VolatilityScale;
        List<Query> scaled = square == 1 ? Queries : Queries.ConvertAll(query => query with { V = square * query.V });
        Jet[] answers = pool.Use(refinement => Refine(refinement, timeline, CollectionsMarshal.AsSpan(scaled), cancellation));
        _answers = square == 1 ? answers : Array.ConvertAll(answers, answer => answer.InVarianceOver(square));
    }

    public Jet Answer(int query) => (_answers ?? Integrate())[query];

    private Jet[] Refine(Refinement refinement, Timeline timeline, ReadOnlySpan<Query> queries, CancellationToken cancellation)
    {
        var answers = new Jet[queries.Length];
        if (Pattern?._frozen is { } frozen && frozen.Solution.Timeline.HasShapeOf(timeline))
        {
            if (repricing == Repricing.Rough)
            {
                refinement.Read(frozen, timeline, queries, answers, cancellation);
                return answers;
            }

            refinement.Check(frozen, timeline, queries, answers, cancellation);
            if (answers.Zip(Queries).All(pair => pair.First.Error <= pair.Second.Tolerance))
            {
                return answers;
            }
        }

        Note = refinement.Solve(timeline, queries, wanted with { OneMesh = repricing != Repricing.None }, answers, cancellation);
        _frozen =
            repricing == Repricing.Rough && refinement.Frozen is { } last
                ? refinement.Read(
                    last with
                    {
                        Level = Math.Max(last.Level - (last.Solution.Barriers.HasLevels ? 0 : 1), LeastRoughLevel),
                        Vectors = [],
                    },
                    timeline,
                    queries,
                    answers,
                    cancellation
                )
                : refinement.Frozen;
        return answers;
    }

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
