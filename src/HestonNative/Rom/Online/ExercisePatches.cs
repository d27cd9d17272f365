using HestonNative.Numerics.Dense;

namespace HestonNative.Rom;

/// <summary>
/// Patches of the plane on each of which the exercise multiplier is one number. Those that stay exercised longest come first. With
/// a share f of a patch exercised, the multiplier is f × carry, and the mean of z is softness × carry × (1 − f)³, since z leaves
/// zero as the square of the distance.
/// </summary>
/// <param name="Means">Patches by modes: each mode's mean.</param>
/// <param name="Masses">The patches' weights, as one column.</param>
/// <param name="Softnesses">As one column. Each grows with the square of its patch's width.</param>
/// <param name="Carries">Patches by loads: the mean of each load but the first, negated.</param>
internal sealed record ExercisePatches(SingleMatrix Means, SingleMatrix Masses, SingleMatrix Softnesses, SingleMatrix Carries)
{
    /// <summary>Modes by patches: the load of a unit multiplier.</summary>
    public SingleMatrix Lifts { get; } = Lift(Means, Masses);

    public int Count => Means.Rows;

    private static SingleMatrix Lift(SingleMatrix means, SingleMatrix masses)
    {
        var lifts = new SingleMatrix(means.Columns, means.Rows);
        for (int k = 0; k < means.Values.Length; k++)
        {
            (int mode, int patch) = Math.DivRem(k, means.Rows);
            lifts.Column(patch)[mode] = means.Values[k] * masses.Values[patch];
        }

        return lifts;
    }
}
