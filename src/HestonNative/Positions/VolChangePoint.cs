using HestonNative.Models;

namespace HestonNative;

/// <summary>The change of the quotes' volatility at one tenor and strike.</summary>
public readonly record struct VolChangePoint
{
    /// <summary>Creates a point.</summary>
    /// <exception cref="InvalidInputException">The tenor or the share is not positive, or the change is outside −1 to 1.</exception>
    public VolChangePoint(double tenor, double share, double change)
    {
        Tenor = Require.Time("the tenor of vol_change", Require.Positive("the tenor of vol_change", tenor));
        Share = Require.Positive("the strike of vol_change", share);
        Change = Require.Between("vol_change", change, -1, 1);
    }

    /// <summary>In years.</summary>
    public double Tenor { get; }

    /// <summary>The strike over today's spot.</summary>
    public double Share { get; }

    /// <summary>0.01 is one point.</summary>
    public double Change { get; }
}
