using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Payments on the log return since the date before. The first field gathers their total. Each other one has an inner edge of the
/// mesh as the earlier spot. At the earlier date it is read on that edge, and those readings are interpolated.
/// </summary>
/// <param name="Times">The resets.</param>
/// <param name="Payment">What a log return pays, once it is held within the limits.</param>
/// <param name="Limits">The least and the greatest log return that count, which may be infinite.</param>
internal sealed record ReturnPayments(ValueList<double> Times, Affine Payment, (double Low, double High) Limits)
    : PathState(Times)
{
    // The least distance between two earlier spots, in deviations of the life.
    private const double Spacing = 0.2;

    // Near the spot they may be as close as this share of their distance from it.
    private const double SpacingByDistance = 0.25;

    // Neither steps nor cells follow an option of under three seconds.
    private const double LeastGap = 1e-7;

    // The least deviation that a mesh resolves, in cells, and the deviations within which a kink matters.
    private const double LeastResolved = 0.25,
        NearKink = 3;

    /// <summary>The x of a reset before the first, if there was one.</summary>
    public double? Fixed { get; init; }

    /// <summary>Whether each payment is per unit of the earlier spot.</summary>
    public bool IsOnSpot { get; init; }

    public override UnitPayoff Payoff => default;

    public override (double Down, double Up) Reach => (2, IsOnSpot ? 2 : 1.2);

    public override double FirstKink => Times.Skip(Fixed is null ? 1 : 0).FirstOrDefault(time => time > LeastGap, Times[^1]);

    public override (double Low, double High) Kinks(double x)
    {
        double[] limits = Array.FindAll([0, Limits.Low, Limits.High], double.IsFinite);
        return (Math.Min(x, Fixed ?? x) + limits.Min(), Math.Max(x, Fixed ?? x) + limits.Max());
    }

    public override double ShortestOption(double start, double end)
    {
        double shortest = double.PositiveInfinity;
        for (int date = 1; date < Times.Count && Times[date - 1] < end; date++)
        {
            double gap = Times[date] - Times[date - 1];
            shortest =
                Times[date] > start + LeastGap && Times[date - 1] < end - LeastGap && gap > LeastGap
                    ? Math.Min(shortest, gap)
                    : shortest;
        }

        return shortest;
    }

    /// <summary>An option whose deviation is far under a cell is read as its payoff. At the money it is worth 0.4 deviations more.</summary>
    public override double Unresolved(StateResolution resolution)
    {
        double cell = resolution.Mesh.Width(resolution.SpotEdge),
            toKink = Math.Min(Math.Abs(Limits.Low), Math.Abs(Limits.High));
        return Times
            .Zip(Times.Skip(1), (start, end) => resolution.Deviation * Math.Sqrt((end - start) / Times[^1]))
            .Where(deviation => deviation < LeastResolved * cell && toKink < NearKink * deviation)
            .Sum(deviation => 0.4 * deviation * Math.Abs(Payment.Asset));
    }

    public override int Fields(StateResolution resolution) => 1 + Samples(resolution).Length;

    public override void Write(int date, StateResolution resolution, StateUpdate update)
    {
        (SpotMesh mesh, int[] edges) = (resolution.Mesh, Samples(resolution));
        if (date < Times.Count - 1)
        {
            update.AddTimes(0, 0, _ => 1);
            AddReadings(mesh, edges, update);
        }

        for (int k = 0; k < edges.Length && date > 0; k++)
        {
            AddPayment(1 + k, mesh.Edges[edges[k]], update);
        }

        if (date == 0 && Fixed is { } earlier)
        {
            AddPayment(0, earlier, update);
        }
    }

    /// <summary>The edges that stand for the earlier spot. A payment's value varies with that more slowly than with the later one.</summary>
    private static int[] Samples(StateResolution resolution)
    {
        (SpotMesh mesh, double least) = (resolution.Mesh, Spacing * resolution.Deviation / resolution.Fineness);
        SortedSet<int> edges = [resolution.SpotEdge];
        foreach (int side in (ReadOnlySpan<int>)[-1, 1])
        {
            for (int last = resolution.SpotEdge, edge = last + side; edge > 0 && edge < mesh.Cells; edge += side)
            {
                double fromSpot = Math.Abs(mesh.Edges[edge] - mesh.Edges[resolution.SpotEdge]);
                if (Math.Abs(mesh.Edges[edge] - mesh.Edges[last]) >= Math.Min(least, SpacingByDistance * fromSpot))
                {
                    edges.Add(last = edge);
                }
            }
        }

        return [.. edges];
    }

    private void AddPayment(int field, double earlier, StateUpdate update) =>
        update.AddTimes(
            field,
            StateUpdate.Cash,
            x => Payment.At(Math.Clamp(x - earlier, Limits.Low, Limits.High)),
            earlier + Limits.Low,
            earlier + Limits.High
        );

    private void AddReadings(SpotMesh mesh, int[] edges, StateUpdate update)
    {
        double[] inner = Array.ConvertAll(edges, edge => mesh.Edges[edge]);
        Span<double> weights = stackalloc double[Math.Min(StateUpdate.Stencil, inner.Length)];
        for (int node = 0; node < mesh.Nodes.Length; node++)
        {
            int first = StateUpdate.Interpolate(inner, mesh.Nodes[node], weights);
            double units = IsOnSpot ? Math.Exp(mesh.Nodes[node]) : 1;
            for (int k = 0; k < weights.Length; k++)
            {
                update.Add(0, node, 1 + first + k, edges[first + k] * mesh.Degree, units * weights[k]);
            }
        }
    }
}
