using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Which levels of the variance matter, and the variable z in which the solution is taken to be a polynomial.</summary>
/// <param name="Low">The least variance; the process is reflected there unless it is 0.</param>
/// <param name="High">The greatest, where it is reflected.</param>
/// <param name="Shift">z runs from 0 to 1, evenly in log(v + shift).</param>
/// <param name="Discount">λT: how fast later times are discounted.</param>
/// <param name="LeastSigma">σ is widened to this, so that the measure is never a point.</param>
/// <param name="FirstStart">The least variance today.</param>
/// <param name="LastStart">The greatest.</param>
internal readonly record struct VariancePlan(
    double Low,
    double High,
    double Shift,
    double Discount,
    double LeastSigma,
    double FirstStart,
    double LastStart
);

/// <summary>
/// The discounted time w that the variance spends at each level, from (λ − L*) w = δ(v0) on a fine Markov chain. Since L* w ≤ λ w,
/// the pricing equation is dissipative up to λ in w's inner product, and so is any Galerkin method under it. Where the law changes, each
/// piece starts from the measure of the one before, which keeps that true for the last.
/// </summary>
internal sealed class OccupationMeasure
{
    private readonly AlignedBuffer _points = new(),
        _variances = new(),
        _weights = new(),
        _rates = new();

    public VariancePlan Plan { get; private set; }

    /// <summary>log((High + Shift) / (Low + Shift)).</summary>
    public double LogSpan { get; private set; }

    /// <summary>Chebyshev's points in z, which crowd at both ends as the roots of the polynomials do.</summary>
    public ReadOnlySpan<double> Points => _points.Span;

    public ReadOnlySpan<double> Variances => _variances.Span;

    public ReadOnlySpan<double> Weights => _weights.Span;

    private Span<double> Up => _rates.Span[..Points.Length];

    private Span<double> Down => _rates.Span[Points.Length..];

    /// <summary>Builds the measure of the last of some periods, which start today.</summary>
    public void Build(in VariancePlan plan, ReadOnlySpan<Period> periods, int count)
    {
        (Plan, LogSpan) = (plan, Math.Log((plan.High + plan.Shift) / (plan.Low + plan.Shift)));
        PlacePoints(count);
        Span<double> weights = _weights.Zeros(count);
        for (int start = 0, starts = plan.FirstStart < plan.LastStart ? 4 : 1; start < starts; start++)
        {
            AddSource(double.Lerp(plan.FirstStart, plan.LastStart, start / 3.0), weights);
        }

        while (!periods.IsEmpty)
        {
            (Dynamics law, double length) = Period.TakePiece(ref periods, plan.LeastSigma);
            SetRates(law);
            SolveBalance(weights, (periods.IsEmpty ? plan.Discount : 1) / length);
            TensorPrimitives.Multiply(weights, periods.IsEmpty ? 1 : 1 / length, weights);
        }
    }

    public double PointOf(double v) => Math.Clamp(Math.Log((v + Plan.Shift) / (Plan.Low + Plan.Shift)) / LogSpan, 0, 1);

    /// <summary>Overwrites each z with its variance.</summary>
    public void ToVariances(Span<double> points)
    {
        TensorPrimitives.Multiply(points, LogSpan, points);
        TensorPrimitives.Exp(points, points);
        foreach (ref double value in points)
        {
            value = Plan.Low + (Plan.Low + Plan.Shift) * (value - 1);
        }
    }

    /// <summary>Writes the variance's drift at each point.</summary>
    public void WriteDrifts(in Dynamics model, Span<double> drifts)
    {
        ReadOnlySpan<double> v = Variances;
        for (int i = 0; i < v.Length; i++)
        {
            drifts[i] = model.KappaTheta - model.Kappa * v[i];
        }

        (drifts[0], drifts[^1]) = EndDrifts(model);
    }

    /// <summary>The drifts at the two ends, with the push that reflects the variance there.</summary>
    private (double Low, double High) EndDrifts(in Dynamics model)
    {
        ReadOnlySpan<double> v = Variances;
        double noise = model.Sigma * model.Sigma;
        return (
            Math.Max(model.KappaTheta - model.Kappa * v[0], 0) + noise * v[0] / (v[1] - v[0]),
            Math.Min(model.KappaTheta - model.Kappa * v[^1], 0) - noise * v[^1] / (v[^1] - v[^2])
        );
    }

    private void PlacePoints(int count)
    {
        Span<double> points = _points.Resize(count),
            variances = _variances.Resize(count);
        double twiceCosine = 2 * Math.Cos(Math.PI / (count - 1));
        for ((int i, double now, double before) = (0, 1.0, twiceCosine / 2); i < count; i++)
        {
            points[i] = (1 - now) / 2;
            (now, before) = (twiceCosine * now - before, now);
        }

        points.CopyTo(variances);
        ToVariances(variances);
    }

    /// <summary>Central differences, with just enough diffusion added to keep both rates positive.</summary>
    private void SetRates(in Dynamics model)
    {
        _rates.Resize(2 * Points.Length);
        ReadOnlySpan<double> v = Variances;
        Span<double> up = Up,
            down = Down;
        for (int i = 1; i < v.Length - 1; i++)
        {
            double left = v[i] - v[i - 1],
                right = v[i + 1] - v[i],
                drift = model.KappaTheta - model.Kappa * v[i],
                diffusion = double.MaxNative(
                    model.Sigma * model.Sigma * v[i],
                    1.02 * double.MaxNative(drift * right, -drift * left)
                ),
                scale = 1 / (left * right * (left + right));
            (up[i], down[i]) = ((diffusion + drift * left) * left * scale, (diffusion - drift * right) * right * scale);
        }

        (double atLow, double atHigh) = EndDrifts(model);
        (down[0], up[0]) = (0, atLow / (v[1] - v[0]));
        (down[^1], up[^1]) = (-atHigh / (v[^1] - v[^2]), 0);
    }

    private void AddSource(double start, Span<double> source)
    {
        ReadOnlySpan<double> v = Variances;
        int below = 0;
        while (below < v.Length - 2 && v[below + 1] < start)
        {
            below++;
        }

        double share = Math.Clamp((start - v[below]) / (v[below + 1] - v[below]), 0, 1);
        source[below] += 1 - share;
        source[below + 1] += share;
    }

    /// <summary>Thomas's algorithm, with the pivots written as sums of positive terms so that a small λ is not lost.</summary>
    private void SolveBalance(Span<double> weights, double rate)
    {
        Span<double> up = Up,
            down = Down,
            inverses = stackalloc double[weights.Length];
        double leak = 0,
            inflow = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            leak = rate + (i > 0 ? down[i] * leak * inverses[i - 1] : 0);
            inverses[i] = 1 / (leak + up[i]);
            weights[i] += inflow;
            inflow = up[i] * inverses[i] * weights[i];
        }

        inflow = 0;
        for (int i = weights.Length - 1; i >= 0; i--)
        {
            // The least weight keeps the polynomials defined where the variance never goes.
            weights[i] = (weights[i] + inflow) * inverses[i] + 1e-200;
            inflow = down[i] * weights[i];
        }
    }
}
