using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative;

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
            : Parameter.Sigma.Change(
                Prior with
                {
                    Leverage = null,
                },
                sigma => sigma * Mixing > 0 ? Unmixed(sigma) : 3 * Math.Sqrt(Prior.V0)
            );

    /// <summary>The number of parameters that a model without pieces leaves free.</summary>
    internal int FreeParameters => new SearchSpace(new([], Jumps), Fixed, []).Free.Count;

    /// <summary>Whether the start is the only one, which shows how well the search does alone.</summary>
    internal bool StartsOnlyThere { get; init; }

    /// <summary>How American quotes are priced. A trained model in it speeds up the fit, but never gives the reported errors.</summary>
    public PricerOptions Pricing
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new();

    /// <summary>The model that a leverage is fitted to.</summary>
    internal HestonModel Mixed(HestonModel heston) => Parameter.Sigma.Change(heston, sigma => Mixing * sigma);

    /// <summary>A σ before the mixing, within the range of a fit.</summary>
    internal double Unmixed(double sigma) => Math.Min(sigma / Math.Max(Mixing, 1e-9), Parameter.Sigma.FitRange.Most);
}
