using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Pde;

namespace HestonNative.Rom.Training;

/// <summary>A region's model, and what the fits across all regions need of it.</summary>
/// <param name="Model">The model.</param>
/// <param name="Uncovered">The share of the region's rows that it would leave to the full solver.</param>
/// <param name="Checks">Prices that it was not fitted to.</param>
/// <param name="Targets">What its solves say of the exercise boundary.</param>
internal sealed record TrainedRegion(ProjectedModel Model, double Uncovered, Check[] Checks, Target[] Targets);

/// <summary>Makes the model of one region: snapshots, their projection, and the size that prices its problems soonest.</summary>
internal sealed class RegionTrainer(
    TrainingOptions options,
    SparseSolver solver,
    DenseAlgebra algebra,
    CancellationToken cancellation
)
{
    private const int SpanningProblems = 2500,
        UsualSolves = 440,
        CheckedProblems = 110;

    // Larger sizes than these make a large file, so they are kept for tolerances under 1e-4.
    private const int UsualSizes = 4;

    // A row that is left to the full solver costs about 1.5 usual solves, and users mind it more than that.
    private const double UncoveredCost = 8;

    // The share of the tolerance that Arnoldi's estimate is held to in a snapshot. A tighter one gave no better models.
    private const double TimeShare = 0.1;

    // As shares of the life.
    private static readonly double[] SnapshotTimes = [0.08, 0.28, 0.5, 1];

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

    private readonly Checker _checker = new(options, cancellation);

    private bool IsAmerican => options.Exercise == ExerciseStyle.American;

    /// <summary>The range of x, which for a call is the strike over the spot.</summary>
    private ParameterRange Moneynesses =>
        (Math.Log(options.Box.Moneyness.Low), Math.Log(options.Box.Moneyness.High)) is var (low, high)
        && options.Type == OptionType.Call
            ? new(-high, -low)
            : new(low, high);

    /// <summary>How much tighter the tolerance is than 1e-4.</summary>
    private double Tightness => 1e-4 / options.Tolerance;

    /// <summary>The factor on the number of cells. Without an exercise boundary, errors fall much faster with it.</summary>
    private double Fineness => Math.Clamp(IsAmerican ? Math.Pow(Tightness, 0.25) : 0.9 * Math.Pow(Tightness, 0.12), 0.7, 2);

    /// <param name="members">Random requests in the region.</param>
    /// <param name="weight">Its share of the box over that of the average region. A larger one gets more solves.</param>
    /// <param name="threads">They change no result.</param>
    public TrainedRegion Train(PricingRequest[] members, double weight, int threads)
    {
        (PricingRequest[] unseen, int seen) = (
            members[^Math.Min(CheckedProblems, members.Length / 2)..],
            Math.Min(SpanningProblems, members.Length / 2)
        );
        ScaledProblem[] problems = [.. members[..seen].Select(request => ScaledQuery.Of(request).Problem)];
        var space = new RegionSpace(problems, Fineness);
        Snapshots[] solves = Solve(
            space,
            Sampling.SpreadOut(problems, (int)(UsualSolves * Math.Max(Math.Pow(weight, 0.6), 0.6))),
            threads
        );
        Check[] checks = [.. Workers.Map(unseen, threads, request => _checker.Checks(request).ToArray()).SelectMany(row => row)];
        (ProjectedModel model, double uncovered) = Quickest(space, solves, checks, Window(space, members));
        return new(
            model,
            uncovered,
            checks,
            [.. solves.SelectMany(solve => solve.Lines).SelectMany(line => BoundaryTargets.Along(line, Moneynesses))]
        );
    }

    /// <summary>Tries ever larger models, and keeps the one that costs least together with the rows that it leaves uncovered.</summary>
    private (ProjectedModel Model, double Uncovered) Quickest(RegionSpace space, Snapshots[] solves, Check[] checks, Range cells)
    {
        (ModelSize Size, double Cost)[] sizes = Tightness > 1 ? Sizes : Sizes[..UsualSizes];
        var projector = new RegionProjector(space, solves, sizes[^1].Size.Modes, Tightness > 3 ? 5 : 3, algebra);
        (ProjectedModel Model, double Uncovered, double Cost)? best = null;
        foreach ((ModelSize size, double cost) in sizes.TakeWhile(next => !(next.Cost > best?.Cost)))
        {
            ProjectedModel model = projector.Build(
                IsAmerican ? size : size with { Patches = 0, Steps = (int)(size.Steps * Math.Max(Math.Sqrt(Tightness), 1)) },
                cells
            );
            ReadoutFit.Correct(model, solves, cells.Start.Value * model.Readout.Mesh.Degree, algebra);
            double uncovered = ErrorFit.FitAlone(model, checks, options.Tolerance),
                total = cost + uncovered * UncoveredCost * Math.Max(Tightness, 1);
            best = total > best?.Cost && best?.Uncovered < 1 ? best : (model, uncovered, total);
        }

        return (best!.Value.Model, best.Value.Uncovered);
    }

    private Snapshots[] Solve(RegionSpace space, ScaledProblem[] problems, int threads)
    {
        int level = Math.Clamp((int)(3 + Math.Log(Tightness, 3)) + (IsAmerican ? -1 : 1), 2, 8);
        Snapshots[] SolveAll(ScaledProblem[] part)
        {
            using var full = new SnapshotSolver(solver.ForCells(), TimeShare * options.Tolerance);
            return Array.ConvertAll(part, problem => full.Solve(space, problem, SnapshotTimes, level, cancellation));
        }

        return [.. Workers.Map([.. problems.Chunk(problems.Length / threads + 1)], threads, SolveAll).SelectMany(part => part)];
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
}
