namespace HestonNative.Positions;

/// <summary>A trade in a scenario: what is left to price, and what it did on the way.</summary>
internal readonly record struct MovedTrade(PricingRequest Request)
{
    /// <summary>What it paid on the way.</summary>
    public double Cash { get; init; }

    /// <summary>The most that exercise on the way would have paid in place of all else, or 0.</summary>
    public double ExerciseOnTheWay { get; init; }

    /// <summary>What a right that is today's alone would pay, or 0. Its holder chooses before the market moves.</summary>
    public double ExerciseToday { get; init; }

    /// <summary>The gain on one option, from its price today and that of <see cref="Request"/>.</summary>
    public double Gain(double today, double moved)
    {
        if (ExerciseToday > 0 && today <= ExerciseToday)
        {
            return 0;
        }

        double held = moved + Cash;
        return (ExerciseOnTheWay > 0 ? Math.Max(held, ExerciseOnTheWay) : held) - today;
    }
}
