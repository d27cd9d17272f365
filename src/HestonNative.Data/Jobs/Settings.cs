namespace HestonNative.Data;

/// <summary>
/// The command line's flags by name, such as "tolerance" = "1e-4" or "rate" = "3%", for a program that has flags of its own.
/// Each method reads those that its command takes, and throws <see cref="InvalidInputException"/> for a wrong value or file.
/// </summary>
/// <param name="values">A name may repeat where its flag may.</param>
public sealed class Settings(IEnumerable<Setting> values)
{
    private readonly Setting[] _values = [.. values];

    /// <summary>The options of the pricer, as the price command takes them.</summary>
    public PricerOptions ForPricing() => PriceJob.PricingOf(For(PriceJob.Command));

    /// <summary>The options of training, as the train command takes them.</summary>
    public TrainingOptions ForTraining() => TrainJob.From(For(TrainJob.Command));

    /// <summary>The paper's "european", "butterfly" or "digital" experiment, as the study command changes it.</summary>
    public StudyCase ForStudy(string kind) => StudyJob.From(For(StudyJob.Command, kind));

    /// <summary>Reads a book as the price command does. Without a path, the values alone make one row.</summary>
    public Book ReadBook(string? path, CancellationToken cancellation = default) =>
        PriceJob.From(For(PriceJob.Command, path), null, cancellation).Book;

    /// <summary>Reads a chain and fits it, as the calibrate command does.</summary>
    public ChainFit Calibrate(string path, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        CalibrateJob.From(For(CalibrateJob.Command, path), null, cancellation).Run(progress, cancellation);

    /// <summary>Reads a book of positions and finds its risk, as the risk command does.</summary>
    public BookRisk Risk(string? path, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        RiskCommand.From(For(RiskCommand.Command, path), cancellation).Run(progress, cancellation);

    private OptionValues For(Command command, string? operand = null)
    {
        IEnumerable<Setting> own = _values.Where(value => command.Takes(value.Key));
        return command.Read(operand is null ? own : own.Append(new(command.Operand!.Name, operand)));
    }
}
