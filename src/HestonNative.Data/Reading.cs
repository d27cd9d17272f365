namespace HestonNative.Data;

/// <summary>The reading of one file: what the user said about it, and what there is to tell the user.</summary>
internal sealed class Reading
{
    private readonly Dictionary<string, Cell> _values = [];
    private readonly Dictionary<string, string> _columns = [];
    private readonly List<string> _settled = [],
        _warnings = [],
        _missing = [];
    private string? _summary;

    /// <param name="name">The file's name, for messages.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="fields">What may be given as a value or a column.</param>
    public Reading(string name, ReadOptions? options, IReadOnlyList<Field> fields)
    {
        (Name, Options) = (name, options ?? new ReadOptions());
        string Known(string key) =>
            (
                fields.FirstOrDefault(field => field.Name == key)
                ?? fields.FirstOrDefault(field => field.Rank(HeaderName.Of(key)) == 0)
            )?.Name
            ?? throw new InvalidInputException(
                key,
                $"there is no field '{key}'; the fields are {string.Join(", ", fields.Select(field => field.Name))}"
            );
        foreach ((string key, string text) in Options.Values)
        {
            string field = Known(key);
            _values[field] = new Cell(field, text.Trim(), CellFormat.OfFlags(Options.DateOrder));
        }

        foreach ((string key, string column) in Options.Columns)
        {
            _columns[Known(key)] = column;
        }
    }

    public string Name { get; }

    public ReadOptions Options { get; }

    public IEnumerable<string> NamedColumns => _columns.Values;

    public List<Note> Notes =>
        [
            .. ((string?[])[_summary, _settled.Count > 0 ? string.Join("; ", _settled.Distinct()) : null])
                .OfType<string>()
                .Select(text => new Note(text, false)),
            .. _warnings.Distinct().Select(text => new Note(text, true)),
        ];

    public Cell? Value(Field field) => _values.TryGetValue(field.Name, out Cell cell) ? cell : null;

    /// <summary>The column that the user named for a field, if any. It need not be the only one of that name.</summary>
    public int[]? NamedColumn(Field field, string[] header)
    {
        if (!_columns.TryGetValue(field.Name, out string? name))
        {
            return null;
        }

        int[] Matching(Func<string, string> key) =>
            [.. Enumerable.Range(0, header.Length).Where(column => key(header[column]) == key(name))];
        return Matching(text => text) is [_, ..] exact ? exact
            : Matching(HeaderName.Letters) is [_, ..] alike ? alike
            : int.TryParse(name, out int number) && number >= 1 && number <= header.Length ? [number - 1]
            : throw new InvalidInputException(
                "column",
                $"{Name} has no column '{name}' for {field.Name}; its columns are {string.Join(", ", header)}"
            );
    }

    /// <summary>Tells which column became what, after any words on the table's shape.</summary>
    public void Summarise(IEnumerable<KeyValuePair<Field, int>> columns, string[] header, CellFormat[] formats, string shape = "")
    {
        IEnumerable<string> uses = columns
            .OrderBy(use => use.Value)
            .Select(use =>
                use.Key.From(header[use.Value] is [_, ..] name ? name : $"column {use.Value + 1}", formats[use.Value])
            );
        _summary = $"{Name}: {shape}{string.Join(", ", uses)}";
    }

    /// <summary>Tells of something that the file did not state, but that its contents or a convention decided.</summary>
    public void Settle(string text) => _settled.Add(text);

    public void Warn(string text) => _warnings.Add(text);

    /// <summary>Notes something that cannot be done without, so that all such things are asked for at once.</summary>
    public void Lack(string what, string remedy) => _missing.Add($"{what} ({remedy})");

    public void RequireComplete()
    {
        if (_missing.Count > 0)
        {
            throw new InvalidInputException("file", $"{Name} does not give {string.Join(", or ", _missing)}");
        }
    }

    /// <summary>The error for a doubt that the file does not settle.</summary>
    public InvalidInputException Doubt(Field field, string text) => new(field.Name, $"{Name}: {text}");
}
