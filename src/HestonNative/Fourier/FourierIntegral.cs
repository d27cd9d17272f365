using System.Numerics;
using System.Runtime.InteropServices;
using HestonNative.Models;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Fourier;

/// <summary>What an integral yields for each strike.</summary>
internal enum FourierOutputs
{
    Value,

    /// <summary>The value and its derivatives in x, x twice, v0 and maturity.</summary>
    Slopes,

    /// <summary>Those of <see cref="Slopes"/>, and the second derivatives in x and v0 and in v0 twice.</summary>
    SecondOrder,

    /// <summary>The value and its derivatives in v0, κ, θ, σ and ρ, each shifted alike in all pieces.</summary>
    Gradient,

    /// <summary>The value, its derivative in v0, those in the κ, θ, σ and ρ of each piece that starts before the maturity, and those in any jumps' three.</summary>
    GradientByPiece,
}

/// <summary>
/// Lewis's integral for an undiscounted put of strike 1, 1 − e^(x/2)/π ∫₀^∞ Re(e^(iux) φ(u) / (u² + ¼)) du with x = log(F/K); a
/// digital put has ½ + iu as its divisor. The integrand without e^(iux) is fitted by Legendre series on adaptive panels, once
/// for all strikes, and the oscillation is integrated exactly (Filon's method), so a far strike costs no more than a near one.
/// An instance is a workspace for one thread, and allocates only to grow.
/// </summary>
internal sealed class FourierIntegral
{
    private const int Nodes = SphericalBessel.Orders,
        MostAttempts = 1000;
    private const double HighestFrequency = 1e13;

    // Beyond this many expected jumps of nearly one size, |φ| dips so deeply that a panel could miss its return.
    private const double DeepDip = 3;

    private static readonly GaussRule Rule = GaussRule.Legendre(Nodes);
    private static readonly double[] ToLegendre = LegendreTransform();

    private readonly List<(double Middle, double HalfWidth, double Slope)> _panels = [];
    private readonly List<double> _series = [];
    private readonly List<Segment> _segments = [];
    private readonly List<Slot> _slots = [];
    private readonly CharacteristicExponent[] _exponents =
    [
        .. Enumerable.Range(0, Nodes / Vector<double>.Count).Select(_ => new CharacteristicExponent()),
    ];
    private double[] _samples = [];
    private FourierOutputs _outputs;
    private bool _digital;
    private JumpLaw _jumps;
    private GradientShape _shape;
    private double _error;

    /// <summary>How many numbers each strike gets.</summary>
    public int Count =>
        _outputs switch
        {
            FourierOutputs.Value => 1,
            FourierOutputs.Slopes => 5,
            FourierOutputs.SecondOrder => 7,
            _ => 1 + _slots.Count,
        };

    /// <summary>The parameter of each output of a gradient after the value.</summary>
    public IReadOnlyList<Slot> Slots => _slots;

    private bool IsGradient => _outputs >= FourierOutputs.Gradient;

    private int Stride => 2 * Nodes * Count;

    /// <summary>Fits the integrand of one model and maturity, to an absolute tolerance at the money.</summary>
    public void Fit(HestonModel model, double maturity, bool digital, FourierOutputs outputs, double tolerance) =>
        Fit(model, [new(maturity, 0, 1)], digital, outputs, tolerance);

    /// <summary>The same for a put on a weighted sum of returns, whose forward x then is.</summary>
    public void Fit(HestonModel model, ReadOnlySpan<ReturnWeight> weights, bool digital, FourierOutputs outputs, double tolerance)
    {
        _outputs = outputs;
        _digital = digital;
        _jumps = model.JumpLaw;
        _error = 0;
        double maturity = weights[^1].End;
        Segment.Cut(model, weights, IsGradient, _segments);
        _shape =
            outputs == FourierOutputs.GradientByPiece ? new(_segments.Count, model.Jumps is not null) : new(1, HasJumps: false);
        _slots.Clear();
        CharacteristicExponent.ListSlots(_shape, _slots);
        _samples = _samples.Length == Stride ? _samples : new double[Stride];
        _panels.Clear();
        _series.Clear();
        Span<double> series = stackalloc double[Stride];
        double left = 0,
            width = tolerance < 1e-9 ? 0.25 : 1,
            remainder = 1;
        for (int attempt = 0; attempt < MostAttempts && left < HighestFrequency; attempt++)
        {
            bool mayDip =
                _jumps.Rate * maturity * Math.Exp(-Math.Pow(_jumps.Deviation * left * weights[^1].Inside, 2) / 2) > DeepDip;
            width = mayDip ? Math.Min(width, 2 / Math.Abs(_jumps.Mean)) : width;
            (double slope, double size, double noise) = Sample(model.V0, left, width);
            SmallKernels.Multiply(ToLegendre, _samples, series, Nodes, Nodes);
            double tail =
                width
                * (
                    Math.Abs(series[Nodes - 2])
                    + Math.Abs(series[Nodes - 1])
                    + Math.Abs(series[2 * Nodes - 1])
                    + Math.Abs(series[2 * Nodes - 2])
                )
                / 4;
            double allowed = Math.Max(tolerance, noise * width * (Math.Abs(series[0]) + Math.Abs(series[Nodes])));
            if (!(tail <= allowed))
            {
                width /= 2;
                continue;
            }

            _panels.Add((left + width / 2, width / 2, slope));
            _series.AddRange(series);
            (left, _error) = (left + width, _error + tail);
            width *= Math.Clamp(Math.Pow(allowed / (tail + 1e-300), 0.1), 1, 2) * Math.Min(2, Math.Sqrt(left / width + 1));
            remainder = digital ? size : size / left;
            if ((outputs is FourierOutputs.Slopes or FourierOutputs.SecondOrder ? size * left : remainder) < tolerance / 10)
            {
                break;
            }
        }

        _error += remainder;
    }

    /// <summary>An estimate of the value's absolute error, rounding included.</summary>
    public double Error(double x) => Math.Exp(x / 2) * (_error / Math.PI + 2e-15) + 2e-16;

    /// <summary>Writes the outputs of each x = log(F/K), one strike after another.</summary>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> results)
    {
        int lanes = Vector<double>.Count,
            outputs = Count;
        Span<double> padded = stackalloc double[lanes];
        Span<Vector<double>> sums = stackalloc Vector<double>[outputs];
        for (int start = 0; start < x.Length; start += lanes)
        {
            int count = Math.Min(lanes, x.Length - start);
            padded.Fill(x[start]);
            x.Slice(start, count).CopyTo(padded);
            Integrate(new Vector<double>(padded), sums);
            for (int lane = 0; lane < count; lane++)
            {
                double scale = -Math.Exp(padded[lane] / 2) / Math.PI;
                for (int o = 0; o < outputs; o++)
                {
                    results[(start + lane) * outputs + o] = (o == 0 ? 1 : 0) + scale * sums[o][lane];
                }
            }
        }
    }

    /// <summary>Takes samples at the nodes to Legendre coefficients, times the sign of iⁿ.</summary>
    private static double[] LegendreTransform()
    {
        double[] transform = new double[Nodes * Nodes];
        for (int q = 0; q < Nodes; q++)
        {
            double t = 2 * Rule.Nodes[q] - 1,
                now = 1,
                before = 0;
            for (int n = 0; n < Nodes; n++)
            {
                transform[n + q * Nodes] = (n % 4 < 2 ? 1 : -1) * (2 * n + 1) * Rule.Weights[q] * now;
                (now, before) = (((2 * n + 1) * t * now - n * before) / (n + 1), now);
            }
        }

        return transform;
    }

    /// <summary>
    /// Samples the integrands on a panel, less the mean slope of their phase. Also returns a bound on |φ| at its end, and the samples'
    /// relative rounding error, which grows with the exponent.
    /// </summary>
    private (double Slope, double Size, double Noise) Sample(double v0, double left, double width)
    {
        int lanes = Vector<double>.Count;
        Vector<double> Frequencies(int i) => new Vector<double>(left) + width * new Vector<double>(Rule.Nodes, i * lanes);
        for (int i = 0; i < _exponents.Length; i++)
        {
            _exponents[i].Compute(v0, _jumps, CollectionsMarshal.AsSpan(_segments), Frequencies(i));
        }

        ComplexLanes last = _exponents[^1].Value;
        double slope = (last.Im[lanes - 1] - _exponents[0].Value.Im[0]) / (width * (Rule.Nodes[^1] - Rule.Nodes[0]));
        Span<ComplexLanes> factors = stackalloc ComplexLanes[Math.Max(Count, 7)];
        for (int i = 0; i < _exponents.Length; i++)
        {
            Vector<double> u = Frequencies(i);
            ComplexLanes power = new(new Vector<double>(0.5), u),
                exponent = _exponents[i].Value;
            ComplexLanes phi = new ComplexLanes(
                exponent.Re,
                exponent.Im - slope * (u - new Vector<double>(left + width / 2))
            ).Exp();
            ComplexLanes integrand = _digital ? phi * power.Inverse() : Vector<double>.One / power.SquaredMagnitude * phi;
            if (IsGradient)
            {
                _exponents[i].Gradient(_shape, factors[1..Count]);
            }
            else if (_outputs != FourierOutputs.Value)
            {
                (factors[1], factors[2], factors[3], factors[4]) = (
                    power,
                    power * power,
                    _exponents[i].ByV0,
                    _exponents[i].ByMaturity
                );
                (factors[5], factors[6]) = (power * factors[3], factors[3] * factors[3]);
            }

            for (int o = 0; o < Count; o++)
            {
                ComplexLanes sample = o == 0 ? integrand : integrand * factors[o];
                sample.Re.CopyTo(_samples, 2 * Nodes * o + i * lanes);
                sample.Im.CopyTo(_samples, 2 * Nodes * o + Nodes + i * lanes);
            }
        }

        return (slope, Math.Exp(_exponents[^1].Envelope[lanes - 1]), 4e-15 * (1 + Math.Abs(last.Im[lanes - 1])));
    }

    private void Integrate(Vector<double> x, Span<Vector<double>> sums)
    {
        Span<Vector<double>> bessel = stackalloc Vector<double>[Nodes];
        ReadOnlySpan<double> series = CollectionsMarshal.AsSpan(_series);
        sums.Clear();
        foreach ((double middle, double halfWidth, double slope) in _panels)
        {
            SphericalBessel.Evaluate(halfWidth * (x + new Vector<double>(slope)), bessel);
            (Vector<double> sin, Vector<double> cos) = Vector.SinCos(middle * x);
            for (int o = 0; o < sums.Length; o++, series = series[(2 * Nodes)..])
            {
                Vector<double> re = default,
                    im = default;
                for (int n = 0; n < Nodes; n += 2)
                {
                    re += series[n] * bessel[n] - series[Nodes + n + 1] * bessel[n + 1];
                    im += series[Nodes + n] * bessel[n] + series[n + 1] * bessel[n + 1];
                }

                sums[o] += 2 * halfWidth * (re * cos - im * sin);
            }
        }
    }
}
