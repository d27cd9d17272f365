namespace HestonNative.Data;

/// <summary>One flag of the command line with its value.</summary>
/// <param name="Name">With hyphens or underscores.</param>
/// <param name="Text">As it would be typed; "true" for a switch.</param>
public sealed record Setting(string Name, string Text)
{
    /// <summary>The name as an option has it.</summary>
    internal string Key => Name.TrimStart('-').Replace('-', '_');
}

/// <summary>Options that several commands share.</summary>
internal sealed record OptionGroup(string Name, Option[] Options);

/// <summary>The options that a job takes. Every front end reads its words through this, so they all know the same ones.</summary>
/// <param name="operand">What the shell and Python take without a name, if anything.</param>
/// <param name="own">The options that are this command's alone.</param>
/// <param name="groups">Those that it shares.</param>
internal sealed class Command(Option? operand, Option[] own, params OptionGroup[] groups)
{
    public Option? Operand => operand;

    public Option[] Own => own;

    public OptionGroup[] Groups => groups;

    /// <summary>All that have a name.</summary>
    public IEnumerable<Option> Options => own.Concat(groups.SelectMany(group => group.Options));

    private Dictionary<string, Option> ByName =>
        field ??= (operand is null ? Options : Options.Append(operand)).ToDictionary(option => option.Name);

    /// <summary>The same with the options of one front end.</summary>
    public Command With(params Option[] more) => new(operand, [.. own, .. more], groups);

    public bool Takes(string name) => ByName.ContainsKey(name);

    /// <summary>Parses each setting once.</summary>
    /// <param name="settings">The options by name.</param>
    /// <param name="dialect">How the caller writes an option, if not by its plain name.</param>
    /// <exception cref="InvalidInputException">A name is unknown, or a value is wrong.</exception>
    public OptionValues Read(IEnumerable<Setting> settings, Dialect? dialect = null)
    {
        var values = new OptionValues(dialect ?? Phrase.Plain);
        foreach (Setting setting in settings)
        {
            Option option = Find(setting.Key);
            if (string.IsNullOrWhiteSpace(setting.Text))
            {
                throw option.Invalid($"{option.Named} is empty");
            }

            values.Add(option, setting.Text, option.Parse(setting.Text));
        }

        return values;
    }

    /// <summary>Gives an option the contents of a file, in place of its path.</summary>
    public void AddFile(OptionValues values, string name, Stream contents)
    {
        if (Find(name) is not Option<Source> option)
        {
            throw new InvalidInputException(name, $"{name} takes no file");
        }

        var source = Source.Of(contents, option == operand ? "the table" : $"the {name}", Array.MaxLength);
        values.Add(option, source.Name, source);
    }

    private Option Find(string name) =>
        ByName.GetValueOrDefault(name)
        ?? throw new InvalidInputException(ErrorCode.Unknown, name, $"there is no setting '{name}' for this call");
}
