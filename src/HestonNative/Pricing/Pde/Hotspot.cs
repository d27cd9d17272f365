using HestonNative.Discretization;

namespace HestonNative.Pricing.Pde;

/// <summary>
/// The queries that lie next to the exercise boundary. The value leaves the payoff like carry × distance² / v, so its second
/// derivative jumps there and the local error falls only with the square of the cell: those cells must shrink much faster than the rest.
/// </summary>
/// <param name="LowX">The least x of those queries.</param>
/// <param name="HighX">The greatest.</param>
/// <param name="Bend">The largest carry / v among them.</param>
/// <param name="Distance">The least distance of any from the boundary.</param>
internal readonly record struct Hotspot(double LowX, double HighX, double Bend, double Distance)
{
    /// <summary>The queries that a solution puts within a cell of the boundary, on either side; null if there are none.</summary>
    public static Hotspot? Find(UnitProblem problem, PdeSolution solution, IEnumerable<Query> queries)
    {
        (Hotspot? found, TensorGrid grid) = (null, solution.Space.Grid);
        foreach (Query query in queries)
        {
            Affine payoff = problem.Payoff.Branch(query.X);
            double carry = new Affine(problem.Rate.ZeroRate(0) * payoff.Cash, problem.Dividend.ZeroRate(0) * payoff.Asset).At(
                query.X
            );
            double width = grid.Width(TensorGrid.CellOf(grid.X, query.X)),
                bend = carry / Math.Max(query.V, grid.Height(0) / 4);
            double Gap(double v, double x) => solution.Space.Evaluate(solution.Field, v, x) - problem.Payoff.At(x);
            double distance = Math.Sqrt(Math.Max(Gap(query.V, query.X), 0) / bend);
            double towardsStrike = Math.Clamp(
                query.X + Math.Sign(payoff.Cash) * Math.Min(width / 2, Math.Abs(query.X)),
                grid.X[0],
                grid.X[^1]
            );
            if (carry > 0 && distance < 0.8 * width && Gap(Math.Min(1.3 * query.V, grid.V[^1]), towardsStrike) > query.Tolerance)
            {
                Hotspot all = found ?? new(query.X, query.X, bend, distance);
                found = new(
                    Math.Min(all.LowX, query.X),
                    Math.Max(all.HighX, query.X),
                    Math.Max(all.Bend, bend),
                    Math.Min(all.Distance, distance)
                );
            }
        }

        return found;
    }

    /// <summary>The cell size at which a rung has about that error here.</summary>
    public double CellSize(Resolution resolution, double error) =>
        Math.Max(4 * resolution.Degree * Math.Sqrt(error / Bend), 0.7 * Distance) * resolution.Fineness;
}
