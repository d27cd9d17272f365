using HestonNative.Discretization;
using HestonNative.Models;
using HestonNative.Numerics.Dense;

namespace HestonNative.Pricing.Rom;

/// <summary>What all problems of a region share: one mesh, weight and stabiliser, which make the operator affine in the parameters.</summary>
internal sealed class RegionMesh
{
    public RegionMesh(IReadOnlyList<ScaledProblem> problems, (double Low, double High) queries, double tolerance)
    {
        double Most(Func<ScaledProblem, double> of) => problems.Max(of);
        double Least(Func<ScaledProblem, double> of) => problems.Min(of);
        double digits = Math.Clamp(Math.Log10(Most(p => p.Deviation) / tolerance), 2, 5),
            rarity = 1.8 * (digits + 1);
        Reach ReachOf(ScaledProblem p) =>
            new(
                new Dynamics(p.Model.Kappa, p.Model.Inflow * p.Deviation * p.Deviation, p.Model.Sigma * p.Deviation, p.Model.Rho),
                p.W * p.Deviation * p.Deviation,
                1,
                rarity
            );

        (Variances, Spots) = (
            (Least(p => p.W) / 1.3, 1.3 * Most(p => p.W)),
            (1.2 * Math.Min(queries.Low, 0) - 0.2, 1.2 * Math.Max(queries.High, 0) + 0.2)
        );
        double sharpness = 1 / Math.Sqrt(1 + Math.Pow(Most(p => p.Model.Sigma / (p.W + p.Model.Inflow)), 2) / 2.5);
        var rows = new Grading(
            0,
            Math.Max(2 * Variances.High, Math.Min(Most(p => new Reach(p.Model, p.W, 1, rarity).Variance.High), 1e4))
        );
        rows.Refine(0, 0, 0.45 * sharpness, 0.9);
        var columns = new Grading(
            Math.Min(Spots.Low - 2, -Most(p => Math.Min(ReachOf(p).Down, rarity) / p.Deviation)),
            Math.Max(Spots.High + 2, Most(p => ReachOf(p).Up / p.Deviation))
        );
        columns.Pin(0);
        columns.Refine(0, 0, 0.3 * sharpness, 0.7);
        columns.Refine(-2, 0, problems.Any(p => p.Rate != 0 || p.Dividend != 0) ? 0.45 : 1, 0.7);

        Difficulty = 1 + 10 * Math.Clamp(Most(p => Math.Max(p.Rate, p.Rate - p.Dividend)), 0, 0.08);
        double fineness = 1.1 * Difficulty * Math.Pow(10, (digits - 3) / 4.4),
            power = Least(p => Coefficients.WeightPower(p.Model));
        Space = new DgSpace(
            new TensorGrid(rows.Lines(fineness), columns.Lines(fineness), problems.Sum(p => p.Model.Rho) > 0),
            digits < 4 ? 3 : 4,
            power
        );
        Steps = (int)(36 * Math.Pow(10, (digits - 3) / 1.65)) + 8;

        // The signs make every term add on the diagonals, so the penalty and the dissipation are at least each problem's own.
        double Largest(Func<Coefficients, double> of) => Most(p => Math.Abs(of(p.Operation(power))));
        double sign = Space.Grid.Rising ? -1 : 1;
        Stabiliser = new(
            Largest(c => c.Avv),
            sign * Most(p => sign * p.Operation(power).Avx),
            0.5,
            Largest(c => c.Bv),
            Largest(c => c.BvSlope),
            sign * Largest(c => c.Bx),
            sign * Largest(c => c.BxSlope),
            0
        );
        (double low, double high) = (Least(p => p.Deviation) / 1.1, 1.1 * Most(p => p.Deviation));
        Deviations = [.. GaussRule.Legendre(5).Nodes.Select(node => double.Lerp(low, high, node))];
    }

    public DgSpace Space { get; }

    public Coefficients Stabiliser { get; }

    /// <summary>A factor, 1 to 1.8, on cells, patches and steps: the error at the boundary grows with what exercise earns.</summary>
    public double Difficulty { get; }

    /// <summary>Time steps of the snapshot solves.</summary>
    public int Steps { get; }

    /// <summary>The range of w that queries can have, with a margin.</summary>
    public (double Low, double High) Variances { get; }

    /// <summary>The same for ξ.</summary>
    public (double Low, double High) Spots { get; }

    public double[] Deviations { get; }

    /// <summary>
    /// How much a point matters to the queries: roughly the density of paths there. Without it the modes would be spent on huge
    /// variances, where z is large and no path goes, and on w = 0, where the weight w^α piles up. It must be smooth: jumps
    /// between elements make the reduced operator unstable.
    /// </summary>
    public static double Relevance(double w, double xi) => (w + 0.02) / (w + 1) / Math.Pow(1 + w / 2, 3) / (1 + xi * xi / 4);

    /// <summary>The block-diagonal mass matrix of the inner product weighted by the relevance.</summary>
    public LinearMap WeightedMass()
    {
        int n = Space.BlockSize;
        PointRule[] rules = PointRule.For(Space, Space.Degree + 3, Space.Degree + 3);
        double[] blocks = new double[Space.Size * n];
        for (int element = 0; element < Space.Grid.Elements; element++)
        {
            (PointRule rule, int column) = (rules[element % rules.Length], Space.ColumnOf(element));
            DenseMatrix weighted = new DenseMatrix(n, rule.Count, [.. rule.FromPoints]).ScaleColumns(point =>
                Relevance(rule.V[point], Space.Grid.X[column] + Space.Grid.Width(column) * rule.S[point])
            );
            SmallKernels.Multiply(weighted.Values, rule.ToPoints, blocks.AsSpan(element * n * n, n * n), n, rule.Count);
        }

        return (vector, result) =>
        {
            for (int at = 0; at < vector.Length; at += n)
            {
                SmallKernels.Product(blocks.AsSpan(at * n), vector.Slice(at, n), result.Slice(at, n));
            }
        };
    }
}
