using System.Numerics;
using HestonNative.Models;

namespace HestonNative.Fourier;

/// <summary>
/// log E exp(Σ p log(return over its forward)) = Σ κθ a + v0 B + the jumps' part, for a vector of frequencies u, where each segment
/// has its power p. A plain European has p = ½ + iu throughout. The Riccati equation runs back from the maturity, one step for each
/// segment. An instance is a workspace for one thread.
/// </summary>
internal sealed class CharacteristicExponent
{
    private RiccatiStep[] _steps = [];
    private int _count;
    private double _v0;
    private JumpLaw _jumps;

    public ComplexLanes Value { get; private set; }

    /// <summary>A bound on the real part that falls steadily with u. That of jumps themselves can dip and come back.</summary>
    public Vector<double> Envelope { get; private set; }

    /// <summary>B.</summary>
    public ComplexLanes ByV0 => _steps[0].B;

    /// <summary>The derivative as today moves back, which lengthens the first segment.</summary>
    public ComplexLanes ByMaturity =>
        _jumps.IsNone ? _steps[0].ByLength(_v0) : _steps[0].ByLength(_v0) + _jumps.Rate * PerJump(_steps[0].Power);

    public void Compute(double v0, JumpLaw jumps, ReadOnlySpan<Segment> segments, Vector<double> u)
    {
        (_v0, _jumps, _count) = (v0, jumps, segments.Length);
        _steps = _steps.Length < _count ? new RiccatiStep[_count] : _steps;
        (ComplexLanes accrued, ComplexLanes b, Vector<double> dip) = (default, default, default);
        for (int k = _count - 1; k >= 0; k--)
        {
            _steps[k] = new RiccatiStep(segments[k], u, b);
            (accrued, b) = (accrued + _steps[k].Accrued, _steps[k].B);
            if (!jumps.IsNone)
            {
                (double expected, ComplexLanes moment) = (jumps.Rate * segments[k].Length, Moment(_steps[k].Power));
                accrued += expected * (moment - (1 + jumps.Gain * _steps[k].Power));
                dip += expected * (Vector.SquareRoot(moment.SquaredMagnitude) - moment.Re);
            }
        }

        Value = accrued + v0 * b;
        Envelope = Value.Re + dip;
    }

    /// <summary>The derivative in v0, and then those in κ, θ, σ and ρ: for each segment if there is room, and else for a shift of them all.</summary>
    public void Gradient(Span<ComplexLanes> gradient)
    {
        gradient.Clear();
        gradient[0] = ByV0;
        ComplexLanes weight = _v0 + default(ComplexLanes);
        for (int k = 0; k < _count; k++)
        {
            _steps[k].AddGradient(weight, gradient[(gradient.Length > 4 * _count ? 1 + 4 * k : 1)..]);
            weight = k + 1 < _count ? _steps[k].ByStart(weight) : weight;
        }
    }

    /// <summary>The derivatives in the jumps' rate, mean and deviation, if the power is the same throughout.</summary>
    public void JumpGradient(double maturity, Span<ComplexLanes> gradient)
    {
        ComplexLanes power = _steps[0].Power,
            moment = Moment(power);
        double growth = _jumps.Moment(1);
        gradient[0] = maturity * PerJump(power);
        gradient[1] = maturity * _jumps.Rate * (power * (-growth + moment));
        gradient[2] = maturity * _jumps.Rate * _jumps.Deviation * (power * (-growth + power * moment));
    }

    private ComplexLanes Moment(ComplexLanes power) =>
        (power * (_jumps.Mean + _jumps.Deviation * _jumps.Deviation / 2 * power)).Exp();

    private ComplexLanes PerJump(ComplexLanes power) => Moment(power) - (1 + _jumps.Gain * power);
}
