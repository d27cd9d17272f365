namespace HestonNative.Pde;

/// <summary>
/// Turns the disagreements of successive rungs into an estimate of the last one's error. Two rungs can agree by chance, which does
/// harm only if the error is above the tolerance. So the larger a rung's usual error is beside the tolerance, the more evidence is
/// asked for. The factors were chosen on sweeps of random contracts, at many tolerances.
/// </summary>
internal readonly struct ErrorRule
{
    private const double UsualSafety = 2,
        LeastSafety = 1.25,
        MostSafety = 4,
        FirstPairSafety = 3,
        MostRiskOfFirstPair = 2;

    // A ladder that gets past this rung has found its problem harder than usual, and never goes below the usual safety.
    private const int LastUsualRung = 2;

    // From this rung on, the ladder's own record says more than the usual error does.
    private const int FirstProvenRung = 8;

    // Gaps that fall by less than this from rung to rung add up to more than the least safety covers.
    private const double SlowFall = 1.6;

    // Beyond this size of ρ, the solution has a tilted front that few polynomials cannot follow.
    private const double StrongCorrelation = 0.9;

    private readonly double _usualError,
        _fallPerRung,
        _fastestFall,
        _mostRisk,
        _leastFirstPairSafety;

    public ErrorRule(Outline outline)
    {
        // The first pair's error, as a share of the amplitude, that few easy contracts exceed; how that falls from
        // rung to rung; the fastest fall that is believed; and the risk above which three coarse rungs are too few.
        (double share, _fallPerRung, _fastestFall, _mostRisk) = outline.Family switch
        {
            Family.Kink => (1e-4, 4.0, 12.0, 4.0),
            Family.Obstacle => (2e-4, 2, 10, 2),

            // A window's ends leave jumps that the first three rungs can all miss alike.
            Family.Wall when outline.HasWindow => (1.5e-3, 2, 10, 0),
            Family.Wall => (6e-4, 2, 10, 6),
            Family.Gate => (1.5e-3, 2, 10, 6),
            _ => (6e-4, 2, 12, 6),
        };

        // The first three rungs can all miss alike a front, or a piece that is harder than the typical one of the scales.
        _mostRisk = outline.HasPieces || Math.Abs(outline.Model.Rho) > StrongCorrelation ? 0 : _mostRisk;

        // Under an obstacle the first rung is far worse than the second, so their gap overstates the error more.
        _leastFirstPairSafety = outline.Family == Family.Obstacle ? 1.2 : 1.5;

        // A long life, a variance that sticks at zero and fast mean reversion each make a contract harder.
        Scales scales = outline.Scales;
        double hardness =
            1 + Square(scales.Deviation / 0.5) + Square(scales.NoiseRatio / 2.5) + Square(0.08 / scales.Persistence);
        _usualError = share * hardness * outline.Amplitude * Math.Max(outline.Stake, 1);
    }

    /// <param name="rung">The last rung.</param>
    /// <param name="last">Its disagreement with the one before.</param>
    /// <param name="before">The disagreement before that. A faster fall than rungs usually show is taken for chance.</param>
    /// <param name="tolerance">The error allowed.</param>
    public double Estimate(int rung, double last, double before, double tolerance)
    {
        double risk = _usualError / tolerance;
        if (rung <= 1)
        {
            return rung == 1 && risk < Math.Min(MostRiskOfFirstPair, _mostRisk)
                ? Math.Max(FirstPairSafety * risk, _leastFirstPairSafety) * last
                : double.PositiveInfinity;
        }

        for (int climbed = 1; climbed < rung; climbed++)
        {
            risk /= _fallPerRung;
        }

        double safety = Math.Clamp(
            UsualSafety * Math.Sqrt(risk),
            rung <= LastUsualRung && SlowFall * last <= before ? LeastSafety : UsualSafety,
            rung < FirstProvenRung ? MostSafety : UsualSafety
        );
        return rung <= LastUsualRung && risk > _mostRisk
            ? double.PositiveInfinity
            : safety * Math.Max(last, before / _fastestFall);
    }

    private static double Square(double x) => x * x;
}
