using HestonNative.Models;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>
/// The values or fluxes on a study's sides. Each mixes the share's value with the payoff's own, which is its discounted value at
/// the forward, and for the paper's call Black and Scholes's at the lowest variance. The paper's misprints are corrected.
/// </summary>
internal sealed class BoundaryData
{
    private readonly (double X, double OfOwn, double OfShare)[] _points;
    private readonly double _rate,
        _dividend,
        _strike,
        _lowestVariance;

    public BoundaryData(StudyCase study, IEnumerable<(Side Side, double V, double X)> points)
    {
        _rate = study.Rate;
        _dividend = study.Dividend;
        _strike = study.Strike;
        bool isPapersCall = IsPapersCall(study);
        (double low, double high) = study.VarianceRange;
        _lowestVariance = isPapersCall ? low : 0;
        (double, double, double) Mixture(Side side, double v, double x)
        {
            double share = _strike * Math.Exp(x),
                height = (v - low) / (high - low);
            return side switch
            {
                Side.HighV => (x, 0, share),
                Side.LowX when isPapersCall => (x, 1 - height, height * share),
                Side.HighX when isPapersCall => (x, 0, v * share / 2),
                _ => (x, 1, 0),
            };
        }

        _points = [.. points.Select(point => Mixture(point.Side, point.V, point.X))];
    }

    public int Count => _points.Length;

    /// <summary>The sides that have data.</summary>
    public static Side[] SidesOf(StudyCase study) => IsPapersCall(study) ? Enum.GetValues<Side>() : [Side.LowX, Side.HighX];

    public static Sides ConditionsOf(StudyCase study)
    {
        Condition atLowV = study.IsNatural ? Condition.Flux : Condition.ZeroDerivative;
        return IsPapersCall(study)
            ? new(Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet, Condition.Flux)
            : new(atLowV, Condition.ZeroDerivative, Condition.Dirichlet, Condition.Dirichlet);
    }

    /// <summary>
    /// Writes a multiple of the data at a time to expiry, interleaved for some payoffs. Any padding is left alone.
    /// </summary>
    public void Write(ReadOnlySpan<StudyPayoff> payoffs, double time, double scale, Span<double> data)
    {
        int count = data.Length / Count;
        double discount = scale * Math.Exp(-_rate * time),
            growth = Math.Exp((_rate - _dividend) * time),
            deviation = Math.Sqrt(_lowestVariance * time),
            knownAt = double.NaN;
        Span<double> own = stackalloc double[payoffs.Length];
        foreach ((double x, double ofOwn, double ofShare) in _points)
        {
            if (ofOwn != 0 && x != knownAt)
            {
                WriteOwn(payoffs, _strike * Math.Exp(x) * growth, deviation, own);
                knownAt = x;
            }

            for (int j = 0; j < own.Length; j++)
            {
                data[j] = discount * (ofOwn * own[j] + ofShare * growth);
            }

            data = data[count..];
        }
    }

    private static bool IsPapersCall(StudyCase study) => study is { IsNatural: false, Kind: StudyKind.European, Payoff: null };

    private static void WriteOwn(ReadOnlySpan<StudyPayoff> payoffs, double forward, double deviation, Span<double> values)
    {
        // Beyond this many deviations a call's time value is below the rounding error.
        const double Far = 9;
        double reach = Math.Exp(Far * deviation);
        for (int j = 0; j < payoffs.Length; j++)
        {
            double strike = payoffs[j].Strike;
            bool hasTimeValue = forward < strike * reach && strike < forward * reach;
            values[j] = payoffs[j].At(forward);
            values[j] += hasTimeValue ? strike * BlackScholes.TimeValue(Math.Log(forward / strike), deviation) : 0;
        }
    }
}
