using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Pricing.Rom;

namespace HestonNative;

/// <summary>
/// A reduced-order model that prices one kind of option anywhere in a box of parameters. It is immutable and can be shared between
/// threads. Use it through <see cref="PricerOptions.TrainedModel"/>.
/// </summary>
public sealed class TrainedModel
{
    private readonly ParameterRange[] _ranges;

    internal TrainedModel(
        OptionType type,
        ExerciseStyle exercise,
        ParameterBox box,
        double tolerance,
        double measuredError,
        Region root
    ) =>
        (Type, Exercise, Box, Tolerance, MeasuredError, Root, _ranges) = (
            type,
            exercise,
            box,
            tolerance,
            measuredError,
            root,
            box.Ranges
        );

    /// <summary>Call or put.</summary>
    public OptionType Type { get; }

    /// <summary>European or American.</summary>
    public ExerciseStyle Exercise { get; }

    /// <summary>The parameters that it answers for. It never extrapolates.</summary>
    public ParameterBox Box { get; }

    /// <summary>The tolerance that training aimed at, per unit of strike.</summary>
    public double Tolerance { get; }

    /// <summary>The worst error against the full solver on parameters that training did not see, per unit of strike.</summary>
    public double MeasuredError { get; }

    /// <summary>Whether the error is believed to be within the tolerance all over the box. Where it is not, pricers use the full solver.</summary>
    public bool MeetsTolerance => Root.Leaves.All(leaf => leaf.Error <= Tolerance);

    internal Region Root { get; }

    /// <summary>Trains and validates a model, which takes seconds to minutes.</summary>
    /// <param name="options">What to train.</param>
    /// <param name="progress">Told the fraction done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The options name a library that is not installed.</exception>
    public static TrainedModel Train(
        TrainingOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        return new Trainer(options, progress, cancellation).Train();
    }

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

    /// <summary>The price of a request, or else why the model does not give it. Allocates nothing when it gives it.</summary>
    internal string? TryPrice(in PricingRequest request, double tolerance, Detail detail, out PriceResult result)
    {
        result = default;
        if (Obstacle(request, tolerance, detail, out Region? leaf) is { } obstacle)
        {
            return obstacle;
        }

        if (OnlineSolver.OfThisThread.Value(leaf!.Model!, request, detail > Detail.Value) is not { } value)
        {
            return "the trained model gave no finite price";
        }

        PriceResult priced = new Valuation(request, detail).Finish(
            value with
            {
                Error = leaf.Error * request.Contract.Strike,
            },
            0,
            PricingMethod.Rom,
            1,
            null
        );
        result = priced with { ErrorEstimate = leaf.Error };
        return null;
    }

    /// <summary>Why the model does not cover a request; if it does, null and the request's region.</summary>
    internal string? Obstacle(in PricingRequest request, double tolerance, Detail detail, out Region? leaf)
    {
        (leaf, (OptionContract contract, Market market, HestonModel model)) = (null, request);
        if (contract.Type != Type || contract.Exercise.Style != Exercise || contract.Barrier is not null || contract.Wing != 0)
        {
            return "the trained model is for another kind of option";
        }

        if (detail == Detail.All)
        {
            return "the trained model gives no risk";
        }

        if (!market.Rate.IsFlat || !market.Dividend.IsFlat || market.PaysCashBy(contract.Maturity) || model.LaterPieces.Count > 0)
        {
            return "the trained model does not cover curves, cash dividends or pieces";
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

        leaf = Root.LeafOf(ScaledProblem.Of(request).Problem);
        return leaf.Error <= tolerance
            ? null
            : FormattableString.Invariant($"the trained model's error here, {leaf.Error:0.0e0}, exceeds the tolerance");
    }
}
