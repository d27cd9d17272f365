using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Rom.Training;

/// <summary>
/// One mesh and variance basis of the engine, in scaled coordinates, for all the problems of a region. Laid out for any deviation s,
/// it gives a solution the same coefficients, and an operator that is affine in the problem's factors.
/// </summary>
internal sealed class RegionSpace
{
    private const int Degree = 4;

    // The negated logarithm of the chance that the variance leaves the basis, and how fast its measure discounts time.
    private const double TailExponent = 11,
        Discount = 3;

    // The measure is that of a variance which sticks at zero more than this share of the region's do. A calmer one is unstable for them.
    private const double StickyShare = 0.95;

    // In deviations: the domain's reach, the cells at the kink and along the exercise boundary, and the emphasis's width.
    private const double DomainReach = 7,
        KinkCells = 0.2,
        BoundaryCells = 0.35,
        Growth = 0.6,
        EmphasisWidth = 5;

    private readonly VariancePlan _variance;
    private readonly Dynamics _law;
    private readonly int _polynomials;

    /// <param name="members">Problems that span the region.</param>
    /// <param name="fineness">The factor on the number of cells.</param>
    public RegionSpace(IReadOnlyList<ScaledProblem> members, double fineness)
    {
        Centre = ScaledProblem.MeanOf(members);
        double Quantile(Func<ScaledProblem, double> of, double share) =>
            members.Select(of).Order().ElementAt((int)(share * (members.Count - 1)));
        double sigma = Math.Max(Quantile(member => member.Model.Sigma, 0.9), 0.3),
            kappaTheta = Math.Min(
                Centre.Model.KappaTheta,
                Quantile(member => member.Model.FellerRatio, 1 - StickyShare) * sigma * sigma / 2
            );
        _law = new(Math.Max(Centre.Model.Kappa, 0), kappaTheta, sigma, 0);
        (double spread, double most) = (new Scales(_law, 1, 1).Spread, members.Max(member => member.W));
        double high = members.Max(member =>
            new Reach(member.Model with { Kappa = Math.Max(member.Model.Kappa, 0) }, member.W, 1, TailExponent).Variance.High
        );
        _variance = new VariancePlan(
            0,
            Math.Max(high, 2 * most),
            0.25 + 0.05 * spread,
            Discount,
            0,
            members.Min(member => member.W),
            most
        );
        Stretch = new Stretch(0, 0.5, 0.3 + 0.07 * spread, 1);

        // The LU is much faster for multiples of four.
        _polynomials = 4 * (int)Math.Round(3.7 * Math.Pow(fineness, 0.7));
        Edges = Grade(
            members.Any(member => PeriodOf(member).Obstacle is not null),
            DomainReach * fineness * (1 + 0.1 * Math.Sqrt(spread)),
            fineness
        );
        Stage = Stage.Of(PlanFor(Centre.Deviation));
        Emphasis =
        [
            .. Stage
                .Mesh.Nodes.ToArray()
                .SelectMany(y =>
                    Enumerable.Repeat(1 / (1 + Math.Pow((y / Centre.Deviation + 0.5) / EmphasisWidth, 2)), Stage.Basis.Stride)
                ),
        ];
    }

    public ScaledProblem Centre { get; }

    public Stretch Stretch { get; }

    /// <summary>The mesh in scaled y.</summary>
    public double[] Edges { get; }

    /// <summary>The space at the centre's deviation.</summary>
    public Stage Stage { get; }

    /// <summary>A factor on each coefficient that makes the inner product favour the cells near the strike.</summary>
    public double[] Emphasis { get; }

    /// <summary>A problem as a period of one year, in unscaled x and v.</summary>
    public static Period PeriodOf(in ScaledProblem problem) =>
        new(0, 1, problem.Model.Scaled(problem.Deviation), problem.Rate, problem.Dividend)
        {
            Obstacle = UnitProblem.RewardsExercise(problem.Rate, problem.Dividend) ? UnitPayoff.Put.Below : null,
            Date = Settlement.Alone(UnitPayoff.Put),
        };

    /// <summary>The space for a deviation, in unscaled x and v.</summary>
    public StagePlan PlanFor(double s)
    {
        double v = s * s;
        VariancePlan plan = _variance with
        {
            High = v * _variance.High,
            Shift = v * _variance.Shift,
            FirstStart = v * _variance.FirstStart,
            LastStart = v * _variance.LastStart,
        };
        Period[] history = [new(0, 1, _law.Scaled(s), 0, 0)];
        Stretch stretch = Stretch with { Offset = v * Stretch.Offset, Reference = v };
        return new(plan, history, stretch, _polynomials, Array.ConvertAll(Edges, edge => s * edge), Degree);
    }

    /// <summary>The engine's operator A for a problem, less the discounting, on emphasised coefficients. The ends stay as they are.</summary>
    public LinearMap Operator(in ScaledProblem problem)
    {
        (var stage, var generator, var matrix) = (Stage.Of(PlanFor(problem.Deviation)), new Generator(), new CellMatrix());
        generator.Integrate(stage, PeriodOf(problem) with { Rate = 0, Dividend = problem.Dividend - problem.Rate });
        generator.Assemble(1, matrix);
        double[] plain = new double[stage.Size];
        return (vector, image) =>
        {
            TensorPrimitives.Divide(vector, Emphasis, plain);
            matrix.Multiply(plain, image);
            TensorPrimitives.Multiply(image, Emphasis, image);
            SmallKernels.Combine(1, image, -1, vector, image);
        };
    }

    /// <summary>The emphasised coefficients, in ξ, of an affine function of the spot below the strike, for a deviation.</summary>
    public double[] Below(Affine function, double s)
    {
        var stage = Stage.Of(PlanFor(s));
        new StageTransfer().Carry(null, Settlement.Alone(new(function, default)), stage);
        return [.. Emphasis.Select((factor, i) => factor * stage.Field[i] / Math.Sqrt(s))];
    }

    /// <summary>Cells are finest at the kink, and stay small where the exercise boundary goes.</summary>
    private static double[] Grade(bool mayExercise, double reach, double fineness)
    {
        var grading = new SpotGrading();
        grading.Begin(-reach, reach);
        grading.Refine(0, 0, KinkCells / fineness, Growth / fineness);
        grading.Refine(mayExercise ? -2 : 0, 0, BoundaryCells / fineness, Growth / fineness);
        grading.Pin(0);
        return grading.Edges().ToArray();
    }
}
