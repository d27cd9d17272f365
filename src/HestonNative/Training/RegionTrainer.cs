using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Pde;
using HestonNative.Pricing.Rom;

namespace HestonNative.Training;

/// <summary>Makes the model of one region: snapshots, their projection, and the size that prices its problems soonest.</summary>
internal sealed class RegionTrainer(
    TrainingOptions options,
    SparseSolver solver,
    DenseAlgebra algebra,
    CancellationToken cancellation
)
{
    private const int SpanningProblems = 2000,
        Solves = 340,
        CheckedProblems = 110,
        StrikesPerProblem = 16;

    // The checks' tolerance, as a share of the model's. The full solver's true error is typically a tenth of its tolerance.
    private const double TruthShare = 0.5;

    // Larger sizes than these make a large file, so they are kept for tolerances under 1e-4.
    private const int UsualSizes = 4;

    // A row that is left to the full solver costs about 1.5 usual solves, and users mind it more than that.
    private const double UncoveredCost = 8;

    // As shares of the life.
    private static readonly double[] SnapshotTimes = [0.08, 0.3, 0.65, 1];

    /// <summary>Each size with its cost, as a share of a full American solve at 1e-4.</summary>
    private static readonly (ModelSize Size, double Cost)[] Sizes =
    [
        (new(16, 32, 12), 0.02),
        (new(32, 64, 14), 0.05),
        (new(48, 96, 16), 0.09),
        (new(64, 128, 18), 0.16),
        (new(80, 160, 28), 0.35),
        (new(96, 192, 48), 0.8),
    ];

    private bool IsAmerican => options.Exercise == ExerciseStyle.American;

    /// <summary>How much tighter the tolerance is than 1e-4.</summary>
    private double Tightness => 1e-4 / options.Tolerance;

    /// <summary>The factor on the number of cells. Without an exercise boundary, errors fall much faster with it.</summary>
    private double Fineness =>
        Math.Clamp(IsAmerican ? 1.25 * Math.Pow(Tightness, 0.25) : 0.9 * Math.Pow(Tightness, 0.12), 0.7, 2);

    /// <summary>Returns the model, and the share of the region's rows that it would leave to the full solver.</summary>
    /// <param name="members">Random requests in the region.</param>
    public (ProjectedModel Model, double Uncovered) Train(PricingRequest[] members)
    {
        (PricingRequest[] unseen, int seen) = (
            members[^Math.Min(CheckedProblems, members.Length / 2)..],
            Math.Min(SpanningProblems, members.Length / 2)
        );
        ScaledProblem[] problems = [.. members[..seen].Select(request => ScaledQuery.Of(request).Problem)];
        var space = new RegionSpace(problems, Fineness);
        Snapshots[] solves = Solve(space, Sampling.SpreadOut(problems, Solves));
        Check[] checks = [.. unseen.SelectMany(Checks)];
        (ModelSize Size, double Cost)[] sizes = Tightness > 1 ? Sizes : Sizes[..UsualSizes];
        var projector = new RegionProjector(space, solves, sizes[^1].Size.Modes, Tightness > 3 ? 5 : 3, algebra);
        Range cells = Window(space, members);
        (ProjectedModel Model, double Uncovered, double Cost)? best = null;
        foreach ((ModelSize size, double cost) in sizes.TakeWhile(next => !(next.Cost > best?.Cost)))
        {
            ProjectedModel model = projector.Build(
                IsAmerican ? size : size with { Patches = 0, Steps = (int)(size.Steps * Math.Max(Math.Sqrt(Tightness), 1)) },
                cells
            );
            ReadoutFit.Correct(model, solves, cells.Start.Value * model.Readout.Mesh.Degree, algebra);
            double uncovered = ErrorFit.Fit(model, checks, options.Tolerance),
                total = cost + uncovered * UncoveredCost * Math.Max(Tightness, 1);
            best = total > best?.Cost && best?.Uncovered < 1 ? best : (model, uncovered, total);
        }

        return (best!.Value.Model, best.Value.Uncovered);
    }

    private Snapshots[] Solve(RegionSpace space, IEnumerable<ScaledProblem> problems)
    {
        using var full = new SnapshotSolver(solver.ForCells());
        int rung = Math.Clamp((int)(3 + Math.Log(Tightness, 3)) + (IsAmerican ? 0 : 1), 3, 8);
        return [.. problems.Select(problem => full.Solve(space, problem, SnapshotTimes, rung, cancellation))];
    }

    /// <summary>The cells that the region's queries fall in, and the strike's.</summary>
    private Range Window(RegionSpace space, PricingRequest[] members)
    {
        SpotMesh mesh = SpotMesh.Of(space.Edges, space.Stage.Mesh.Degree);
        int[] cells =
        [
            .. from request in members.Take(2 * SpanningProblems)
            from spot in (double[])[options.Box.Moneyness.Low, options.Box.Moneyness.High]
            let query = ScaledQuery.Of(request with { Market = request.Market with { Spot = spot } })
            select mesh.CellOf(space.Stretch.ToMesh(query.Xi, query.Problem.W)),
            mesh.CellOf(0),
        ];
        return cells.Min()..(cells.Max() + 1);
    }

    /// <summary>A problem at strikes across the box, which share a solve. A price that missed its tolerance is no truth.</summary>
    private IEnumerable<Check> Checks(PricingRequest request)
    {
        (double low, double high) = options.Box.Moneyness;

        // The digits of a random spot shift the strikes, so that problems do not all check the same ones.
        double offset = request.Market.Spot * 1e3 % 1;
        PricingRequest[] row =
        [
            .. Enumerable
                .Range(0, StrikesPerProblem)
                .Select(k =>
                    request with
                    {
                        Market = request.Market with
                        {
                            Spot = low * Math.Pow(high / low, Math.Clamp((k + offset - 0.5) / (StrikesPerProblem - 1), 0, 1)),
                        },
                    }
                ),
        ];
        var truth = new HestonPricer(
            new()
            {
                Accuracy = new(options.Tolerance * TruthShare),
                Backend = options.Backend,
                Threads = 1,
            }
        );
        return from pair in row.Zip(truth.PriceAll(row, null, cancellation))
               where pair.Second.Status == PriceStatus.Ok
               let query = ScaledQuery.Of(pair.First)
               select new Check(query.Problem, query.Xi, query.ExcessOf(pair.Second.Price));
    }
}
