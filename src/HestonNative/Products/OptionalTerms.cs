namespace HestonNative.Products;

/// <summary>The terms that a contract may have beside its type, its strike and its maturity.</summary>
[Flags]
internal enum OptionalTerms
{
    None = 0,
    Autocall = 1,
    Average = 2,
    StrikeTime = 4,
    Wing = 8,
    Barrier = 16,
    EarlyExercise = 32,
    Resets = 64,
    Settlement = 128,
}

/// <summary>Which optional terms a contract has, and the errors for those that it must not have.</summary>
internal static class OptionalTermRules
{
    extension(OptionContract contract)
    {
        public OptionalTerms OptionalTerms =>
            If(contract.Autocall is not null, OptionalTerms.Autocall)
            | If(contract.Average is not null, OptionalTerms.Average)
            | If(contract.StrikeTime is not null, OptionalTerms.StrikeTime)
            | If(contract.Wing != 0, OptionalTerms.Wing)
            | If(contract.Barrier is not null, OptionalTerms.Barrier)
            | If(contract.Exercise.Style != ExerciseStyle.European, OptionalTerms.EarlyExercise)
            | If(contract.Resets is not null, OptionalTerms.Resets)
            | If(contract.Settlement is not null, OptionalTerms.Settlement);
    }

    /// <summary>The error for the first of some terms, in a product of some name.</summary>
    public static InvalidInputException Refusal(this OptionalTerms refused, OptionContract contract, string name)
    {
        static InvalidInputException Unsupported(string field, string what) =>
            new(ErrorCode.Unsupported, field, $"{what} is not supported");

        return Enum.GetValues<OptionalTerms>().First(term => (refused & term) != 0) switch
        {
            OptionalTerms.Autocall => new(
                ErrorCode.Conflict,
                "autocall_times",
                "autocall_times is given, but type is not autocall"
            ),
            OptionalTerms.Wing => new(ErrorCode.Conflict, "wing", $"wing is {contract.Wing}, but only a butterfly has one"),
            OptionalTerms.Average => Unsupported("average", $"{name} with an average"),
            OptionalTerms.StrikeTime => Unsupported("strike_time", $"{name} with a forward start"),
            OptionalTerms.Resets => Unsupported("reset_times", $"{name} with resets"),
            OptionalTerms.Barrier => Unsupported("lower_barrier", $"{name} with a barrier"),
            OptionalTerms.EarlyExercise => Unsupported("exercise", $"{contract.Exercise.Style} exercise of {name}"),
            var other => Unsupported("type", $"{name} with {other} terms"),
        };
    }

    private static OptionalTerms If(bool isGiven, OptionalTerms term) => isGiven ? term : OptionalTerms.None;
}
