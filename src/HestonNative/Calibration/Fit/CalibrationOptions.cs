using HestonNative.Calibration;
using HestonNative.Models;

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

/// <summary>The three parameters of <see cref="Jumps"/>.</summary>
public enum JumpParameter
{
    /// <summary>The jumps in a year; fitted between 0.001 and 30.</summary>
    Rate,

    /// <summary>The mean of a jump's logarithm; fitted between −2 and 1.</summary>
    Mean,

    /// <summary>Its standard deviation; fitted between 0.005 and 1.</summary>
    Volatility,
}

/// <summary>How much each quote counts in a fit.</summary>
public enum QuoteWeights
{
    /// <summary>As given for Heston's parameters, and by spread for a leverage.</summary>
    Auto,

    /// <summary>By its <see cref="OptionQuote.Weight"/> alone.</summary>
    Given,

    /// <summary>By that over the square of its spread in volatility.</summary>
    Spread,
}

/// <summary>The settings of <see cref="Calibrator.Calibrate"/>.</summary>
public sealed record CalibrationOptions
{
    private const int MostPieces = 24;

    /// <summary>A start to try besides those that are read off the quotes.</summary>
    public HestonModel? Start { get; init; }

    /// <summary>
    /// An earlier fit, which is the start, and which the fit stays near where the quotes say little. If it has a leverage, it is taken to
    /// have the same mixing.
    /// </summary>
    public HestonModel? Prior { get; init; }

    /// <summary>How much each quote counts.</summary>
    public QuoteWeights Weights
    {
        get;
        init => field = Require.Defined("weights", value);
    }

    /// <summary>Parameters to hold at given values, in every piece.</summary>
    public IReadOnlyDictionary<HestonParameter, double> Fixed
    {
        get;
        init => field = value.ToDictionary(pair => Require.Defined("fix", pair.Key), pair => pair.Value);
    } = new Dictionary<HestonParameter, double>();

    /// <summary>Up to 24 ascending times, in years, at which κ, θ, σ and ρ may change. A mild penalty keeps the changes small.</summary>
    public IReadOnlyList<double> PieceTimes
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            Require.Between("the number of pieces", value.Count, 0, MostPieces);
            Require.Ascending("pieces", [.. value.Select(time => Require.Time("pieces", Require.Positive("pieces", time)))]);
            field = new ValueList<double>(value);
        }
    } = ValueList<double>.Empty;

    /// <summary>Whether to impose Feller's condition, 2κθ ≥ σ².</summary>
    public bool Feller { get; init; }

    /// <summary>Whether to fit <see cref="HestonModel.Jumps"/> too.</summary>
    public bool Jumps { get; init; }

    /// <summary>Those of their parameters to hold at given values.</summary>
    public IReadOnlyDictionary<JumpParameter, double> FixedJumps
    {
        get;
        init => field = value.ToDictionary(pair => Require.Defined("fix", pair.Key), pair => pair.Value);
    } = new Dictionary<JumpParameter, double>();

    /// <summary>Both of those, by the kinds of the parameters' vector.</summary>
    internal IReadOnlyDictionary<int, double> Held
    {
        get =>
            Fixed
                .Select(pair => ((int)pair.Key, pair.Value))
                .Concat(FixedJumps.Select(pair => (Parameters.Count + (int)pair.Key, pair.Value)))
                .ToDictionary();
        init => (Fixed, FixedJumps) = (Parameters.OfHeston(value), Parameters.OfJumps(value));
    }

    /// <summary>Whether to go on to fit a <see cref="HestonModel.Leverage"/>, with which the model reprices the quotes.</summary>
    public bool Leverage { get; init; }

    /// <summary>The factor on σ before a leverage is fitted, from 0 for local volatility to the default of 1.</summary>
    public double Mixing
    {
        get;
        init => field = Require.Between("mixing", value, 0, 1);
    } = 1;

    /// <summary>The prior's parameters before its mixing. Local volatility says nothing of σ, which then takes a usual size.</summary>
    internal HestonModel? UnmixedPrior =>
        Prior?.Leverage is null
            ? Prior
            : Parameters.WithSigmas(Prior, sigma => sigma * Mixing > 0 ? Math.Min(sigma / Mixing, 10) : 3 * Math.Sqrt(Prior.V0));

    /// <summary>Whether the start is the only one, which shows how well the search does alone.</summary>
    internal bool StartsOnlyThere { get; init; }

    /// <summary>How American quotes are priced. A trained model in it speeds up the fit, but never gives the reported errors.</summary>
    public PricerOptions Pricing
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new();
}
