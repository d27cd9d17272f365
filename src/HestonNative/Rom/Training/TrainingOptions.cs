using HestonNative.Models;

namespace HestonNative;

/// <summary>The settings of <see cref="TrainedModel.Train"/>.</summary>
public sealed record TrainingOptions
{
    /// <summary>A call or a put; a put by default.</summary>
    public OptionType Type
    {
        get;
        init =>
            field = value is OptionType.Call or OptionType.Put
                ? value
                : throw new InvalidInputException("type", $"type is {value}; models are trained for calls and puts");
    } = OptionType.Put;

    /// <summary>European or American; American by default.</summary>
    public ExerciseStyle Exercise
    {
        get;
        init =>
            field = value is ExerciseStyle.European or ExerciseStyle.American
                ? value
                : throw new InvalidInputException(
                    "exercise",
                    $"exercise is {value}; models are trained for european and american"
                );
    } = ExerciseStyle.American;

    /// <summary>The parameters to train on.</summary>
    public ParameterBox Box
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new();

    /// <summary>The accuracy to aim at, no finer than 1e-6. If null: 2e-4 for Americans and 1e-4 for Europeans.</summary>
    public Accuracy? Accuracy
    {
        get;
        init
        {
            Require.Between("tolerance", value?.Tolerance ?? 0.1, 1e-6, 0.1);
            field = value;
        }
    }

    /// <summary>Seeds the sampling. The same settings give the same model on any number of threads.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The sparse LU to use.</summary>
    public SparseBackend Backend
    {
        get;
        init => field = Require.Defined("backend", value);
    }

    /// <summary>The dense library: "auto", "mkl", "openblas", "managed", or the name or path of a LAPACK library.</summary>
    public string Lapack { get; init; } = "auto";

    /// <summary>The most threads to use; all cores by default.</summary>
    public int Threads
    {
        get;
        init => field = (int)Require.Between("threads", value, 1, 4096);
    } = Environment.ProcessorCount;

    /// <summary>Requests of strike 1 in the box; <paramref name="fraction"/> places each in one range after another.</summary>
    internal PricingRequest[] Draw(int count, Func<double> fraction) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    Box.Draw(
                        Type,
                        Exercise == ExerciseStyle.American ? HestonNative.Exercise.American : HestonNative.Exercise.European,
                        fraction
                    )
                ),
        ];

    internal double Tolerance => Accuracy?.Tolerance ?? (Exercise == ExerciseStyle.American ? 2e-4 : 1e-4);
}
