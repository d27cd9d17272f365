namespace HestonNative.Pde;

/// <summary>
/// The mesh's coordinate y, in which x = anchor + (y − anchor) s(v) + shear × v, with s = ((v + offset) / (reference +
/// offset))^power. A kink at the anchor is smoothed over a width that grows with the variance, and a strong correlation tilts it,
/// so in y the solution depends far less on v.
/// </summary>
internal readonly record struct Stretch(double Anchor, double Power, double Offset, double Reference, double Shear = 0)
{
    public static Stretch None => new(0, 0, 1, 1);

    /// <summary>Whether a level in x is at that y for every variance, but for the shear.</summary>
    public bool Keeps(double x) => Power == 0 || x == Anchor;

    public double Scale(double v) => Power == 0 ? 1 : Math.Pow((v + Offset) / (Reference + Offset), Power);

    /// <summary>The x of the anchor's line at a variance.</summary>
    public double Origin(double v) => Anchor + Shear * v;

    public double ToMesh(double x, double v) => ToMesh(x, v, Scale(v));

    public double ToMesh(double x, double v, double scale) => Anchor + (x - Origin(v)) / scale;

    /// <summary>g = s′/s.</summary>
    public double Growth(double v) => Power / (v + Offset);
}
