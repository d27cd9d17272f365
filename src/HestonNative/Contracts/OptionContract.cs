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

    internal bool IsDigital => Type is OptionType.DigitalCall or OptionType.DigitalPut;

    /// <summary>The amount that tolerances are a fraction of.</summary>
    internal double Unit => IsDigital ? 1 : Strike;

    /// <summary>The payoff. A digital at its strike pays one half, the limit of its price.</summary>
    internal double Payoff(double spot) =>
        Type switch
        {
            OptionType.Call => Math.Max(spot - Strike, 0),
            OptionType.Put => Math.Max(Strike - spot, 0),
            OptionType.DigitalCall => (1 + Math.Sign(spot - Strike)) / 2.0,
            OptionType.DigitalPut => (1 - Math.Sign(spot - Strike)) / 2.0,
            _ => Math.Max(Wing - Math.Abs(spot - Strike), 0),
        };

    /// <summary>Why the terms do not go together, if they do not. Initialisers run in any order, so the pricer asks.</summary>
    internal InvalidInputException? Conflict()
    {
        bool early = Exercise.Style != ExerciseStyle.European;
        return Type switch
        {
            OptionType.Butterfly when Wing == 0 || Wing >= Strike => new(
                "wing",
                Invariant($"wing is {Wing}; a butterfly needs one above 0 and below its strike, {Strike}")
            ),
            not OptionType.Butterfly when Wing != 0 => new("wing", Invariant($"wing is {Wing}, but only a butterfly has one")),
            OptionType.Butterfly when Barrier is not null => new("type", "a butterfly with a barrier is not supported"),
            not (OptionType.Call or OptionType.Put) when early => new(
                "exercise",
                $"{Exercise.Style} exercise of a {(IsDigital ? "digital" : "butterfly")} is not supported"
            ),
            _ when early && Barrier?.Knock == Knock.In => new(
                "knock",
                $"{Exercise.Style} exercise of a knock-in is not supported"
            ),
            _ when Exercise.Times.Count > 0 && Exercise.Times[^1] > Maturity + 1e-9 => new(
                "exercise_times",
                Invariant($"exercise_times has {Exercise.Times[^1]}, after the maturity, {Maturity}")
            ),
            _ => null,
        };
    }
}
