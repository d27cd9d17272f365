using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>Finds the exercise boundary by scanning the engine's solution as it steps.</summary>
internal static class BoundaryTracer
{
    private const int Samples = 800,
        MostTimes = 60,
        RungIndex = 4;

    /// <summary>The boundary at a low, a typical and a high variance. There may be two at negative rates, or none.</summary>
    public static IReadOnlyList<BoundaryPoint> Trace(
        PricingRequest request,
        SparseBackend backend,
        CancellationToken cancellation
    )
    {
        (OptionContract contract, List<BoundaryPoint> points) = (request.Contract, []);
        if (new Decomposition(request).Legs is not [{ Problem: { IsPlain: false, IsCertain: false } problem }])
        {
            return points;
        }

        double maturity = contract.Maturity,
            level = request.Model.TotalVariance(maturity) / maturity,
            deviation = Math.Sqrt(level * maturity),
            rate = problem.Rate.Forward(0, maturity),
            dividend = problem.Dividend.Forward(0, maturity),
            depth = Math.Min(4 * deviation + (rate * dividend > 0 ? Math.Max(Math.Log(dividend / rate), 0) : 0), 4);
        var box = new QueryBox(
            level / 2,
            2 * level,
            Math.Max(-depth, problem.Lower?.Level ?? -depth),
            Math.Min(0, problem.Upper?.Level ?? 0),
            maturity,
            maturity
        );
        if (box.LowX >= box.HighX)
        {
            return points;
        }

        // The value leaves the payoff like carry × distance² / v, so this gap is a distance of about a hundredth of a deviation.
        double gap = 2e-4 * Math.Max(Math.Abs(rate), Math.Abs(dividend)) * maturity + 1e-6 * deviation,
            sign = problem.UnderShareMeasure ? -1 : 1,
            last = double.MaxValue;
        var line = new FieldLine();
        using var engine = new Engine(Backends.Sparse(backend).ForCells());
        engine.Outline.Draw(problem.Timeline(maturity), box, gap);
        engine.Observer = (time, onDate) =>
        {
            if (!onDate && last - time < maturity / MostTimes)
            {
                return;
            }

            last = time;
            foreach (double v in (double[])[level / 2, level, 2 * level])
            {
                line.Aim(engine.Stage, v);
                points.AddRange(
                    Ends(x => line.Value(x) - problem.Payoff.At(x) < gap, box)
                        .Select(x => new BoundaryPoint(Math.Max(time, 0), v, contract.Strike * Math.Exp(sign * x)))
                );
            }
        };
        engine.Run(new Rung(RungIndex, engine.Outline.Tuning), gap, cancellation);
        return points;
    }

    /// <summary>The scan starts at the strike. The region is one interval, so gaps in it are noise; its far end may lie off the scan.</summary>
    private static double[] Ends(Predicate<double> isExercised, QueryBox box)
    {
        double X(int i) => double.Lerp(box.HighX, box.LowX, (i + 0.5) / Samples);
        (int first, int final) = (Samples, -1);
        for (int i = 0; i < Samples; i++)
        {
            (first, final) = isExercised(X(i)) ? (Math.Min(first, i), i) : (first, final);
        }

        return final - first < Samples / 100 ? []
            : final < 0.98 * Samples ? [X(first), X(final)]
            : [X(first)];
    }
}
