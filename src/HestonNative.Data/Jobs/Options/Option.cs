namespace HestonNative.Data;

/// <summary>An option of a job. Its flag, its name in C and its keyword in Python all come from this one declaration.</summary>
/// <param name="name">With underscores, such as ladder_spots.</param>
/// <param name="kind">What it takes.</param>
/// <param name="meaning">A few words for the help.</param>
internal abstract class Option(string name, ValueKind kind, string meaning) : Input(name)
{
    public ValueKind Kind { get; } = kind;

    /// <summary>What a number counts, such as "per unit of strike".</summary>
    public string? Unit { get; init; }

    /// <summary>Its value if none is given, as that would be typed.</summary>
    public string? Default { get; init; }

    /// <summary>Whether it may be given several times, as pairs always may.</summary>
    public bool Repeats { get; init; } = kind == ValueKind.Pair;

    /// <summary>Whether its values may also follow one flag as separate words.</summary>
    public bool TakesWords { get; init; }

    /// <summary>How a value is written, for the help: FILE, LOW:HIGH or point|comma.</summary>
    public abstract string Shape { get; }

    public string Help => $"{meaning}{(Unit is null ? "" : $", {Unit}")}{(Default is null ? "" : $" (default {Default})")}";

    /// <summary>The option that fills in for a table's column. Its text is read as that column's cells are.</summary>
    public static Option Of(Field field) => new Option<string>(field.Name, Syntax.Column, field.Meaning);

    /// <summary>The same option where it takes a list of values.</summary>
    public Option<string> AsList() =>
        new(Name, Syntax.Text($"{Shape},…") with { Kind = ValueKind.List }, Help) { Repeats = true, TakesWords = true };

    /// <exception cref="InvalidInputException">The text is no value of this option.</exception>
    public abstract object Parse(string text);
}

/// <summary>An option whose values are of one type.</summary>
internal sealed class Option<T>(string name, Syntax<T> syntax, string meaning) : Option(name, syntax.Kind, meaning)
{
    private object? _default;

    public override string Shape => syntax.Shape();

    /// <summary>The value of <see cref="Option.Default"/>; null or false if there is none.</summary>
    public T? DefaultValue => Default is null ? default : (T)(_default ??= Parse(Default));

    public override object Parse(string text) => syntax.Read(Cell.Of(Name, text))!;
}
