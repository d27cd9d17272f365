using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Calibration;

/// <summary>One slice's normal equations at the fit, to first order in all that moves them. A knot on its bound stays there.</summary>
internal sealed class SliceResponse
{
    // The steps by which a small move is followed.
    private const int FollowingSteps = 3;

    private readonly double[][] _gradients;
    private readonly SliceFit _unmoved;

    /// <param name="fit">Its pricer has begun with a tangent for each earlier knot.</param>
    /// <param name="at">The fit's z.</param>
    /// <param name="outerErrors">The derivatives of the errors in the spot and in each parameter.</param>
    /// <param name="bend">That of <see cref="BendOfErrors"/>.</param>
    /// <param name="knotsBefore">Those of the slice before, which is the penalty's anchor.</param>
    /// <param name="timeSteps">Those of the tangents.</param>
    public SliceResponse(
        SliceFit fit,
        SliceFit.Trial at,
        double[][] outerErrors,
        DenseMatrix bend,
        double[] knotsBefore,
        int timeSteps
    )
    {
        Smile smile = fit.Plan.Smile;
        int knots = at.Point.Length;
        double[][] tangents = fit.Gradients(at.Point, timeSteps);
        _unmoved = fit;
        _gradients = tangents[^knots..];

        double[][] errors = [.. outerErrors, .. tangents.Select(tangent => Times(tangent, smile.Scales))];
        DenseMatrix byError = SlopeByError(errors[^knots..], fit.LossCurvatures(at)),
            byUnknown = new(knots, errors.Length);
        for (int unknown = 0; unknown < errors.Length; unknown++)
        {
            SmallKernels.Product(byError.Values, errors[unknown], byUnknown.Column(unknown));
        }

        int earlier = errors.Length - knots;
        AddPenalty(fit.Penalty, at, knotsBefore, byUnknown, earlier);
        int[] onBounds = [.. Enumerable.Range(0, knots).Where(k => Math.Abs(at.Point[k]) > SliceFit.Bound - 1e-9)];
        Block = new(
            Factor(byUnknown.Slice(earlier, knots), bend, onBounds),
            onBounds,
            byUnknown.Slice(0, earlier),
            byError.ScaleColumns(i => -smile.Scales[i] * smile.Quotes[i].Vega / smile.Quotes[i].Unit)
        );
    }

    public ResponseBlock Block { get; }

    /// <summary>
    /// Σ e ∇²e over the quotes' errors in volatility, which JᵀJ lacks. The errors are small, but they balance the penalty, so it counts
    /// where the quotes say little. A time value's second derivative has a term in volga that a volatility's has not.
    /// </summary>
    public static DenseMatrix BendOfErrors(SliceFit fit, SliceFit.Trial at)
    {
        Smile smile = fit.Plan.Smile;
        double[][] gradients = fit.Gradients(at.Point, timeSteps: 1);
        double[] slope = fit.Linearise(at, gradients).Slope;
        IEnumerable<double> Column(int knot)
        {
            double[][] raised = fit.Gradients(Raised(at.Point, knot), timeSteps: 1);
            double[] vegaRatios =
            [
                .. gradients[knot].Select((change, i) => 1 - FitResponse.Bump * change * smile.BendOfWorth(i)),
            ];
            return FitResponse.Derivatives(
                slope,
                fit.Linearise(at, Array.ConvertAll(raised, own => Times(own, vegaRatios))).Slope
            );
        }

        return new(slope.Length, slope.Length, [.. Enumerable.Range(0, slope.Length).SelectMany(Column)]);
    }

    /// <summary>The z at which a slice that has moved a little has the slope that it had before. It is smooth in the move.</summary>
    /// <param name="before">The unmoved slice, on the moved one's level.</param>
    /// <param name="moved">The slice.</param>
    public SliceFit.Trial Follow(SliceFit.Trial before, SliceFit moved)
    {
        double[] slope = _unmoved.Linearise(before, _gradients).Slope;
        SliceFit.Trial trial = moved.Try(before.Point, before.Noise);
        for (int k = 0; k < FollowingSteps; k++)
        {
            double[] step = [.. slope.Zip(moved.Linearise(trial, _gradients).Slope, (then, now) => then - now)];
            Block.Solve(step);
            trial = moved.Try([.. trial.Point.Zip(step, (z, by) => z + by)], before.Noise);
        }

        return trial;
    }

    private static double[] Times(double[] first, double[] second) => [.. first.Zip(second, (one, other) => one * other)];

    private static double[] Raised(double[] point, int knot) => [.. point.Select((z, k) => k == knot ? z + FitResponse.Bump : z)];

    /// <summary>Where a fit has stopped short of a minimum, the sum may not be definite. The curvature alone then serves.</summary>
    private static Cholesky Factor(DenseMatrix curvature, DenseMatrix bend, int[] onBounds)
    {
        var factors = new Cholesky(bend.Rows);
        bool TryFactor(double shareOfBend)
        {
            var sum = new NormalEquations(curvature.Copy(), new double[bend.Rows]);
            TensorPrimitives.MultiplyAdd(bend.Values, shareOfBend, curvature.Values, sum.Curvature.Values);
            return factors.TryFactor(sum.Holding(onBounds).Curvature, 1e-9 * sum.MeanCurvature + 1e-100);
        }

        // Twice the bend must leave it definite, so that the response stays within twice that without it.
        TryFactor(TryFactor(2) ? 1 : 0);
        return factors;
    }

    /// <summary>A row for each knot, and a column for each quote's error.</summary>
    private static DenseMatrix SlopeByError(double[][] errorsByKnot, double[] lossCurvatures) =>
        new DenseMatrix(lossCurvatures.Length, errorsByKnot.Length, [.. errorsByKnot.SelectMany(errors => errors)])
            .Transposed()
            .ScaleColumns(quote => lossCurvatures[quote]);

    /// <summary>The penalty's slope moves with the slice's own knots, and through its anchor with those of the slice before.</summary>
    private static void AddPenalty(SlicePenalty penalty, SliceFit.Trial at, double[] knotsBefore, DenseMatrix byUnknown, int own)
    {
        double[] SlopeOf(SlicePenalty moved, double[] z)
        {
            (double[] errors, DenseMatrix gradients) = moved.At(z, at.Noise);
            return NormalEquations.Of(gradients, errors).Slope;
        }

        double[] unmoved = SlopeOf(penalty, at.Point);
        void Add(int unknown, double[] slope) =>
            TensorPrimitives.Add(FitResponse.Derivatives(unmoved, slope), byUnknown.Column(unknown), byUnknown.Column(unknown));
        for (int knot = 0; knot < at.Point.Length; knot++)
        {
            Add(own + knot, SlopeOf(penalty, Raised(at.Point, knot)));
        }

        foreach ((int knot, LevelSpline shape) in LevelSpline.Cardinals(knotsBefore).Index())
        {
            Add(
                own - knotsBefore.Length + knot,
                SlopeOf(penalty.WithAnchorRaised(x => FitResponse.Bump * shape.At(x)), at.Point)
            );
        }
    }
}
