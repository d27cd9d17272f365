namespace HestonNative.Pde;

/// <summary>
/// Turns the disagreements of successive rungs into an estimate of the last one's error. Two rungs can agree by chance, which does
/// harm only if the error is above the tolerance. So the less likely a low rung is to meet the tolerance, the more evidence is asked
/// for. The factors are the smallest at which the sweeps show no miss at any tolerance.
/// </summary>
internal readonly struct ErrorRule
{
    private const double LeastSafety = 2,
        FirstPairSafety = 3;

    private readonly double _looseTolerance,
        _mostSafety,
        _fastestFall;

    public ErrorRule(Outline outline)
    {
        // A long life, a variance that sticks at zero and fast mean reversion each raise the error of a low rung.
        Scales scales = outline.Scales;
        double hardness = 1 + Square(scales.Deviation / 0.5) + Square(scales.Wildness / 2.5) + Square(0.08 / scales.Persistence);
        (double loose, _mostSafety, _fastestFall) = ReferenceEquals(outline.Tuning, Tuning.Kink) ? (1e-4, 2.0, 4.0) : (2.5e-4, 3.5, 3);
        _looseTolerance = loose * hardness * outline.Amplitude * Math.Max(outline.Stake, 1);
    }

    /// <param name="last">The disagreement of the last two rungs.</param>
    /// <param name="before">That of the two before, or NaN if there is none. A fall faster than rungs converge is taken for chance.</param>
    /// <param name="tolerance">The error allowed.</param>
    public double Estimate(double last, double before, double tolerance)
    {
        if (double.IsNaN(before))
        {
            return tolerance >= _looseTolerance ? FirstPairSafety * last : double.PositiveInfinity;
        }

        double safety = Math.Clamp(LeastSafety * Math.Sqrt(_looseTolerance / tolerance), LeastSafety, _mostSafety);
        return Math.Max(safety * last, before / _fastestFall);
    }

    private static double Square(double x) => x * x;
}
