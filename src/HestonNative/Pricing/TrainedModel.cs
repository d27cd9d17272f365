using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Rom;

namespace HestonNative;

/// <summary>
/// A reduced-order model that prices one kind of option anywhere in a box of parameters. It is immutable and can be shared between
/// threads. Use it through <see cref="PricerOptions.TrainedModel"/>.
/// </summary>
public sealed partial class TrainedModel
{
    private const double LeastAnsweredShare = 0.99;

    private readonly ParameterRange[] _ranges;

    internal TrainedModel(OptionType type, ExerciseStyle exercise, ParameterBox box, double tolerance, Region root) =>
        (Type, Exercise, Box, Tolerance, Root, _ranges) = (type, exercise, box, tolerance, root, box.Ranges);

    /// <summary>Call or put.</summary>
    public OptionType Type { get; }

    /// <summary>European or American.</summary>
    public ExerciseStyle Exercise { get; }

    /// <summary>The parameters that it answers for. It never extrapolates.</summary>
    public ParameterBox Box { get; }

    /// <summary>The tolerance that training aimed at, per unit of strike.</summary>
    public double Tolerance { get; }

    /// <summary>The worst error against the full solver on parameters that training did not see, per unit of strike.</summary>
    public double MeasuredError { get; internal init; }

    /// <summary>
    /// The share of the box that it answers itself. Wherever its error estimate exceeds the tolerance, pricers use the full solver.
    /// For a file of version 1 it is the share of the regions.
    /// </summary>
    public double AnsweredShare { get; internal init; }

    /// <summary>Whether its measured error is within the tolerance, and it answers at least 99% of the box.</summary>
    public bool MeetsTolerance => MeasuredError <= Tolerance && AnsweredShare >= (IsVersion1 ? 1 : LeastAnsweredShare);

    /// <summary>How fast it was on the machine that trained it; null for a model that was loaded.</summary>
    public TrainedTiming? Timing { get; internal init; }

    /// <summary>How many regions of the box have a reduced model of their own.</summary>
    public int Regions => Root.Leaves.Count();

    /// <summary>The size of the largest of those models.</summary>
    public int MostModes => Root.Leaves.Max(leaf => leaf.Model!.Modes);

    internal Region Root { get; }

    /// <summary>The version and the contents of the file that it was read from, if it was.</summary>
    internal (int Version, byte[] Payload)? Stored { get; init; }

    /// <summary>Such a model gives the prices that it always gave.</summary>
    private bool IsVersion1 => Stored?.Version == 1;

    /// <summary>Reads a model that <see cref="Save"/> wrote, on any machine and back end.</summary>
    /// <exception cref="InvalidInputException">The data is cut off, corrupt, of a newer format, or no trained model.</exception>
    public static TrainedModel Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return TrainedModelFile.Read(stream);
    }

    /// <summary>Writes the model in its versioned, checksummed format.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        TrainedModelFile.Write(this, stream);
    }

    internal Region RegionOf(in PricingRequest request) => Root.LeafOf(ScaledQuery.Of(request).Problem);

    /// <summary>The price of a request, or else why the model does not give it. Allocates nothing when it gives it.</summary>
    internal string? TryPrice(in PricingRequest request, double tolerance, Sensitivity asked, out PriceResult result)
    {
        result = default;
        if (Uncovered(request, asked) is { } reason)
        {
            return reason;
        }

        var query = ScaledQuery.Of(request);
        (double excess, double error) = Root.LeafOf(query.Problem).Model!.Solve(query.Problem, query.Xi);
        error *= IsVersion1 ? 1 : query.Scale / request.Contract.Strike;
        if (!(error <= tolerance) || !double.IsFinite(excess))
        {
            return double.IsFinite(excess + error)
                ? "the trained model's error estimate here exceeds the tolerance"
                : "the trained model has no answer here";
        }

        bool needsBound = Exercise == ExerciseStyle.American && !IsVersion1 && !EuropeanBound.IsClear(query, excess, error);
        double european = needsBound ? EuropeanBound.OfThisThread.Of(request, tolerance) : 0;
        var value = new Jet(query.PriceOf(excess), 0, 0, 0, 0, 0);
        result = new Valuation(request, asked).Finish(value, european, PricingMethod.Rom, tolerance, null) with
        {
            ErrorEstimate = error,
        };
        return null;
    }

    /// <summary>Why a request lies outside what the model was trained for, if it does.</summary>
    private string? Uncovered(in PricingRequest request, Sensitivity asked)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        if (contract.Type != Type || contract.Exercise.Style != Exercise || !contract.Product.MayUseTrainedModel(contract))
        {
            return "the trained model is for another kind of option";
        }

        // A few smooth modes cannot follow gamma's jump at the exercise boundary, and their derivatives have no error estimate.
        if (asked != Sensitivity.None)
        {
            return "the trained model gives no Greeks or risk";
        }

        if (!market.Rate.IsFlat || !market.Dividend.IsFlat || market.PaysCashBy(contract.Maturity) || model.LaterPieces.Count > 0)
        {
            return "the trained model does not cover curves, cash dividends or pieces";
        }

        if (model.Leverage is not null || !model.JumpLaw.IsNone)
        {
            return "the trained model does not cover a leverage or jumps";
        }

        ReadOnlySpan<double> values =
        [
            model.V0,
            model.Kappa,
            model.Theta,
            model.Sigma,
            model.Rho,
            market.Rate.ZeroRate(0),
            market.Dividend.ZeroRate(0),
            contract.Maturity,
            market.Spot / contract.Strike,
        ];
        for (int i = 0; i < values.Length; i++)
        {
            // The slack is for the rounding of a quotient that is meant to lie on the edge.
            if (Math.Abs(values[i] - Math.Clamp(values[i], _ranges[i].Low, _ranges[i].High)) > 1e-14)
            {
                return FormattableString.Invariant(
                    $"{ParameterBox.Names[i]} is {values[i]:G6}, outside the trained model's range, {_ranges[i].Low} to {_ranges[i].High}"
                );
            }
        }

        return null;
    }
}

/// <summary>The mean seconds of a price on one thread at a model's tolerance, over random rows of its box.</summary>
/// <param name="WithModel">With the model, counting the rows that it leaves to the full solver.</param>
/// <param name="WithoutModel">Without it: by the PDE for an American, and by Fourier for a European.</param>
public readonly record struct TrainedTiming(double WithModel, double WithoutModel);
