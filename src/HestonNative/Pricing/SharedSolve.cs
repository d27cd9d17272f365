using System.Runtime.InteropServices;
using HestonNative.Fourier;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>One unit problem and all the points at which a book wants it. With a model, it is answered by Fourier.</summary>
internal sealed class SharedSolve(UnitProblem problem, HestonModel? fourierModel, Wanted wanted)
{
    private volatile Jet[]? _answers;

    public HestonModel? FourierModel => fourierModel;

    public List<Query> Queries { get; } = new(1);

    /// <summary>Whether some price is made of it. If not, it is a Fourier solve that runs only when an answer is asked for.</summary>
    public bool IsWanted { get; set; }

    /// <summary>What a user should know about how the answers were reached, if anything.</summary>
    public string? Note { get; private set; }

    public void Run(LadderPool ladders, CancellationToken cancellation)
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

        var answers = new Jet[Queries.Count];
        double square = problem.VolatilityScale * problem.VolatilityScale;
        List<Query> scaled = square == 1 ? Queries : Queries.ConvertAll(query => query with { V = square * query.V });
        Note = ladders.Solve(timeline, CollectionsMarshal.AsSpan(scaled), wanted, answers, cancellation);
        _answers = square == 1 ? answers : Array.ConvertAll(answers, answer => answer.InVarianceOver(square));
    }

    public Jet Answer(int query) => (_answers ?? Integrate())[query];

    private Jet[] Integrate()
    {
        lock (Queries)
        {
            if (_answers is null)
            {
                var answers = new Jet[Queries.Count];
                FourierSolver.Solve(
                    fourierModel!,
                    problem.Payoff.Jump > 0,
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
