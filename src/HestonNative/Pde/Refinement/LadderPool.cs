using System.Collections.Concurrent;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Pde;

/// <summary>Lends each solve a workspace that an earlier one has grown. It can be shared between threads.</summary>
internal sealed class LadderPool(SparseSolver solver)
{
    // A workspace that has done this much work may hold tens of megabytes, which few later solves would use.
    private const double MostWorkKept = 1e9;

    private readonly ConcurrentBag<Ladder> _idle = [];

    /// <summary>Does some work on a ladder that no other thread has meanwhile.</summary>
    public T Use<T>(Func<Ladder, T> work)
    {
        Ladder ladder = _idle.TryTake(out Ladder? idle) ? idle : new Ladder(solver.ForCells());
        bool keep = false;
        try
        {
            T result = work(ladder);
            keep = ladder.Work < MostWorkKept;
            return result;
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
