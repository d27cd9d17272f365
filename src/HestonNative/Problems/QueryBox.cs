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

    /// <summary>Whether a query lies in the box, or beside it by at most a distance in x and a share of v and of the maturity.</summary>
    public bool IsBeside(in Query query, double distance, double share) =>
        query.X >= LowX - distance
        && query.X <= HighX + distance
        && query.V >= (1 - share) * LowV
        && query.V <= (1 + share) * HighV
        && query.Maturity >= (1 - share) * Earliest
        && query.Maturity <= (1 + share) * Latest;

    /// <summary>
    /// The box with its x moved out to a lattice, whose spacing is the power of 2 below a length. Round values of x, such as that of
    /// the money, lie between its points.
    /// </summary>
    public QueryBox OnLattice(double length)
    {
        double spacing = Math.ScaleB(1, Math.ILogB(length));
        double Below(double x) => spacing * (Math.Floor(x / spacing - 1.0 / 3) + 1.0 / 3);
        return this with { LowX = Below(LowX), HighX = Below(HighX) + spacing };
    }
}
