using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Fourier;

/// <summary>
/// Lewis's integral for one strike of a model without pieces. Black's integrand at the mean variance is subtracted, which removes
/// the poles. The contour u = scale (sinh(y + iω) − i sin ω) then bends to where both terms die fast, and the trapezoidal rule in y
/// converges geometrically (Boyarchenko and Levendorskii, arXiv 1808.05295).
/// </summary>
internal readonly struct BentContour
{
    private const int Bins = 8,
        MostNodes = 160;

    // The step is chosen for an error of exp(−this), if the integrand were tame in the whole cone.
    private const double Efoldings = 46;

    // A strike that is more deviations than this from the forward makes Black's term swing too fast.
    private const double Farthest = 7;

    // Terms this small end the sum. Waves that are under this at 3/8 of the sampling rate alias by less than the error.
    private const double Negligible = 1e-14,
        Roughest = 2e-6,
        Error = 1e-12;

    // cos(2π k / Bins).
    private static readonly double[] Cosines = [1, Math.Sqrt(0.5), 0, -Math.Sqrt(0.5), -1, -Math.Sqrt(0.5), 0, Math.Sqrt(0.5)];

    private readonly HestonModel _model;
    private readonly double _x,
        _maturity,
        _variance,
        _scale,
        _step,
        _sin,
        _cos;

    private BentContour(HestonModel model, double x, double maturity, double variance)
    {
        (_model, _x, _maturity, _variance) = (model, x, maturity, variance);

        // Far out, Heston's term is exp(−decay u + i frequency u), both times σ. Black's dies within 45° of the real axis.
        double supply = model.V0 + model.Kappa * model.Theta * maturity,
            across = Math.Sqrt((1 - model.Rho) * (1 + model.Rho)),
            frequency = model.Sigma * x - model.Rho * supply,
            backwards = Math.Min(Math.PI / 4, Math.Atan2(across * supply, Math.Abs(frequency))),
            halfCone = (Math.PI / 4 + backwards) / 2;
        (_sin, _cos) = Math.SinCos(Math.CopySign(halfCone - backwards, frequency));
        _step = 2 * Math.PI * halfCone / Efoldings;

        // The nearest singularity is about this far up or down the imaginary axis, where a moment of the spot explodes.
        double explosion = (model.Kappa + 2 / maturity) / (model.Sigma * (1 + Math.Abs(model.Rho))) + 0.5;
        _scale = Math.Min(0.8 / Math.Sqrt(variance), explosion);
    }

    /// <summary>The undiscounted put or digital put of strike 1 and a bound on its error; null unless the rule has clearly converged.</summary>
    public static (double Value, double Error)? TryPrice(HestonModel model, bool digital, Query query)
    {
        double x = query.X,
            variance = model.TotalVariance(query.Maturity),
            deviation = Math.Sqrt(variance);
        if (
            model.LaterPieces.Count > 0
            || !model.JumpLaw.IsNone
            || !(variance > 1e-8)
            || Math.Abs(x) > Farthest * deviation
            || new BentContour(model, x, query.Maturity, variance).Integrate(digital) is not { } integral
        )
        {
            return null;
        }

        double root = Math.Exp(x / 2),
            black = digital
                ? BlackScholes.NormalCdf(deviation / 2 - x / deviation)
                : BlackScholes.TimeValue(x, deviation) + Math.Max(1 - root * root, 0);
        return (black - root / Math.PI * integral, Error * Math.Max(root, 1));
    }

    private double? Integrate(bool digital)
    {
        int lanes = Vector<double>.Count;
        Span<ComplexLanes> sums = stackalloc ComplexLanes[Bins / lanes];
        sums.Clear();
        Vector<double> growth = Vector.Exp(_step * Vector<double>.Indices),
            weight = _step * Vector<double>.One.WithElement(0, 0.5);
        double stride = Math.Exp(_step * lanes);
        for (int node = 0; node < MostNodes; node += lanes)
        {
            Vector<double> shrink = Vector<double>.One / growth,
                sinh = _scale / 2 * (growth - shrink),
                cosh = _scale / 2 * (growth + shrink);
            ComplexLanes terms =
                weight
                * (
                    Integrand(new(_cos * sinh, _sin * (cosh - new Vector<double>(_scale))), digital)
                    * new ComplexLanes(_cos * cosh, _sin * sinh)
                );
            sums[node % Bins / lanes] += terms;
            (growth, weight) = (stride * growth, new(_step));

            // The two terms are alike near the origin, so small differences count only five deviations out.
            Vector<double> sizes = terms.SquaredMagnitude;
            if (
                sizes[lanes - 1] + sizes[lanes - 2] < Negligible * Negligible
                && _variance * sinh[lanes - 1] * sinh[lanes - 1] > 25
            )
            {
                return Total(sums);
            }
        }

        return null;
    }

    /// <summary>Sums by node modulo 8 show the terms' fastest waves too, for free. The total is good only if those have died out.</summary>
    private static double? Total(ReadOnlySpan<ComplexLanes> sums)
    {
        (double total, double atHalf, double inPhase, double inQuadrature) = (0, 0, 0, 0);
        for (int bin = 0; bin < Bins; bin++)
        {
            (int vector, int lane) = Math.DivRem(bin, Vector<double>.Count);
            (double re, double im) = (sums[vector].Re[lane], sums[vector].Im[lane]);
            total += re;
            atHalf += re * Cosines[4 * bin % Bins];
            inPhase += re * Cosines[3 * bin % Bins];
            inQuadrature += im * Cosines[(3 * bin + 6) % Bins];
        }

        return Math.Abs(inPhase) + Math.Abs(inQuadrature) + 30 * Math.Abs(atHalf) < Roughest ? total : null;
    }

    /// <summary>
    /// Heston's integrand less Black's. The letters are those of <see cref="RiccatiStep"/>, from B₀ = 0. That step itself keeps its
    /// parts for the gradient, and measured a fifth slower here, where every default European spends its time.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ComplexLanes Integrand(ComplexLanes u, bool digital)
    {
        double square = _model.Sigma * _model.Sigma;
        ComplexLanes iu = new(-u.Im, u.Re),
            power = 0.5 + iu,
            q = 0.25 + u * u,
            beta = _model.Kappa + 1e-30 - _model.Rho * _model.Sigma * power,
            d = (beta * beta + square * q).Sqrt(),
            black = (_x * iu - _variance / 2 * q).Exp(),
            r = -1 * (q * (beta + d).Inverse()),
            e = _maturity * RiccatiStep.ExpRatio(_maturity * d, (-_maturity * d).Exp()),
            y = square / 2 * (r * e),
            a = r * (_maturity - e * RiccatiStep.LogRatio(y)),
            b = -0.5 * (q * e * (1 + y).Inverse());
        return ((_x * iu + _model.Kappa * _model.Theta * a + _model.V0 * b).Exp() - black) * (digital ? power : q).Inverse();
    }
}
