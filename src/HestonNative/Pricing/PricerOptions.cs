using HestonNative.Models;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative;

/// <summary>The settings of a <see cref="HestonPricer"/>.</summary>
public sealed record PricerOptions
{
    /// <summary>The accuracy to reach. If null: the trained model's tolerance when there is one, else 1e-5.</summary>
    public Accuracy? Accuracy { get; init; }

    /// <summary>The method to use.</summary>
    public PricingMethod Method
    {
        get;
        init => field = Require.Defined("method", value);
    }

    /// <summary>A trained model for the rows that it covers, unless the method is the PDE or Fourier. It gives no Greeks.</summary>
    public TrainedModel? TrainedModel { get; init; }

    /// <summary>Whether results carry <see cref="PriceResult.Greeks"/>. The PDE is then refined until they have settled too.</summary>
    public bool Greeks { get; init; }

    /// <summary>Whether results carry <see cref="PriceResult.Risk"/>, and the Greeks too.</summary>
    public bool Risk { get; init; }

    /// <summary>Single sensitivities, which <see cref="PriceResult.Of"/> then gives. Only these are computed and settled.</summary>
    public Sensitivity Sensitivities
    {
        get;
        init =>
            field = (SensitivitySets.OfRisk | SensitivitySets.OfJumps).HasFlag(value)
                ? value
                : throw new InvalidInputException("sensitivities", $"sensitivities is {value}, which names none");
    }

    /// <summary>The seed of <see cref="PricingMethod.Simulation"/>.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The sparse LU to use. Naming one that is absent is an error.</summary>
    public SparseBackend Backend
    {
        get;
        init => field = Require.Defined("backend", value);
    }

    /// <summary>The most threads that a batch uses; all cores by default. Results do not depend on it.</summary>
    public int Threads
    {
        get;
        init => field = (int)Require.Between("threads", value, 1, 4096);
    } = Environment.ProcessorCount;

    /// <summary>Whether rows may be solved as columns. Their checks turn this off, to have prices that owe them nothing.</summary>
    internal bool UsesColumns { get; init; } = true;

    /// <summary>All that <see cref="Greeks"/>, <see cref="Risk"/> and <see cref="Sensitivities"/> ask for.</summary>
    internal Sensitivity Asked =>
        Sensitivities
        | (
            Risk ? SensitivitySets.OfRisk
            : Greeks ? SensitivitySets.OfGreeks
            : Sensitivity.None
        );

    internal Wanted Wanted => new(SensitivitySets.Needs(Asked));
}
