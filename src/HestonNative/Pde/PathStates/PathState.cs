using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What a <see cref="PathState"/> needs to know of a refinement level.</summary>
/// <param name="Mesh">The mesh in x.</param>
/// <param name="SpotEdge">Its edge nearest to the spot.</param>
/// <param name="Fineness">What all spacings are divided by.</param>
/// <param name="Deviation">That of x over the life.</param>
internal sealed record StateResolution(SpotMesh Mesh, int SpotEdge, double Fineness, double Deviation);

/// <summary>
/// Something that a contract remembers of its path. Between its dates it stays as it is, so the price is a few fields that each solve
/// the pricing equation, and a date combines them linearly. There is one field at the maturity, and the first is the price today.
/// </summary>
/// <param name="Times">The dates, ascending. The first may be today, and then moves with the spot.</param>
internal abstract record PathState(ValueList<double> Times)
{
    /// <summary>The field at the maturity.</summary>
    public virtual UnitPayoff Payoff => UnitPayoff.Of(new(1, 0));

    /// <summary>The factors on the distance that a mesh reaches down and up. A path that goes far out is not done with, as a put's is.</summary>
    public abstract (double Down, double Up) Reach { get; }

    /// <summary>The first time at which the value has a kink.</summary>
    public virtual double FirstKink => Times[^1];

    /// <summary>The least and the greatest x at which the payoff of a path from some x has a kink.</summary>
    public virtual (double Low, double High) Kinks(double x) => (x, x);

    /// <summary>The shortest time, among those that overlap a stretch, over which a kink is smoothed wherever the spot has got to.</summary>
    public virtual double ShortestOption(double start, double end) => double.PositiveInfinity;

    /// <summary>The value of what is too brief for a level to resolve, which all levels would miss alike.</summary>
    public virtual double Unresolved(StateResolution resolution) => 0;

    /// <summary>The most fields that any period has.</summary>
    public abstract int Fields(StateResolution resolution);

    /// <summary>Writes the fields before a date in terms of those after it.</summary>
    public abstract void Write(int date, StateResolution resolution, StateUpdate update);
}
