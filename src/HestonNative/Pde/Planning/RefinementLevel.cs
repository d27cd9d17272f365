namespace HestonNative.Pde;

/// <summary>
/// One resolution of a solve. Each is finer than the last in variance, spot, time and the domain's reach.
/// </summary>
internal readonly struct RefinementLevel
{
    private const int LastQuick = 3;

    private readonly double _logRatio;

    /// <param name="index">Its place in the refinement.</param>
    /// <param name="tuning">The constants.</param>
    /// <param name="pricedOn">
    /// The level that gave the prices their tolerance, if the refinement now goes on for derivatives alone.
    /// </param>
    /// <param name="forVanna">Whether the degree is raised and alternates, so that no cell keeps its error in a mixed derivative.</param>
    public RefinementLevel(int index, Tuning tuning, int? pricedOn = null, bool forVanna = false)
    {
        Index = index;
        double doublings = (index - 2) / 2.0;
        _logRatio = doublings * Math.Log(2);
        Digits = Math.Min(tuning.Digits + tuning.DigitsPerDoubling * doublings, 14);
        Degree =
            Math.Clamp((int)(tuning.Degree + tuning.DegreePerDoubling * doublings + 0.5), 3, 6) + (forVanna ? 1 + index % 2 : 0);
        PastPrice = Math.Max(index - Math.Max(pricedOn ?? index, LastQuick), 0);
    }

    public static int Count => Sizes.Length;

    public int Index { get; }

    public int Degree { get; }

    /// <summary>
    /// How many slow levels up to this one serve only the derivatives. Under an obstacle those lack mostly cells and steps.
    /// </summary>
    public int PastPrice { get; }

    /// <summary>The level aims at an error of 10^−Digits of the solution's amplitude.</summary>
    public double Digits { get; }

    private static ReadOnlySpan<int> Sizes => [4, 6, 8, 12, 16, 24, 32, 48, 64, 80];

    /// <summary>Under an obstacle, what is left on the high levels is mostly the error in x and time.</summary>
    private static ReadOnlySpan<int> SizesUnderObstacle => [4, 6, 8, 12, 16, 24, 28, 32, 40, 48];

    /// <summary>The size of the variance basis, given its greatest variance over its least. A narrow range needs few.</summary>
    public int Polynomials(double range, bool underObstacle = false) =>
        Math.Min(
            underObstacle ? SizesUnderObstacle[Index - PastPrice] + 2 * PastPrice : Sizes[Index],
            range < 1.5 ? 4 + 2 * Index
                : range < 3 ? 4 + 4 * Index
                : int.MaxValue
        );

    /// <summary>The same for one variance that never changes, whose polynomials only interpolate across a few per cent.</summary>
    public int PolynomialsAtRest => 4 + Index / 7 * 2;

    /// <summary>The level's ratio to a power. It grows by √2 a level, and is 1 where there are 8 polynomials.</summary>
    public double Ratio(double power) => Math.Exp(power * _logRatio);
}
