using System.Collections.Concurrent;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Pde;

/// <summary>Lends each solve a workspace that an earlier one has grown. It can be shared between threads.</summary>
internal sealed class RefinementPool(SparseSolver solver)
{
    // A workspace that has done this much work may hold tens of megabytes, which few later solves would use.
    private const double MostWorkKept = 1e9;

    private readonly ConcurrentBag<Refinement> _idle = [];

    private readonly ConcurrentBag<ColumnRefinement> _idleForColumns = [];

    /// <summary>The same for columns.</summary>
    public void Use(Action<ColumnRefinement> work)
    {
        ColumnRefinement refinement = _idleForColumns.TryTake(out ColumnRefinement? idle) ? idle : new();
        work(refinement);
        _idleForColumns.Add(refinement);
    }

    /// <summary>Does some work on a refinement that no other thread has meanwhile.</summary>
    public T Use<T>(Func<Refinement, T> work)
    {
        Refinement refinement = _idle.TryTake(out Refinement? idle) ? idle : new Refinement(solver.ForCells());
        bool keep = false;
        try
        {
            T result = work(refinement);
            keep = refinement.Work < MostWorkKept;
            return result;
        }
        finally
        {
            if (keep)
            {
                _idle.Add(refinement);
            }
            else
            {
                refinement.Dispose();
            }
        }
    }
}
