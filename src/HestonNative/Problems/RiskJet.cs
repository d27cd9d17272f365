using System.Runtime.CompilerServices;
using HestonNative.Models;

namespace HestonNative.Problems;

/// <summary>The second derivatives in x and v and in v twice, and the first one in each <see cref="Parameter"/>.</summary>
internal sealed class RiskJet(double dxv, double dvv)
{
    private ByParameter _slopes;

    /// <param name="byXAndV">The mixed derivative.</param>
    /// <param name="twiceByV">The second in v.</param>
    /// <param name="slopes">One for each parameter that has a tangent, at its place.</param>
    public RiskJet(double byXAndV, double twiceByV, ReadOnlySpan<double> slopes)
        : this(byXAndV, twiceByV) => slopes.CopyTo(_slopes);

    public static RiskJet Zero { get; } = new(0, 0);

    public double Dxv => dxv;

    public double Dvv => dvv;

    public bool IsFinite
    {
        get
        {
            double sum = dxv + dvv;
            foreach (double slope in _slopes)
            {
                sum += slope;
            }

            return double.IsFinite(sum);
        }
    }

    public double this[Parameter parameter] => _slopes[parameter.TangentPlace];

    public static RiskJet operator +(RiskJet a, RiskJet b) => Sum(1, a, b);

    public static RiskJet operator *(double factor, RiskJet a) => Sum(factor, a, Zero);

    public RiskJet WithSecond(double byXAndV, double twiceByV) => new(byXAndV, twiceByV) { _slopes = _slopes };

    public RiskJet WithDxv(double changed) => WithSecond(changed, dvv);

    /// <summary>The same with some derivatives replaced.</summary>
    public RiskJet With(params ReadOnlySpan<(Parameter Of, double Slope)> slopes)
    {
        RiskJet changed = WithDxv(dxv);
        foreach ((Parameter parameter, double slope) in slopes)
        {
            changed._slopes[parameter.TangentPlace] = slope;
        }

        return changed;
    }

    private static RiskJet Sum(double factor, RiskJet scaled, RiskJet other)
    {
        var sum = new RiskJet(factor * scaled.Dxv + other.Dxv, factor * scaled.Dvv + other.Dvv);
        for (int i = 0; i < Parameter.MostTangents; i++)
        {
            sum._slopes[i] = factor * scaled._slopes[i] + other._slopes[i];
        }

        return sum;
    }

    [InlineArray(Parameter.MostTangents)]
    private struct ByParameter
    {
        private double _first;
    }
}
