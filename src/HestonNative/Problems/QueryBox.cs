namespace HestonNative.Problems;

/// <summary>The smallest box around the queries of one solve.</summary>
internal readonly record struct QueryBox(double LowV, double HighV, double LowX, double HighX, double Earliest, double Latest)
{
    public static QueryBox Of(Query query) => new(query.V, query.V, query.X, query.X, query.Maturity, query.Maturity);

    public QueryBox Including(Query query) =>
        new(
            Math.Min(LowV, query.V),
            Math.Max(HighV, query.V),
            Math.Min(LowX, query.X),
            Math.Max(HighX, query.X),
            Math.Min(Earliest, query.Maturity),
            Math.Max(Latest, query.Maturity)
        );
}
