using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>Finds the exercise boundary by scanning the engine's solution as it steps.</summary>
internal static class BoundaryTracer
{
    private const int Samples = 800,
        MostTimes = 60,
        LevelIndex = 4;

    /// <summary>The boundary at a low, a typical and a high variance. There may be two at negative rates, or none.</summary>
    public static IReadOnlyList<BoundaryPoint> Trace(
        PricingRequest request,
        SparseBackend backend,
        CancellationToken cancellation
    )
    {
        OptionContract contract = request.Contract;
        if (new Decomposition(request).Legs is not [{ Problem: { IsPlain: false, IsCertain: false } problem }])
        {
            return [];
        }

        double maturity = contract.Maturity,
            level = Math.Pow(problem.VolatilityScale, 2) * request.Model.TotalVariance(maturity) / maturity,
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
            return [];
        }

        // The value leaves the payoff like carry × distance² / v, so this gap is a distance of about a hundredth of a deviation.
        double gap = 2e-4 * Math.Max(Math.Abs(rate), Math.Abs(dividend)) * maturity + 1e-6 * deviation;
        var scan = new Scan(problem, contract, box, gap);
        using var engine = new Engine(Backends.Sparse(backend).ForCells());
        engine.Run(new(new(problem.Timeline(maturity), box, gap), LevelIndex, gap), cancellation, observer: scan);
        return scan.Points;
    }

    private sealed class Scan(UnitProblem problem, OptionContract contract, QueryBox box, double gap) : IRunObserver
    {
        private readonly FieldLine _line = new();
        private double _last = double.MaxValue;

        public List<BoundaryPoint> Points { get; } = [];

        public bool WantsStep(double time) => _last - time >= contract.Maturity / MostTimes;

        public void SeeStep(Stage stage, double time)
        {
            if (WantsStep(time))
            {
                Add(stage, time);
            }
        }

        /// <summary>At the maturity, an exercise right before a dividend leaves no path that goes on.</summary>
        public void SeeDate(Stage stage, double time, EventDate date)
        {
            if (date.HasExerciseRight || (time == contract.Maturity && date.Move.Moves))
            {
                Add(stage, time);
            }
        }

        private void Add(Stage stage, double time)
        {
            _last = time;
            (double sign, double square) = (problem.UnderShareMeasure ? -1 : 1, Math.Pow(problem.VolatilityScale, 2));
            foreach (double v in (double[])[box.LowV, 2 * box.LowV, box.HighV])
            {
                _line.Aim(stage, v);
                Points.AddRange(
                    Ends().Select(x => new BoundaryPoint(Math.Max(time, 0), v / square, contract.Strike * Math.Exp(sign * x)))
                );
            }
        }

        /// <summary>The scan starts at the strike. The region is one interval, so gaps in it are noise; its far end may lie off the scan.</summary>
        private double[] Ends()
        {
            double X(int i) => double.Lerp(box.HighX, box.LowX, (i + 0.5) / Samples);
            (int first, int final) = (Samples, -1);
            for (int i = 0; i < Samples; i++)
            {
                bool isExercised = _line.Value(X(i)) - problem.Payoff.At(X(i)) < gap;
                (first, final) = isExercised ? (Math.Min(first, i), i) : (first, final);
            }

            return final - first < Samples / 100 ? []
                : final < 0.98 * Samples ? [X(first), X(final)]
                : [X(first)];
        }
    }
}
