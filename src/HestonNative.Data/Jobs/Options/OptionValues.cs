namespace HestonNative.Data;

/// <summary>What a command's options were given as, already parsed. A job makes its record from these.</summary>
internal sealed class OptionValues(Dialect dialect)
{
    private const int UsualCount = 16;

    private readonly List<(Option Option, string Text, object Value)> _given = new(UsualCount);

    /// <summary>How the caller writes an option.</summary>
    public Dialect Dialect => dialect;

    /// <summary>Each value in the order given, with the text that it came from.</summary>
    public IReadOnlyList<(Option Option, string Text, object Value)> Given => _given;

    /// <summary>The names of where and ignore that any of the job's tables has had.</summary>
    public HashSet<string> FoundColumns => field ??= [];

    public void Add(Option option, string text, object value)
    {
        if (!option.Repeats && Has(option))
        {
            throw option.Conflict($"{option.Named} is given twice");
        }

        _given.Add((option, text, value));
    }

    public bool Has(Option option) => Find(option) is not null;

    /// <summary>The value that was given, or else the default.</summary>
    public T? Get<T>(Option<T> option) => Find(option) is { } value ? (T)value : option.DefaultValue;

    /// <exception cref="InvalidInputException">It was not given.</exception>
    public T Need<T>(Option<T> option) =>
        (T)(Find(option) ?? throw new InvalidInputException(ErrorCode.Missing, option.Name, $"{option.Named} is missing"));

    /// <summary>Every value of an option that repeats.</summary>
    public T[] All<T>(Option<T> option) =>
        Has(option) ? [.. from given in _given where given.Option == option select (T)given.Value] : [];

    /// <summary>What fills in for a column, if anything does.</summary>
    public string? TextOf(Field field)
    {
        foreach ((Option option, string text, _) in _given)
        {
            if (option.Name == field.Name)
            {
                return text;
            }
        }

        return null;
    }

    /// <summary>The same for each of some columns, as a reader takes them.</summary>
    public Dictionary<string, string> TextsOf(IEnumerable<Field> fields)
    {
        Dictionary<string, string> texts = new(_given.Count);
        foreach (Field field in fields)
        {
            if (TextOf(field) is { } text)
            {
                texts[field.Name] = text;
            }
        }

        return texts;
    }

    /// <summary>The values of an option that takes NAME=VALUE, each as a cell under its name. Commas may join several.</summary>
    /// <exception cref="InvalidInputException">A name is not among those allowed, or is there twice.</exception>
    public Dictionary<string, Cell> Pairs(Option<string> option, IEnumerable<string> names)
    {
        Dictionary<string, Cell> pairs = [];
        foreach (string pair in All(option).SelectMany(text => text.AsSpan().Count('=') > 1 ? text.Split(',') : [text]))
        {
            string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            string? name = names.FirstOrDefault(known => HeaderName.Letters(known) == HeaderName.Letters(parts[0]));
            if (parts.Length < 2 || name is null || pairs.ContainsKey(name))
            {
                throw option.Invalid(
                    $"{option.Named} is '{pair}'; it must be NAME=VALUE, at most once for each of {string.Join(", ", names)}"
                );
            }

            pairs[name] = Cell.Of(name, parts[1]);
        }

        return pairs;
    }

    private object? Find(Option option)
    {
        foreach ((Option given, _, object value) in _given)
        {
            if (given == option)
            {
                return value;
            }
        }

        return null;
    }
}
