using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Models;

namespace HestonNative.Fourier;

/// <summary>
/// Solves B′ = ½σ²B² − βB − q/2 and a′ = B over a time T from B₀ and 0, for a segment's powers p. With q = p (1 − p),
/// β = κ − ρσp, d = √(β² + σ²q), r = −q / (β + d), E = (1 − e^(−dT)) / d and y = σ² (r − B₀) E / 2:
/// B = (B₀ (e^(−dT) − σ² r E / 2) − q E / 2) / (1 + y) and a = r T − (r − B₀) E log(1 + y) / y.
/// This form stays on one branch of the logarithm and has no division by σ or κ.
/// </summary>
internal readonly struct RiccatiStep
{
    private const double SeriesBelow = 0.05 * 0.05;

    private readonly HestonPiece _piece;
    private readonly double _length;
    private readonly ComplexLanes _q,
        _overSum,
        _start,
        _beta,
        _d,
        _r,
        _decay,
        _e,
        _logRatio,
        _damping,
        _a;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public RiccatiStep(in Segment segment, Vector<double> u, ComplexLanes start)
    {
        (HestonPiece piece, double length, double outside, double inside) = segment;
        (_piece, _length, _start, Power) = (piece, length, start, segment.Power(u));
        double variance = piece.Sigma * piece.Sigma,
            skew = piece.Rho * piece.Sigma,
            real = outside + inside / 2,
            b = piece.Kappa - skew * real + 1e-30;
        u *= inside;
        _q = new(u * u + new Vector<double>(real * (1 - real)), (1 - 2 * real) * u);
        _beta = new ComplexLanes(new Vector<double>(b), -skew * u);

        // Where q is zero either root serves, and β itself cancels with nothing.
        _d =
            inside == 0 && real * (1 - real) == 0
                ? _beta
                : new ComplexLanes(
                    new Vector<double>(b * b + variance * real * (1 - real))
                        + variance * (1 - piece.Rho) * (1 + piece.Rho) * u * u,
                    (variance * (1 - 2 * real) - 2 * skew * b) * u
                ).Sqrt();
        _overSum = (_beta + _d).Inverse();
        _r = -1 * (_q * _overSum);
        _decay = (-length * _d).Exp();
        _e = length * ExpRatio(length * _d, _decay);
        ComplexLanes y = variance / 2 * ((_r - start) * _e);
        _logRatio = LogRatio(y);
        _damping = (1 + y).Inverse();
        _a = _r * (length - _e * _logRatio) + start * (_e * _logRatio);
        B = (start * (_decay - variance / 2 * (_r * _e)) - 0.5 * _q * _e) * _damping;
    }

    /// <summary>The parameters of <see cref="AddGradient"/>, in its order.</summary>
    public static ModelParameter[] Differentiated { get; } = [Parameter.Kappa, Parameter.Theta, Parameter.Sigma, Parameter.Rho];

    public double Length => _length;

    public ComplexLanes Power { get; }

    public ComplexLanes B { get; }

    /// <summary>κθ a.</summary>
    public ComplexLanes Accrued => KappaTheta * _a;

    private double KappaTheta => _piece.Kappa * _piece.Theta;

    /// <summary>The derivative of κθ a + weight × B in B₀.</summary>
    public ComplexLanes ByStart(ComplexLanes weight) => (KappaTheta * _e + weight * _decay * _damping) * _damping;

    /// <summary>The derivative of κθ a + weight × B in T. B′ moves with B₀ as B does, which avoids a cancellation.</summary>
    public ComplexLanes ByLength(double weight) =>
        KappaTheta * B
        + weight * ((_start * (_piece.Sigma * _piece.Sigma / 2 * _start - _beta) - 0.5 * _q) * (_decay * _damping * _damping));

    /// <summary>Adds the derivatives of κθ a + weight × B in κ, θ, σ and ρ. σ must be above 0.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddGradient(ComplexLanes weight, Span<ComplexLanes> gradient)
    {
        ComplexLanes inverse = _d.Inverse(),
            none = default;
        ComplexLanes byBeta = Change(_beta * inverse, 1 + none, 0, weight),
            byVariance = Change(0.5 * _q * inverse, none, 1, weight);
        gradient[0] += _piece.Theta * _a + byBeta;
        gradient[1] += _piece.Kappa * _a;
        gradient[2] += 2 * _piece.Sigma * byVariance - _piece.Rho * (Power * byBeta);
        gradient[3] -= _piece.Sigma * (Power * byBeta);
    }

    /// <summary>(1 − e^(−z)) / z.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static ComplexLanes ExpRatio(ComplexLanes z, ComplexLanes decay)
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
    public static ComplexLanes LogRatio(ComplexLanes y)
    {
        Vector<long> small = Vector.LessThan(y.SquaredMagnitude, new Vector<double>(SeriesBelow));
        ComplexLanes series = default;
        for (int k = small == Vector<long>.Zero ? 0 : 12; k > 0; k--)
        {
            series = 1.0 / k - y * series;
        }

        return small == Vector<long>.AllBitsSet ? series : ComplexLanes.Select(small, series, (1 + y).Log() * y.Inverse());
    }

    /// <summary>The change of κθ a + weight × B for given changes of d, β and σ².</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ComplexLanes Change(ComplexLanes ofD, ComplexLanes ofBeta, double ofVariance, ComplexLanes weight)
    {
        double variance = _piece.Sigma * _piece.Sigma;
        ComplexLanes ofR = -1 * (_r * _overSum * (ofD + ofBeta)),
            relativeE = ofD * (_length * _decay - _e) * (_d * _e).Inverse(),
            relativeScale = ofVariance / variance + relativeE;

        // The changes of σ² r E / 2 and of y, over σ² E / 2.
        ComplexLanes ofPull = ofR + _r * relativeScale,
            ofY = ofPull - _start * relativeScale;
        ComplexLanes ofA =
                ofR * (_length - _e * _logRatio) - _e * ((_r - _start) * _logRatio * relativeE + (_damping - _logRatio) * ofY),
            ofB =
                (-_length * (_start * _decay * ofD) - _e * (variance / 2 * (_start * ofPull + B * ofY) + 0.5 * _q * relativeE))
                * _damping;
        return KappaTheta * ofA + weight * ofB;
    }
}
