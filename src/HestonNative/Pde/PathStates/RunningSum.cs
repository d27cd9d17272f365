using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// An Asian's sum of the fixings from today on, in units of the strike, or of their logarithms. Each field is the price at one sum, and
/// a fixing interpolates among them. After the last fixing there is only the bond that pays 1 at the maturity.
/// </summary>
/// <param name="Times">The dates of the fixings.</param>
/// <param name="Counts">How many there have been by each of those, from today on.</param>
/// <param name="OnMean">What is paid, as a function of the logarithm of the mean.</param>
/// <param name="IsGeometric">Whether logarithms are summed.</param>
/// <param name="Past">The sum and the number of the fixings before today.</param>
internal sealed record RunningSum(
    ValueList<double> Times,
    ValueList<int> Counts,
    UnitPayoff OnMean,
    bool IsGeometric,
    (double Sum, int Count) Past
) : PathState(Times)
{
    // The spacing of the sums at the money, in deviations of the fixings to come, and its growth per unit of distance.
    private const double Spacing = 0.1,
        Growth = 0.35;

    // The spacing need not fall below that for this share of all the fixings, since the spread of the spot smooths the kink too.
    private const double LeastShare = 0.05;

    public override (double Down, double Up) Reach => (1, 1.7);

    private int Count => Past.Count + Counts[^1];

    /// <summary>The sum at which the mean is the strike.</summary>
    private double Room => Count * Term(0) - Past.Sum;

    public override (double Low, double High) Kinks(double x) =>
        XOf(Room / Counts[^1]) is var level && double.IsFinite(level) ? (level, level) : (x, x);

    public override int Fields(StateResolution resolution) =>
        Enumerable.Range(0, Times.Count).Max(date => SumsBefore(date, resolution).Length);

    public override void Write(int date, StateResolution resolution, StateUpdate update)
    {
        ReadOnlySpan<double> sums = SumsBefore(date, resolution),
            later = date < Times.Count - 1 ? SumsBefore(date + 1, resolution) : [];
        int fixings = Counts[date] - (date > 0 ? Counts[date - 1] : 0);
        double[] added = [.. resolution.Mesh.Nodes.ToArray().Select(x => fixings * Term(x))];
        Span<double> weights = stackalloc double[Math.Min(StateUpdate.Stencil, later.Length)];
        for (int field = 0; field < sums.Length; field++)
        {
            double sum = sums[field];
            if (later.IsEmpty)
            {
                update.AddTimes(
                    field,
                    0,
                    x => OnMean.At(XOf((Past.Sum + sum + fixings * Term(x)) / Count)),
                    XOf((Room - sum) / fixings)
                );
                continue;
            }

            for (int node = 0; node < added.Length; node++)
            {
                int first = StateUpdate.Interpolate(later, sum + added[node], weights);
                for (int k = 0; k < weights.Length; k++)
                {
                    update.Add(field, node, first + k, node, weights[k]);
                }
            }
        }
    }

    private double Term(double x) => IsGeometric ? x : Math.Exp(x);

    /// <summary>Not a number if no x has the term.</summary>
    private double XOf(double term) => IsGeometric ? term : Math.Log(term);

    /// <summary>They cover all that the mesh can add up to, and are closest where a level path would end at the money.</summary>
    private ReadOnlySpan<double> SumsBefore(int date, StateResolution resolution)
    {
        if (date == 0)
        {
            return new double[1];
        }

        (double low, double high) = (Term(resolution.Mesh.Edges[0]), Term(resolution.Mesh.Edges[^1]));
        int done = Counts[date - 1];
        double level = Math.Clamp(Room / Counts[^1], low, high),
            toCome = (Counts[^1] - done + LeastShare * Counts[^1]) * (IsGeometric ? 1 : level),
            spacing = Math.Min(Spacing * toCome * resolution.Deviation, done * (high - low) / (2 * StateUpdate.Stencil));
        var grading = new SpotGrading();
        grading.Begin(done * low, done * high);
        grading.Refine(done * level, done * level, spacing / resolution.Fineness, Growth / resolution.Fineness);
        return grading.Edges().Span;
    }
}
