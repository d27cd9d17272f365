using System.Runtime.InteropServices;
using HestonNative.Pde;
using HestonNative.Pricing.Fourier;

namespace HestonNative.Pricing;

/// <summary>One unit problem and all the points at which a book wants it. With a model, it is answered by Fourier.</summary>
internal sealed class SharedSolve(UnitProblem problem, HestonModel? fourierModel)
{
    public HestonModel? FourierModel => fourierModel;

    public List<Query> Queries { get; } = new(1);

    public Jet[] Answers { get; private set; } = [];

    /// <summary>What a user should know about how the answers were reached, if anything.</summary>
    public string? Note { get; private set; }

    public void Run(LadderPool ladders, bool greeks, CancellationToken cancellation)
    {
        Answers = new Jet[Queries.Count];
        ReadOnlySpan<Query> queries = CollectionsMarshal.AsSpan(Queries);
        if (fourierModel is not null)
        {
            FourierSolver.Solve(fourierModel, problem.Payoff.Jumps, queries, greeks, Answers);
            return;
        }

        Note = ladders.Solve(problem.Timeline(Queries.Max(query => query.Maturity)), queries, greeks, Answers, cancellation);
    }
}
