using HestonNative.Models;
using static System.FormattableString;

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

    /// <summary>The strike, or a butterfly's middle strike.</summary>
    public double Strike
    {
        get;
        init => field = Require.Positive("strike", value);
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

    /// <summary>When the premium and the payoff are paid; at once if null.</summary>
    public SettlementLag? Settlement { get; init; }

    /// <summary>Whether it ended before today. It is then worth nothing, since its payoff has been paid.</summary>
    public bool HasExpired { get; init; }

    internal bool PaysAsset => Type is OptionType.AssetCall or OptionType.AssetPut;

    internal bool IsTouch => Type is OptionType.OneTouch or OptionType.NoTouch;

    /// <summary>Whether it pays 1 or nothing.</summary>
    internal bool IsDigital => Type is OptionType.DigitalCall or OptionType.DigitalPut || IsTouch;

    /// <summary>The strike, or for a touch one of its levels.</summary>
    internal double Level => IsTouch ? Barrier?.Lower ?? Barrier?.Upper ?? Strike : Strike;

    /// <summary>Whether it pays on more than the last spot and a barrier.</summary>
    internal bool IsStructured => Average is not null || StrikeTime is not null || Type == OptionType.Autocall;

    /// <summary>Whether it is a call or a put on the last spot, and nothing more.</summary>
    internal bool IsVanilla => Type is OptionType.Call or OptionType.Put && Barrier is null && !IsStructured && !HasExpired;

    /// <summary>What messages call a structured one.</summary>
    internal string Kind =>
        Type == OptionType.Autocall ? "an autocall"
        : Average is not null ? "an Asian"
        : "a forward start";

    /// <summary>Creates an option that pays 1 when its barrier is touched.</summary>
    public static OptionContract OneTouch(OptionBarrier barrier, double maturity) =>
        new(OptionType.OneTouch, 1, maturity) { Barrier = barrier };

    /// <summary>Creates an option that pays 1 at maturity unless its barrier is touched.</summary>
    public static OptionContract NoTouch(OptionBarrier barrier, double maturity) =>
        new(OptionType.NoTouch, 1, maturity) { Barrier = barrier };

    /// <summary>The payoff at maturity, if the barrier lets it be paid. A digital at its strike pays one half, the limit of its price.</summary>
    internal double Payoff(double spot) =>
        Type switch
        {
            OptionType.Call => Math.Max(spot - Strike, 0),
            OptionType.Put => Math.Max(Strike - spot, 0),
            OptionType.DigitalCall => (1 + Math.Sign(spot - Strike)) / 2.0,
            OptionType.DigitalPut => (1 - Math.Sign(spot - Strike)) / 2.0,
            OptionType.AssetCall => spot * (1 + Math.Sign(spot - Strike)) / 2,
            OptionType.AssetPut => spot * (1 - Math.Sign(spot - Strike)) / 2,
            OptionType.NoTouch => 1,
            OptionType.OneTouch => PaidAtExpiry ? 1 : 0,
            _ => Math.Max(Wing - Math.Abs(spot - Strike), 0),
        };

    /// <summary>Why the terms do not go together, if they do not. Initialisers run in any order, so the pricer asks.</summary>
    internal InvalidInputException? Conflict()
    {
        bool early = Exercise.Style != ExerciseStyle.European;
        return Type switch
        {
            _ when HasExpired => null,
            _ when (IsStructured || Autocall is not null) && StructureConflict() is { } conflict => conflict,
            OptionType.Butterfly when Wing == 0 || Wing >= Strike => new(
                "wing",
                Invariant($"wing is {Wing}; a butterfly needs one above 0 and below its strike, {Strike}")
            ),
            not OptionType.Butterfly when Wing != 0 => new("wing", Invariant($"wing is {Wing}, but only a butterfly has one")),
            OptionType.Butterfly when Barrier is not null => new("type", "a butterfly with a barrier is not supported"),
            _ when IsTouch && Barrier is null => new("lower_barrier", "a touch needs lower_barrier, upper_barrier or both"),
            _ when IsTouch && Barrier!.Rebate != 0 => new(
                "rebate",
                Invariant($"rebate is {Barrier.Rebate}, but a touch has none")
            ),
            OptionType.NoTouch when Barrier!.Knock == Knock.In => new("knock", "knock is in, but a touch ends a no-touch"),
            not (OptionType.Call or OptionType.Put) when early => new(
                "exercise",
                $"{Exercise.Style} exercise of a {(IsTouch ? "touch" : IsDigital || PaysAsset ? "digital" : "butterfly")} is not supported"
            ),
            _ when early && Barrier?.Knock == Knock.In => new(
                "knock",
                $"{Exercise.Style} exercise of a knock-in is not supported"
            ),
            _ => Require.After("exercise_times", Exercise.Times is [.., var last] ? last : 0, Maturity)
                ?? Barrier?.Watch.Conflict(Maturity),
        };
    }

    private InvalidInputException? StructureConflict() =>
        this switch
        {
            { Type: not OptionType.Autocall, Autocall: not null } => new(
                "autocall_times",
                "autocall_times is given, but type is not autocall"
            ),
            { Type: OptionType.Autocall, Autocall: null } => new(
                "autocall_times",
                "an autocall needs autocall_times, autocall_level and coupon"
            ),
            { Average: not null, StrikeTime: not null } => new("strike_time", "an Asian with a forward start is not supported"),
            { Exercise.Style: not ExerciseStyle.European } => new(
                "exercise",
                $"{Exercise.Style} exercise of {Kind} is not supported"
            ),
            { Autocall: { } terms, Average: null, StrikeTime: null } => terms.Conflict(Maturity, Barrier),
            { Type: not (OptionType.Call or OptionType.Put) } => new(
                "type",
                "an average or a forward start is not supported for any type but a call or a put"
            ),
            { Barrier: not null } => new("lower_barrier", $"{Kind} with a barrier is not supported"),
            _ => Require.After("average_times", Average?.End ?? 0, Maturity)
                ?? Require.After("strike_time", StrikeTime ?? 0, Maturity),
        };
}
