namespace HestonNative.Pde;

/// <summary>
/// Turns the disagreements of successive rungs into an estimate of the last one's error. Two rungs can agree by chance, which does
/// harm only if the error is above the tolerance. So the larger a rung's usual error is beside the tolerance, the more evidence is
/// asked for.
/// </summary>
internal readonly struct ErrorRule
{
    // A ladder that gets past this rung has found its problem harder than usual, and never goes below the usual safety.
    private const int LastUsualRung = 2;

    // From this rung on, the ladder's own record says more than the usual error does.
    private const int FirstProvenRung = 8;

    // Beyond this noise ratio the variance is nearly always zero. Gaps then fall so slowly that they count this many times.
    private const double StuckNoise = 10,
        StuckFactor = 2;

    private readonly int _firstBelieved;
    private readonly Trust _trust;
    private readonly double _usualError,
        _mostRisk,
        _gapFactor;

    /// <param name="outline">The problem.</param>
    /// <param name="trial">Constants that stand in for the fitted ones.</param>
    public ErrorRule(in Outline outline, Trust? trial = null)
    {
        (_trust, Scales scales) = (trial ?? Trust.Of(outline.Family), outline.Scales);

        // The first three rungs can all miss alike a window's ends, a front, a leverage, or a piece that is harder than the typical one.
        bool hasWindow = outline is { Family: Family.Wall, Timeline.HasWindow: true };
        _mostRisk =
            hasWindow
            || outline.Timeline is { HasPieces: true } or { HasLeverage: true }
            || Math.Abs(outline.Model.Rho) > _trust.StrongCorrelation
                ? 0
                : _trust.MostRisk;

        // A front is so narrow that the first four rungs can all step over it.
        _firstBelieved = outline.Family == Family.Front ? LastUsualRung + 2 : 0;
        _gapFactor = scales.NoiseRatio > StuckNoise ? StuckFactor : 1;

        // A long life, a variance that sticks at zero and fast mean reversion each make a contract harder.
        double hardness =
            1
            + Square(scales.Deviation / _trust.HardDeviation)
            + Square(scales.NoiseRatio / _trust.HardNoise)
            + Square(_trust.HardPersistence / scales.Persistence);
        _usualError =
            _trust.UsualError
            * (hasWindow ? _trust.WindowFactor : 1)
            * hardness
            * outline.Amplitude
            * Math.Max(outline.Landmarks.Stake, 1);
    }

    /// <param name="rung">The last rung.</param>
    /// <param name="last">Its disagreement with the one before.</param>
    /// <param name="before">The disagreement before that. A faster fall than rungs usually show is taken for chance.</param>
    /// <param name="tolerance">The error allowed.</param>
    /// <param name="timeError">Arnoldi's estimate of its own error on the last rung.</param>
    public double Estimate(int rung, double last, double before, double tolerance, double timeError = 0) =>
        rung < _firstBelieved
            ? double.PositiveInfinity
            : _gapFactor * OfSpace(rung, last, before, _usualError / tolerance) + _trust.TimeShare * timeError;

    /// <summary>Whether no estimate at a tolerance would use the first rung, since three rungs are too few.</summary>
    public bool SkipsFirst(double tolerance) => _usualError / tolerance / _trust.FallPerRung > _mostRisk;

    private static double Square(double x) => x * x;

    private double OfSpace(int rung, double last, double before, double risk)
    {
        if (rung <= 1)
        {
            return rung == 1 && risk < Math.Min(_trust.MostRiskOfFirstPair, _mostRisk)
                ? Math.Max(_trust.FirstPairSafety * risk, _trust.LeastFirstPairSafety) * last
                : double.PositiveInfinity;
        }

        for (int climbed = 1; climbed < rung; climbed++)
        {
            risk /= _trust.FallPerRung;
        }

        double least = rung <= LastUsualRung && _trust.SlowFall * last <= before ? _trust.LeastSafety : _trust.UsualSafety,
            most = rung < FirstProvenRung ? _trust.MostSafety : _trust.UsualSafety,
            safety = Math.Max(Math.Min(_trust.UsualSafety * Math.Sqrt(risk), most), least);
        return rung <= LastUsualRung && risk > _mostRisk
            ? double.PositiveInfinity
            : safety * Math.Max(last, before / _trust.FastestFall);
    }
}
