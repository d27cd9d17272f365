using System.Collections.Concurrent;
using HestonNative.Numerics.Sparse;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Lends each solve a workspace that an earlier one has grown. It can be shared between threads.</summary>
internal sealed class LadderPool(SparseSolver solver)
{
    // A workspace that has done this much work may hold tens of megabytes, which few later solves would use.
    private const double MostWorkKept = 1e9;

    private readonly ConcurrentBag<Ladder> _idle = [];

    /// <inheritdoc cref="Ladder.Solve"/>
    public string? Solve(
        Timeline timeline,
        ReadOnlySpan<Query> queries,
        Wanted wanted,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        Ladder ladder = _idle.TryTake(out Ladder? idle) ? idle : new Ladder(solver.ForCells());
        bool keep = false;
        try
        {
            string? note = ladder.Solve(timeline, queries, wanted, answers, cancellation);
            keep = ladder.Work < MostWorkKept;
            return note;
        }
        finally
        {
            if (keep)
            {
                _idle.Add(ladder);
            }
            else
            {
                ladder.Dispose();
            }
        }
    }
}
