namespace HestonNative.Data;

/// <summary>A column or an option: something that a user gives by name, and that a refusal can blame.</summary>
/// <param name="name">With underscores, such as lower_barrier.</param>
internal abstract class Input(string name)
{
    public string Name => name;

    /// <summary>Its name within a message, which each front end spells in its own way.</summary>
    public Phrase Named => Phrase.Option(name);

    public InvalidInputException Invalid(Phrase reason) => new(name, reason);

    public InvalidInputException Missing(Phrase reason) => new(ErrorCode.Missing, name, reason);

    public InvalidInputException Ambiguous(Phrase reason) => new(ErrorCode.Ambiguous, name, reason);

    public InvalidInputException Conflict(Phrase reason) => new(ErrorCode.Conflict, name, reason);
}
