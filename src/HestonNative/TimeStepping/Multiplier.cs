using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HestonNative.TimeStepping;

/// <summary>
/// Ikonen and Toivanen's update of the exercise multiplier λ at a set of points, with two changes that each about halve the
/// error. λ is capped near the rate at which holding the payoff loses value, which the exact λ never exceeds, so that
/// more points than unknowns do not lock an element. And the next solve gets λ extrapolated in time.
/// </summary>
internal static class Multiplier
{
    /// <summary>The cap over the exact bound; the excess lets a state that dipped below the obstacle come back.</summary>
    public const double Headroom = 1.04;

    /// <summary>
    /// On entry <paramref name="guess"/> is the last guess plus (obstacle − u) / h. On return it is the guess for the next
    /// step, λ + momentum × its last change, and at least <paramref name="leastGuess"/>.
    /// Lengths are multiples of <see cref="Padded"/>'s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Update(
        Span<double> multiplier,
        Span<double> guess,
        ReadOnlySpan<double> cap,
        double momentum,
        double leastGuess
    )
    {
        Span<Vector<double>> now = MemoryMarshal.Cast<double, Vector<double>>(multiplier),
            next = MemoryMarshal.Cast<double, Vector<double>>(guess);
        ReadOnlySpan<Vector<double>> most = MemoryMarshal.Cast<double, Vector<double>>(cap);
        for (int i = 0; i < now.Length; i++)
        {
            Vector<double> updated = Vector.MinNative(Vector.MaxNative(next[i], Vector<double>.Zero), most[i]);
            next[i] = Vector.MaxNative(updated + momentum * (updated - now[i]), new Vector<double>(leastGuess));
            now[i] = updated;
        }
    }

    /// <summary>A number of points rounded up to whole vectors of any width.</summary>
    public static int Padded(int points) => (points + 7) / 8 * 8;
}
