using HestonNative.Models;

namespace HestonNative.Pde;

/// <summary>
/// The sum of the squared log returns between dates, paid at the maturity. With y as the earlier x, (x − y)² = x² − 2y x + y². So
/// three fields serve any y: the total with x² in it, x paid at the maturity, and the bond that pays 1 then.
/// </summary>
/// <param name="Times">The resets.</param>
/// <param name="Fixed">The x of a reset before the first, if there was one.</param>
internal sealed record SquaredReturns(ValueList<double> Times, double? Fixed) : PathState(Times)
{
    private const int Total = 0,
        Linear = 1,
        Bond = 2;

    /// <summary>The paths that have crashed have the largest returns, and wide cells hold polynomials exactly.</summary>
    public override (double Down, double Up) Reach => (4, 2);

    public override int Fields(StateResolution resolution) => 3;

    public override void Write(int date, StateResolution resolution, StateUpdate update)
    {
        bool isLast = date == Times.Count - 1;
        int bond = isLast ? 0 : Bond;
        ReadOnlySpan<double> nodes = resolution.Mesh.Nodes;
        for (int node = 0; node < nodes.Length; node++)
        {
            double x = nodes[node];
            if (!isLast)
            {
                update.Add(Total, node, Total, node, 1);
                update.Add(Total, node, Linear, node, -2 * x);
                update.Add(Total, node, Bond, node, x * x);
            }

            if (date > 0)
            {
                update.Add(Total, node, bond, node, x * x);
                update.Add(Linear, node, bond, node, x);
                update.Add(Bond, node, bond, node, 1);
            }
            else if (Fixed is { } earlier)
            {
                update.Add(Total, node, bond, node, (x - earlier) * (x - earlier));
            }
        }
    }
}
