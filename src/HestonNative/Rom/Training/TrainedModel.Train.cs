using HestonNative.Rom.Training;

namespace HestonNative;

public sealed partial class TrainedModel
{
    /// <summary>Trains and validates a model, which takes seconds, or a minute or two for a tight tolerance.</summary>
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
}
