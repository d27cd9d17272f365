using System.Numerics;
using System.Runtime.CompilerServices;

namespace HestonNative.Pricing.Fourier;

/// <summary>
/// log E exp((½ + iu) log(S_T / F)) = κθ a + v0 B, for a vector of frequencies u. With q = u² + ¼, β = κ − ρσ(½ + iu),
/// d = √(β² + σ²q), r = −q / (β + d), E = (1 − e^(−dT)) / d and y = σ² r E / 2: B = −q E / (2 + 2y) and a = r (T − E log(1 + y) / y).
/// This form stays on one branch of the logarithm and has no division by σ or κ.
/// </summary>
internal readonly struct CharacteristicExponent
{
    private const double SeriesBelow = 0.05 * 0.05;

    private readonly HestonModel _model;
    private readonly double _maturity;
    private readonly Vector<double> _q;
    private readonly ComplexLanes _beta,
        _d,
        _r,
        _decay,
        _e,
        _y,
        _logRatio,
        _damping,
        _a;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public CharacteristicExponent(HestonModel model, double maturity, Vector<double> u)
    {
        (_model, _maturity) = (model, maturity);
        double variance = model.Sigma * model.Sigma,
            skew = model.Rho * model.Sigma,
            b = model.Kappa + 1e-30 - skew / 2;
        _q = u * u + new Vector<double>(0.25);
        _beta = new ComplexLanes(new Vector<double>(b), -skew * u);
        _d = new ComplexLanes(
            new Vector<double>(b * b + variance / 4) + variance * (1 - model.Rho) * (1 + model.Rho) * u * u,
            -2 * skew * b * u
        ).Sqrt();
        _r = -_q * (_beta + _d).Inverse();
        _decay = (-maturity * _d).Exp();
        _e = maturity * ExpRatio(maturity * _d, _decay);
        _y = variance / 2 * (_r * _e);
        _logRatio = LogRatio(_y);
        _damping = (1 + _y).Inverse();
        _a = _r * (maturity - _e * _logRatio);
        ByV0 = -0.5 * _q * (_e * _damping);
    }

    public ComplexLanes Value => _model.Kappa * _model.Theta * _a + _model.V0 * ByV0;

    /// <summary>B.</summary>
    public ComplexLanes ByV0 { get; }

    public ComplexLanes ByMaturity => _model.Kappa * _model.Theta * ByV0 - _model.V0 / 2 * _q * (_decay * _damping * _damping);

    /// <summary>The nearest model whose gradient can be taken, since its formulas divide by σ.</summary>
    public static HestonModel Differentiable(HestonModel model) => model.Sigma > 1e-6 ? model : model with { Sigma = 1e-6 };

    /// <summary>The derivatives in v0, κ, θ, σ and ρ; <paramref name="power"/> is ½ + iu.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Gradient(ComplexLanes power, Span<ComplexLanes> gradient)
    {
        ComplexLanes inverse = _d.Inverse(),
            none = default;
        ComplexLanes byBeta = Change(_beta * inverse, 1 + none, 0),
            byVariance = Change(0.5 * _q * inverse, none, 1);
        gradient[0] = ByV0;
        gradient[1] = _model.Theta * _a + byBeta;
        gradient[2] = _model.Kappa * _a;
        gradient[3] = 2 * _model.Sigma * byVariance - _model.Rho * (power * byBeta);
        gradient[4] = -_model.Sigma * (power * byBeta);
    }

    /// <summary>(1 − e^(−z)) / z.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ComplexLanes ExpRatio(ComplexLanes z, ComplexLanes decay)
    {
        Vector<long> small = Vector.LessThan(z.SquaredMagnitude, new Vector<double>(SeriesBelow));
        ComplexLanes series = default;
        for (int k = small == Vector<long>.Zero ? 0 : 10; k > 1; k--)
        {
            series = 1 - 1.0 / k * (z * series);
        }

        return ComplexLanes.Select(small, series, (1 - decay) * z.Inverse());
    }

    /// <summary>log(1 + y) / y.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ComplexLanes LogRatio(ComplexLanes y)
    {
        Vector<long> small = Vector.LessThan(y.SquaredMagnitude, new Vector<double>(SeriesBelow));
        ComplexLanes series = default;
        for (int k = small == Vector<long>.Zero ? 0 : 12; k > 0; k--)
        {
            series = 1.0 / k - y * series;
        }

        return small == Vector<long>.AllBitsSet ? series : ComplexLanes.Select(small, series, (1 + y).Log() * y.Inverse());
    }

    /// <summary>The exponent's change for given changes of d, β and σ².</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ComplexLanes Change(ComplexLanes ofD, ComplexLanes ofBeta, double ofVariance)
    {
        ComplexLanes relativeR = Vector<double>.One / _q * (_r * (ofD + ofBeta));
        ComplexLanes relativeE = ofD * (_maturity * _decay - _e) * (_d * _e).Inverse();
        ComplexLanes relativeY = ofVariance / (_model.Sigma * _model.Sigma) + (relativeR + relativeE);
        ComplexLanes ofA = relativeR * _a - _r * _e * (relativeE * _logRatio + (_damping - _logRatio) * relativeY);
        return _model.Kappa * _model.Theta * ofA + _model.V0 * (ByV0 * (relativeE - _y * relativeY * _damping));
    }
}
