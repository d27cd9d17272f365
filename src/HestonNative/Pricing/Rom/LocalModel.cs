using HestonNative.Discretization;
using HestonNative.Numerics.Dense;

namespace HestonNative.Pricing.Rom;

/// <summary>The reduced model of one region of the box. Nothing that is used online has the size of the mesh.</summary>
/// <param name="Window">The part of the mesh that queries fall in.</param>
/// <param name="Steps">Time steps.</param>
/// <param name="Operators">Columns of modes² entries: the stabiliser's matrix, then one for each coefficient.</param>
/// <param name="Deviations">The values of s at which e^(sξ) is tabulated.</param>
/// <param name="Loads">Columns: ½ w δ(ξ), then 1 for ξ &lt; 0, then e^(sξ) for ξ &lt; 0 at each tabulated s.</param>
/// <param name="Patches">Where exercise is decided.</param>
/// <param name="Readout">The modes on the window, element by element, each a block of basis functions by modes.</param>
internal sealed record LocalModel(
    DgSpace Window,
    int Steps,
    DenseMatrix Operators,
    double[] Deviations,
    DenseMatrix Loads,
    ExercisePatches Patches,
    double[] Readout
)
{
    public int Modes => Loads.Rows;

    public PackedMatrix PackedOperators { get; } = new(Operators);
}

/// <summary>Patches of the plane on each of which the exercise multiplier is one number, and z ≥ 0 holds in the mean.</summary>
/// <param name="Centres">The mean ξ of each.</param>
/// <param name="Means">Patches by modes: each mode's mean.</param>
/// <param name="Lifts">Modes by patches: the load of a unit multiplier.</param>
internal sealed record ExercisePatches(double[] Centres, DenseMatrix Means, DenseMatrix Lifts)
{
    public PackedMatrix PackedMeans { get; } = new(Means);

    public PackedMatrix PackedLifts { get; } = new(Lifts);
}
