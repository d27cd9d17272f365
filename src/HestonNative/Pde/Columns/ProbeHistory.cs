using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A column's probes on each refinement level. The same contract in a moved market errs much as it does, so their difference has its
/// tolerance on a coarser level than either, and is added to this column's answer.
/// </summary>
internal sealed class ProbeHistory(Column column)
{
    private readonly Dictionary<(int Level, int Query), double[]> _probes = [];
    private readonly Dictionary<(double X, double V), int> _queries = [];

    public Column Column => column;

    public void Add(int level, int query, ReadOnlySpan<double> probes)
    {
        _probes[(level, query)] = probes.ToArray();
        _queries.TryAdd((column.Queries[query].X, column.Queries[query].V), query);
    }

    public bool Has(int level) => _probes.ContainsKey((level, 0));

    /// <summary>The probes and the best answer that a moved query is set against: those at its own point, or else at today's.</summary>
    public (double[] Probes, Jet Answer) Beside(in Query moved, int level)
    {
        int query = _queries.GetValueOrDefault((moved.X, moved.V));
        return (_probes[(level, query)], column.Answers[query]);
    }
}
