using System.Numerics;
using HestonNative.Models;

namespace HestonNative.Fourier;

/// <summary>Which derivatives a gradient has.</summary>
/// <param name="Pieces">One for each segment, or 1 for a shift of them all.</param>
/// <param name="HasJumps">Whether it has those in the jumps' parameters.</param>
internal readonly record struct GradientShape(int Pieces, bool HasJumps);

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

    /// <summary>Lists what <see cref="Gradient"/> writes.</summary>
    public static void ListSlots(GradientShape shape, List<Slot> slots)
    {
        slots.Add(new(Parameter.V0));
        for (int piece = 0; piece < shape.Pieces; piece++)
        {
            foreach (ModelParameter parameter in RiccatiStep.Differentiated)
            {
                slots.Add(new(parameter, piece));
            }
        }

        if (shape.HasJumps)
        {
            slots.AddRange([new(Parameter.JumpRate), new(Parameter.JumpMean), new(Parameter.JumpVolatility)]);
        }
    }

    /// <summary>The derivatives in the parameters.</summary>
    public void Gradient(GradientShape shape, Span<ComplexLanes> gradient)
    {
        gradient.Clear();
        gradient[0] = ByV0;
        int perPiece = RiccatiStep.Differentiated.Length;
        ComplexLanes weight = _v0 + default(ComplexLanes);
        for (int k = 0; k < _count; k++)
        {
            _steps[k].AddGradient(weight, gradient[(1 + perPiece * Math.Min(k, shape.Pieces - 1))..]);
            weight = k + 1 < _count ? _steps[k].ByStart(weight) : weight;
            if (shape.HasJumps)
            {
                AddJumpGradient(_steps[k], gradient[(1 + perPiece * shape.Pieces)..]);
            }
        }
    }

    /// <summary>Adds a segment's derivatives in the jumps' rate, mean and deviation.</summary>
    private void AddJumpGradient(in RiccatiStep step, Span<ComplexLanes> gradient)
    {
        ComplexLanes power = step.Power,
            moment = Moment(power);
        double growth = _jumps.Moment(1),
            expected = step.Length * _jumps.Rate;
        gradient[0] += step.Length * PerJump(power);
        gradient[1] += expected * (power * (-growth + moment));
        gradient[2] += expected * _jumps.Deviation * (power * (-growth + power * moment));
    }

    private ComplexLanes Moment(ComplexLanes power) =>
        (power * (_jumps.Mean + _jumps.Deviation * _jumps.Deviation / 2 * power)).Exp();

    private ComplexLanes PerJump(ComplexLanes power) => Moment(power) - (1 + _jumps.Gain * power);
}
