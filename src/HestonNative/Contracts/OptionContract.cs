using HestonNative.Models;

namespace HestonNative;

/// <summary>The terms of an option.</summary>
public sealed record OptionContract
{
    /// <summary>Creates a European option without a barrier; set other terms with an initialiser.</summary>
    /// <exception cref="InvalidInputException">A term is outside its range.</exception>
    public OptionContract(OptionType type, double strike, double maturity) => (Type, Strike, Maturity) = (type, strike, maturity);

    /// <summary>What the option pays.</summary>
    public OptionType Type
    {
        get;
        init => field = Require.Defined("type", value);
    }

    /// <summary>The strike, or a butterfly's middle strike. A variance swap's is a variance, and may be 0.</summary>
    public double Strike
    {
        get;
        init =>
            field = Type == OptionType.VarianceSwap ? Require.Between("strike", value, 0, 25) : Require.Positive("strike", value);
    }

    /// <summary>Years to expiry, 0 to 100.</summary>
    public double Maturity
    {
        get;
        init => field = Require.Time("maturity", value);
    }

    /// <summary>A butterfly's distance from the middle strike to the outer ones; 0 for other types.</summary>
    public double Wing
    {
        get;
        init => field = Require.Amount("wing", value);
    }

    /// <summary>When the holder may exercise.</summary>
    public Exercise Exercise
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = Exercise.European;

    /// <summary>The barrier, if any.</summary>
    public OptionBarrier? Barrier { get; init; }

    /// <summary>Whether a one-touch pays at maturity, and not at the touch.</summary>
    public bool PaidAtExpiry { get; init; }

    /// <summary>The fixings that make a call or a put an Asian.</summary>
    public Averaging? Average { get; init; }

    /// <summary>The time that makes a call or a put a forward start. Its strike is then <see cref="Strike"/> times the spot of that time.</summary>
    public double? StrikeTime
    {
        get;
        init => field = value is { } time ? Require.Time("strike_time", time) : null;
    }

    /// <summary>The dates and coupons of an autocallable note.</summary>
    public AutocallTerms? Autocall { get; init; }

    /// <summary>The dates of a cliquet or a variance swap.</summary>
    public Resets? Resets { get; init; }

    /// <summary>When the premium and the payoff are paid; at once if null.</summary>
    public SettlementLag? Settlement { get; init; }

    /// <summary>Whether it ended before today. It is then worth nothing, since its payoff has been paid.</summary>
    public bool HasExpired { get; init; }

    /// <summary>Its dates that have passed, if it was read from a book that lists any.</summary>
    internal History? History { get; init; }

    /// <summary>Creates an option that pays 1 when its barrier is touched.</summary>
    public static OptionContract OneTouch(OptionBarrier barrier, double maturity) =>
        new(OptionType.OneTouch, 1, maturity) { Barrier = barrier };

    /// <summary>Creates an option that pays 1 at maturity unless its barrier is touched.</summary>
    public static OptionContract NoTouch(OptionBarrier barrier, double maturity) =>
        new(OptionType.NoTouch, 1, maturity) { Barrier = barrier };

    /// <summary>Creates one share of the underlying.</summary>
    public static OptionContract Stock() => new(OptionType.Stock, 1, 0);
}
