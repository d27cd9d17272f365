using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The usual piece, on all lines at once: a whole cell in one zone, whose paths stop or go on in the same cell. Its nodes then need
/// neither sampling nor projecting.
/// </summary>
internal static class WholeCell
{
    /// <summary>
    /// Adds a cell's share of the earlier state, unless an exercise right cuts one of its lines or passes its bound.
    /// </summary>
    /// <param name="stage">The earlier stage.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="condition">Its zone, which does not move the spot.</param>
    /// <param name="later">The later field and its tangents on the same stage, without spare entries; empty if the paths stop.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryAdd(Stage stage, int cell, in StepCondition condition, ReadOnlySpan<double> later)
    {
        (SpotMesh mesh, int first, int size) = (stage.Mesh, cell * stage.Mesh.Degree, stage.Size / Vector<double>.Count);
        ReadOnlySpan<Vector<double>> roots = Lanes(stage.Basis.RootWeights),
            spots = Lanes(stage.Spots),
            held = Lanes(later);
        Span<Vector<double>> exercised = stackalloc Vector<double>[roots.Length],
            state = MemoryMarshal.Cast<double, Vector<double>>(stage.State);
        if (condition.Least is not null && !TryChoose(stage, first, condition, held, exercised))
        {
            return false;
        }

        (Affine paid, Affine least, double width) = (condition.Paid, condition.Least ?? default, mesh.Width(cell));
        ReadOnlySpan<double> heights = mesh.Heights.Slice(first, mesh.Degree + 1),
            weights = mesh.Element.Weights;
        for (int node = 0, at = first * roots.Length; node < heights.Length; node++)
        {
            double weight = width * weights[node] * heights[node],
                share = weight * heights[node] * condition.Cash.Cash;
            for (int i = 0; i < roots.Length; i++, at++)
            {
                Vector<double> ifHeld = new Vector<double>(paid.Cash) + paid.Asset * spots[at],
                    ifExercised = new Vector<double>(least.Cash) + least.Asset * spots[at];
                state[at] += weight * roots[i] * Vector.ConditionalSelect(exercised[i], ifExercised, ifHeld);
                for (int from = at, to = at; from < held.Length; from += size, to += stage.Length / Vector<double>.Count)
                {
                    state[to] += share * Vector.AndNot(held[from], exercised[i]);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Marks the lines on which the exercise right wins at every node, and says whether it loses at every node on all the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryChoose(
        Stage stage,
        int first,
        in StepCondition condition,
        ReadOnlySpan<Vector<double>> held,
        Span<Vector<double>> exercised
    )
    {
        ReadOnlySpan<Vector<double>> roots = Lanes(stage.Basis.RootWeights),
            spots = Lanes(stage.Spots);
        ReadOnlySpan<double> heights = stage.Mesh.Heights.Slice(first, stage.Mesh.Degree + 1);
        (Affine value, double bound) = (condition.Least!.Value - condition.Paid, condition.Bound?.Most ?? double.MaxValue);
        for (int i = 0; i < roots.Length; i++)
        {
            (Vector<double> least, Vector<double> most) = (new(double.MaxValue), new(double.MinValue));
            for (int node = 0, at = first * roots.Length + i; node < heights.Length; node++, at += roots.Length)
            {
                Vector<double> gain =
                    roots[i] * (new Vector<double>(value.Cash) + value.Asset * spots[at])
                    - condition.Cash.Cash * heights[node] * held[at];
                (least, most) = (Vector.MinNative(least, gain), Vector.MaxNative(most, gain));
            }

            exercised[i] = Vector.GreaterThan<double>(least, Vector<double>.Zero);
            if (Vector.GreaterThanAny(most, exercised[i] & (bound * roots[i])))
            {
                return false;
            }
        }

        return true;
    }

    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
