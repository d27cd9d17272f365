using HestonNative.Models;

namespace HestonNative;

/// <summary>The settings of a <see cref="RiskCalculator"/>.</summary>
public sealed record RiskOptions
{
    internal const int MostScenarios = 100_000;

    private const int MostLadderSteps = 201,
        MostHedgeOptions = 50;

    /// <summary>The accuracy, the method, the back end and the threads.</summary>
    public PricerOptions Pricing
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new();

    /// <summary>The fit whose quotes vega and changes of volatility refer to. It serves the positions that have its model.</summary>
    public FittedModel? Fit { get; init; }

    /// <summary>Whether vega is given for each of the fit's expiries and quotes, as it is by default.</summary>
    public bool VegaByExpiry { get; init; } = true;

    /// <summary>What stays fixed as the spot moves. It governs delta, gamma, the ladder and the scenarios.</summary>
    public SmileDynamics Smile
    {
        get;
        init => field = Require.Defined("smile", value);
    }

    /// <summary>How many quoted options, up to 50, a <see cref="RiskReport.Hedge"/> may use; null for no hedge.</summary>
    public int? HedgeOptions
    {
        get;
        init => field = value is { } count ? (int)Require.Between("hedge", count, 0, MostHedgeOptions) : null;
    }

    /// <summary>The ladder's changes of the spot, as shares of it. By default they run from −10% to 10% in steps of 1%.</summary>
    public IReadOnlyList<double> LadderSpots
    {
        get;
        init => field = Limited("ladder_spots", value, MostLadderSteps);
    } = [.. Enumerable.Range(-10, 21).Select(step => step / 100.0)];

    /// <summary>Its changes of all the quotes' volatilities. If null they are −0.02, 0 and 0.02, or only 0 if there are no quotes.</summary>
    public IReadOnlyList<double>? LadderVols
    {
        get;
        init => field = value is null ? null : Limited("ladder_vols", value, MostLadderSteps);
    }

    /// <summary>Up to 100,000 further moves of the market.</summary>
    public IReadOnlyList<Scenario> Scenarios
    {
        get;
        init => field = Limited("scenarios", value, MostScenarios);
    } = [];

    /// <summary>An earlier fit with its market, since which the change in value is explained.</summary>
    public FittedModel? Since { get; init; }

    /// <summary>The years that have passed since that fit.</summary>
    public double YearsSince
    {
        get;
        init => field = Require.Time("the years since the earlier fit", value);
    }

    private static T[] Limited<T>(string name, IReadOnlyList<T> items, int most)
    {
        ArgumentNullException.ThrowIfNull(items);
        Require.Between($"the number of {name}", items.Count, 0, most);
        return [.. items];
    }
}
