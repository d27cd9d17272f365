namespace HestonNative.Pde;

/// <summary>
/// The mesh's coordinate y, in which x = anchor + (y − anchor) s(v) + shear × v, with s = ((v + floor) / (reference +
/// floor))^power. A kink at the anchor is smoothed over a width that grows with the variance, and a strong correlation tilts it,
/// so in y the solution depends far less on v.
/// </summary>
internal readonly record struct Stretch(double Anchor, double Power, double Floor, double Reference, double Shear = 0)
{
    public static Stretch None => new(0, 0, 1, 1);

    public double Scale(double v) => Power == 0 ? 1 : Math.Pow((v + Floor) / (Reference + Floor), Power);

    /// <summary>The x of the anchor's line at a variance.</summary>
    public double Origin(double v) => Anchor + Shear * v;

    public double ToMesh(double x, double v) => ToMesh(x, v, Scale(v));

    public double ToMesh(double x, double v, double scale) => Anchor + (x - Origin(v)) / scale;

    /// <summary>g = s′/s.</summary>
    public double Growth(double v) => Power / (v + Floor);
}
