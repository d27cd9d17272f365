using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Calibration;

/// <summary>
/// How a fitted leverage moves with its quotes, the parameters and the spot. Its knots stay at their strikes. Each slice depends only
/// on those before, so a price's gradient goes back to the quotes in one sweep from the last.
/// </summary>
internal sealed class LeverageResponse
{
    // A response is the difference of two runs, whose error in time must be far below the effect of a small move.
    private const double TimeTolerance = 1e-9;

    // The tangents of a slice take this many steps times the root of its share of the time so far.
    private const double TimeSteps = 6;

    // As the spot moves, L slides over the nodes. The run's error then varies too fast for derivatives on the fit's own level.
    private const int FinerForSpot = 2;

    private readonly HestonModel _model;
    private readonly double _spot;
    private readonly LeverageFitter _unmoved;
    private readonly double[][] _points;
    private readonly RefinedLeverage _refitted;
    private readonly Lazy<SliceResponse[]> _slices;
    private readonly Lazy<(SliceFit.Trial[] Trials, Leverage Leverage)> _onFinerLevel;

    // For each slice and each of its knots, the change of log L at each of its stored points.
    private readonly double[][][] _shapes;

    /// <param name="fit">One with quotes and a leverage.</param>
    /// <param name="inputs">Its quotes, with the back end to use.</param>
    /// <param name="raised">Those of <see cref="ParameterResponse.Raised"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The quotes do not belong to the leverage.</exception>
    public LeverageResponse(FittedModel fit, FitInputs inputs, HestonModel?[] raised, CancellationToken cancellation)
    {
        _model = fit.Model;
        _spot = fit.Market!.Spot;
        IGrouping<double, LeveragePoint>[] stored = [.. Stored.Points.GroupBy(point => point.Maturity)];
        double[] maturities = Array.ConvertAll(stored, slice => slice.Key);
        _unmoved = new(_model, inputs.Options, inputs.ForLeverage(fit.Market), maturities, cancellation);
        if (!maturities.SequenceEqual(_unmoved.Plans.Select(plan => plan.Smile.Maturity)))
        {
            throw new InvalidInputException("model", "the model's leverage and its quotes have different expiries; fit it again");
        }

        _points = Array.ConvertAll(_unmoved.Plans, plan => _unmoved.PointOf(Stored, plan));
        _shapes = [.. _unmoved.Plans.Zip(stored, ShapesOf)];
        _refitted = LeverageRefinement.Refine(_unmoved, _unmoved.Fit(LeverageFitter.FirstLevel, Stored), double.PositiveInfinity);
        _slices = new(() => Linearise(raised));
        _onFinerLevel = new(() => Record(_unmoved, FinerLevel, (_, trial) => trial));
    }

    private Leverage Stored => _model.Leverage!;

    private int Level => _refitted.LevelOfFit;

    private int FinerLevel => Level + FinerForSpot;

    /// <summary>A gradient in log L at the stored points, as one at the knots.</summary>
    public IEnumerable<double> AtKnots(double[] byLogLeverage)
    {
        int first = 0;
        foreach (double[][] shapes in _shapes)
        {
            foreach (double[] shape in shapes)
            {
                yield return TensorPrimitives.Dot<double>(shape, byLogLeverage.AsSpan(first, shape.Length));
            }

            first += shapes[0].Length;
        }
    }

    /// <summary>Passes a gradient in the knots on to the spot and the parameters, and adds what it makes in each quote.</summary>
    public void PassBack(double[] gradient, double[] vegas)
    {
        SliceResponse[] slices = _slices.Value;
        double[][] bySmile = new double[slices.Length][];
        for (int k = slices.Length - 1; k >= 0; k--)
        {
            bySmile[k] = slices[k].Block.PassBack(gradient);
        }

        foreach ((int k, SlicePlan plan) in _unmoved.Plans.Index())
        {
            int[] places = _unmoved.PlacesOf(plan.Smile);
            foreach ((Loan loan, double vega) in plan.Smile.Loans.Zip(bySmile[k][places.Length..]))
            {
                bySmile[k][loan.OwnEdge] += vega;
                bySmile[k + 1][loan.Lent] += vega;
                bySmile[k + 1][loan.NextEdge] -= vega;
            }

            for (int i = 0; i < places.Length; i++)
            {
                vegas[places[i]] += bySmile[k][i];
            }
        }
    }

    /// <summary>The leverage after a small move, given the parameters that follow it. It is smooth in the move.</summary>
    public Leverage Follow(HestonModel parameters, QuoteMove move)
    {
        (SliceFit.Trial[] before, Leverage unmoved) = _onFinerLevel.Value;
        SliceFit.Trial Followed(int k, SliceFit fit, double[][] _) => _slices.Value[k].Follow(before[k], fit);
        return Rescaled(_unmoved.After(parameters, move).Choose(FinerLevel, Followed, TimeTolerance).Leverage, unmoved);
    }

    /// <summary>The fit after any move, by a search from today's.</summary>
    public MovedFit Refit(HestonModel parameters, QuoteMove move)
    {
        LeverageFitter fitter = _unmoved.After(parameters, move);
        LeverageRun moved = fitter.Fit(Level, _refitted.Run.Leverage);
        return new(
            parameters with
            {
                Leverage = Rescaled(moved.Leverage, _refitted.Run.Leverage),
            },
            _unmoved.Differences(_refitted.Run.TimeValues, _unmoved.Worths),
            fitter.Differences(moved.TimeValues, fitter.Worths)
        );
    }

    private double[][] ShapesOf(SlicePlan plan, IEnumerable<LeveragePoint> points) =>
        Array.ConvertAll(
            LevelSpline.Cardinals(plan.Knots),
            shape => points.Select(point => shape.At(Math.Log(point.Spot / _spot))).ToArray()
        );

    /// <summary>The stored leverage moves as two fits differ, so what both get wrong cancels.</summary>
    private Leverage Rescaled(Leverage moved, Leverage unmoved) =>
        new(
            from point in Stored.Points
            let ratio = moved.At(point.Maturity, point.Spot) / unmoved.At(point.Maturity, point.Spot)
            select new LeveragePoint(point.Maturity, point.Spot, point.Value * ratio)
        );

    /// <summary>Reads each slice of a run under the stored leverage, as that is at the knots.</summary>
    private (T[] Records, Leverage Leverage) Record<T>(LeverageFitter fitter, int level, Func<SliceFit, SliceFit.Trial, T> read)
    {
        var records = new T[_points.Length];
        SliceFit.Trial Recorded(int k, SliceFit fit, double[][] _)
        {
            SliceFit.Trial trial = fit.Try(_points[k]);
            records[k] = read(fit, trial);
            return trial;
        }

        return (records, fitter.Choose(level, Recorded, TimeTolerance).Leverage);
    }

    /// <summary>The spot and each parameter take a run of their own. The knots are tangents of one run, which each slice hands on.</summary>
    private SliceResponse[] Linearise(HestonModel?[] raised)
    {
        double[][] ErrorsAfter(HestonModel parameters, QuoteMove move, int level) =>
            Record(_unmoved.After(parameters, move), level, (_, trial) => trial.Errors).Records;
        double[][] bySpot = ErrorsAfter(_model, new(FitResponse.Bump), FinerLevel);
        double[][]?[] byParameter = Array.ConvertAll(raised, model =>
            model is null ? null : ErrorsAfter(model, QuoteMove.None, Level)
        );
        DenseMatrix[] bends = Record(_unmoved, Level, SliceResponse.BendOfErrors).Records;
        var slices = new SliceResponse[_points.Length];
        SliceFit.Trial Linearised(int k, SliceFit fit, double[][] _)
        {
            SliceFit.Trial at = fit.Try(_points[k]);
            double[][] outer =
            [
                FitResponse.Derivatives(_onFinerLevel.Value.Trials[k].Errors, bySpot[k]),
                .. byParameter.Select(errors => FitResponse.Derivatives(at.Errors, errors?[k] ?? at.Errors)),
            ];
            SlicePlan? before = _unmoved.Plans.ElementAtOrDefault(k - 1);
            double share = 1 - (before?.Smile.Maturity ?? 0) / fit.Plan.Smile.Maturity;
            slices[k] = new(fit, at, outer, bends[k], before?.Knots ?? [], (int)Math.Ceiling(TimeSteps * Math.Sqrt(share)));
            return at with { State = [.. at.State, .. fit.TangentsReached] };
        }

        _unmoved.Choose(Level, Linearised, TimeTolerance);
        return slices;
    }
}
