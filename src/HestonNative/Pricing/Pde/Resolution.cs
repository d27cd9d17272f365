namespace HestonNative.Pricing.Pde;

/// <summary>One rung of the ladder that refinement climbs. Each is finer than the last in space, time and the domain's reach.</summary>
/// <param name="Degree">The polynomial degree.</param>
/// <param name="Fineness">What the cell sizes are divided by.</param>
/// <param name="Digits">The rung aims at an error of 10^−Digits of the solution's amplitude.</param>
/// <param name="Steps">Time steps over the whole life, where early exercise needs stepping.</param>
internal readonly record struct Resolution(int Degree, double Fineness, double Digits, int Steps)
{
    public double Target => Math.Pow(10, -Digits);

    /// <summary>The digits between two rungs.</summary>
    public static double Rise(bool stepped) => stepped ? 0.7 : 1;

    /// <summary>
    /// A smooth solution gains a digit per degree. Across an exercise boundary the second derivative jumps, so there the degree
    /// stops at 4 and the cells shrink.
    /// </summary>
    public static Resolution For(double digits, bool stepped)
    {
        if (stepped)
        {
            (int degree, double fineness) = digits < 4.6 ? (3, 0.8) : (4, 0.66);
            return new(
                degree,
                fineness * Math.Pow(10, (digits - 3.5) / 4.4),
                digits,
                2 + (int)(14 * Math.Pow(10, (digits - 3.5) / 1.65))
            );
        }

        int smooth = Math.Clamp((int)digits, 2, 7);
        return new(
            smooth,
            Math.Pow(1.1, smooth - 4) * Math.Pow(10, (digits - smooth - 0.5) / Math.Min(smooth + 1, 6)),
            digits,
            0
        );
    }
}
