namespace HestonNative;

/// <summary>Heston's five parameters.</summary>
public enum HestonParameter
{
    /// <summary>Today's variance; fitted between 1e-5 and 4.</summary>
    V0,

    /// <summary>The speed of mean reversion; fitted between 0.001 and 100.</summary>
    Kappa,

    /// <summary>The long-run variance; fitted between 1e-4 and 4.</summary>
    Theta,

    /// <summary>The volatility of the variance; fitted between 0.001 and 10.</summary>
    Sigma,

    /// <summary>The correlation; fitted between −0.999 and 0.999.</summary>
    Rho,
}

/// <summary>The settings of <see cref="Calibrator.Calibrate"/>.</summary>
public sealed record CalibrationOptions
{
    /// <summary>A start to try besides those that are read off the quotes.</summary>
    public HestonModel? Start { get; init; }

    /// <summary>Parameters to hold at given values.</summary>
    public IReadOnlyDictionary<HestonParameter, double> Fixed
    {
        get;
        init => field = new Dictionary<HestonParameter, double>(value);
    } = new Dictionary<HestonParameter, double>();

    /// <summary>Whether to impose Feller's condition, 2κθ ≥ σ².</summary>
    public bool Feller { get; init; }

    /// <summary>How American quotes are priced. A trained model in it speeds up the fit, but never gives the reported errors.</summary>
    public PricerOptions Pricing
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new();
}
