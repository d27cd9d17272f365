using MathNet.Numerics.RootFinding;

namespace HestonNative.Study;

/// <summary>
/// The order of convergence that three prices show (Richardson). It needs no true price, so the errors that the three share do
/// not hide it.
/// </summary>
internal static class ObservedOrder
{
    private const double HighestOrder = 30;

    /// <summary>
    /// That of the last row with two earlier ones that differ from it only in the step, or else only in the mesh.
    /// </summary>
    public static double? Of(IReadOnlyList<(StudyCase Case, double Price)> rows)
    {
        StudyCase last = rows[^1].Case;
        (StudyCase Case, double Price)[] inStep = [.. rows.Where(row => IsAlike(row.Case with { Step = last.Step }, last))],
            inMesh = [.. rows.Where(row => IsAlike(row.Case with { CellsV = last.CellsV, CellsX = last.CellsX }, last))];
        return Of(inStep, study => study.Step)
            ?? Of(inMesh, study => 1.0 / study.CellsX)
            ?? Of(inMesh, study => 1.0 / study.CellsV);
    }

    /// <summary>The p for which prices of the form a + b hᵖ have these differences; null if there is none.</summary>
    private static double? Of((StudyCase Case, double Price)[] series, Func<StudyCase, double> size)
    {
        if (series is not [.., var first, var second, var third])
        {
            return null;
        }

        double before = size(first.Case) / size(second.Case),
            after = size(third.Case) / size(second.Case),
            ratio = Math.Abs((first.Price - second.Price) / (second.Price - third.Price));
        double Excess(double order) => Math.Log((Math.Pow(before, order) - 1) / (1 - Math.Pow(after, order)) / ratio);
        bool isMonotone = (before - 1) * (1 - after) > 0;
        if (!isMonotone || ratio == 0 || !double.IsFinite(ratio))
        {
            return null;
        }

        // The search must not try an order of exactly 0, so its interval is lopsided.
        return Bisection.TryFindRoot(Excess, 1 - HighestOrder, HighestOrder, 1e-9, 100, out double order) ? order : null;
    }

    private static bool IsAlike(StudyCase a, StudyCase b) =>
        (a.CellsV, a.CellsX, a.Degree, a.Step, a.Scheme) == (b.CellsV, b.CellsX, b.Degree, b.Step, b.Scheme)
        && (a.Backend, a.Lapack, a.Threads) == (b.Backend, b.Lapack, b.Threads)
        && (a.Sides, a.VarianceRange, a.LogSpotRange, a.WeightPower) == (b.Sides, b.VarianceRange, b.LogSpotRange, b.WeightPower)
        && (a.Kind, a.Model, a.Rate, a.Dividend, a.Maturity) == (b.Kind, b.Model, b.Rate, b.Dividend, b.Maturity)
        && (a.Spot, a.Strike) == (b.Spot, b.Strike)
        && (a.Payoff ?? []).SequenceEqual(b.Payoff ?? []);
}
