using HestonNative.Discretization;
using HestonNative.Pricing.Pde;

namespace HestonNative.Pricing;

/// <summary>A spot at which holding turns into exercising, at a time from today and a variance.</summary>
internal readonly record struct BoundaryPoint(double Time, double Variance, double Spot);

/// <summary>Traces the exercise boundary for plotting. It is good to a few hundredths of a deviation, and carries no error estimate.</summary>
internal static class ExerciseBoundary
{
    private const int Samples = 800,
        MostTimes = 60;

    /// <summary>The boundary at a low, a typical and a high variance. There may be two at negative rates, or none.</summary>
    public static IReadOnlyList<BoundaryPoint> Trace(
        PricingRequest request,
        SparseBackend backend,
        CancellationToken cancellation
    )
    {
        (OptionContract contract, List<BoundaryPoint> points) = (request.Contract, []);
        if (new Decomposition(request).Legs is not [{ Problem.IsPlain: false } leg])
        {
            return points;
        }

        UnitProblem problem = leg.Problem;
        double maturity = contract.Maturity,
            level = request.Model.TotalVariance(maturity) / maturity,
            deviation = Math.Sqrt(level * maturity);
        (double earned, double lost) = problem.ExerciseRates(0, maturity);
        double depth =
            Math.Min(4 * deviation + (earned * lost > 0 ? Math.Max(Math.Log(lost / earned), 0) : 0), 4)
            * (problem.Payoff == UnitPayoff.Call ? 1 : -1);
        (double low, double high) = (
            Math.Max(Math.Min(depth, 0), problem.Lower?.Level ?? -9),
            Math.Min(Math.Max(depth, 0), problem.Upper?.Level ?? 9)
        );
        if (low >= high)
        {
            return points;
        }

        var box = new QueryBox(level / 2, 2 * level, low, high, maturity, maturity);
        Resolution resolution = Resolution.For(5.2, stepped: true);
        TensorGrid grid = new MeshPlanner(problem, box).Plan(resolution);

        // The value leaves the payoff like carry × distance² / v, so this gap is a distance of about a hundredth of a deviation.
        double gap = 2e-4 * Math.Max(Math.Abs(earned), Math.Abs(lost)) * maturity + 1e-6 * deviation,
            last = double.MaxValue;
        using var solution = new PdeSolution(
            problem,
            grid,
            resolution,
            1e-7,
            new SolveContext(Backends.Sparse(backend), false, cancellation)
        );
        solution.Observer = (time, field, onDate) =>
        {
            if (!onDate && last - time < maturity / MostTimes)
            {
                return;
            }

            last = time;
            foreach (double v in (double[])[level / 2, level, 2 * level])
            {
                // The scan starts at the strike. The region is one interval, so gaps in it are noise; its far end may lie off the scan.
                double X(int i) => double.Lerp(depth > 0 ? low : high, depth > 0 ? high : low, (i + 0.5) / Samples);
                (int first, int final) = (Samples, -1);
                for (int i = 0; i < Samples; i++)
                {
                    bool exercised = solution.Space.Evaluate(field, v, X(i)) - problem.Payoff.At(X(i)) < gap;
                    (first, final) = exercised ? (Math.Min(first, i), i) : (first, final);
                }

                int[] ends =
                    final - first < Samples / 100 ? []
                    : final < 0.98 * Samples ? [first, final]
                    : [first];
                double sign = problem.UnderShareMeasure ? -1 : 1;
                points.AddRange(
                    ends.Select(end => new BoundaryPoint(Math.Max(time, 0), v, contract.Strike * Math.Exp(sign * X(end))))
                );
            }
        };
        solution.Solve(box);
        return points;
    }
}
