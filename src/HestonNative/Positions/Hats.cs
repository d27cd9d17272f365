namespace HestonNative.Positions;

/// <summary>Interpolation that is linear between some nodes, and level beyond them.</summary>
internal static class Hats
{
    /// <summary>The two nodes about a point, and the share of the upper one in it.</summary>
    /// <param name="nodes">Ascending, and at least one.</param>
    /// <param name="at">The point.</param>
    public static (int Lower, int Upper, double Share) About(double[] nodes, double at)
    {
        int found = Array.BinarySearch(nodes, at),
            upper = Math.Min(found < 0 ? ~found : found, nodes.Length - 1),
            lower = Math.Max(upper - 1, 0);
        return (lower, upper, lower == upper ? 0 : Math.Min((at - nodes[lower]) / (nodes[upper] - nodes[lower]), 1));
    }

    public static double Interpolate(double[] nodes, double at, Func<int, double> valueOfNode)
    {
        (int lower, int upper, double share) = About(nodes, at);
        return double.Lerp(valueOfNode(lower), valueOfNode(upper), share);
    }
}
