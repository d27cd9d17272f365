using HestonNative.Models;

namespace HestonNative;

/// <summary>An input that cannot be used. The message names the field, its value and what is allowed.</summary>
public sealed class InvalidInputException : ArgumentException
{
    /// <summary>Creates the error for one input.</summary>
    public InvalidInputException(string field, string message, Exception? cause = null)
        : this(field, (Phrase)message, cause) { }

    internal InvalidInputException(string field, Phrase message, Exception? cause = null)
        : this(ErrorCode.Invalid, field, message, cause) { }

    internal InvalidInputException(ErrorCode code, string field, Phrase message, Exception? cause = null)
        : base(message.ToString(), cause)
    {
        Code = code;
        Field = field;
        Phrase = message;
        Remedies = message.FirstRemedy is { } remedy ? [remedy] : [];
    }

    /// <summary>The kind of fault.</summary>
    public ErrorCode Code { get; }

    /// <summary>The input at fault, spelled as its column in a book, such as <c>lower_barrier</c>.</summary>
    public string Field { get; }

    /// <summary>The options that, given together, are likeliest to get the input accepted. There may be none.</summary>
    public IReadOnlyList<Remedy> Remedies { get; internal init; }

    /// <summary>The message, for a front end to word in its own terms.</summary>
    internal Phrase Phrase { get; }

    /// <summary>The same fault, said of a place such as a file or a row.</summary>
    internal InvalidInputException At(string place) => Reworded($"{place}: {Phrase}");

    /// <summary>The same fault in other words.</summary>
    internal InvalidInputException Reworded(Phrase message) => new(Code, Field, message, this) { Remedies = Remedies };
}

/// <summary>Why an input cannot be used.</summary>
public enum ErrorCode
{
    /// <summary>It has a value that is not allowed.</summary>
    Invalid,

    /// <summary>It is needed, and was not given.</summary>
    Missing,

    /// <summary>It can be read in more than one way.</summary>
    Ambiguous,

    /// <summary>It contradicts another input.</summary>
    Conflict,

    /// <summary>It names an option, a field or a column that does not exist.</summary>
    Unknown,

    /// <summary>It is a file that is damaged, or is not of the kind that was expected.</summary>
    Unreadable,

    /// <summary>It makes sense, but is beyond what can be done.</summary>
    Unsupported,
}

/// <summary>An option that may get an input accepted.</summary>
/// <param name="Option">Its name, such as <c>date_order</c>.</param>
/// <param name="Value">Its value as it would be typed, such as <c>dmy</c>. It is null if only the user can know it.</param>
public sealed record Remedy(string Option, string? Value = null)
{
    /// <summary>The value of a switch that is on.</summary>
    internal const string On = "true";

    internal static Remedy Switch(string option) => new(option, On);

    /// <summary>Says which column, by its name or its number from 1, gives a field.</summary>
    internal static Remedy Column(string field, string column = "NAME") => new("column", $"{field}={column}");

    /// <summary>The option as NAME=VALUE, or its name alone.</summary>
    public override string ToString() => Value is null ? Option : $"{Option}={Value}";
}
