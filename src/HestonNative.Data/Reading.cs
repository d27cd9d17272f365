namespace HestonNative.Data;

/// <summary>The reading of one file: what the user said about it, and what there is to tell the user.</summary>
internal sealed class Reading
{
    private const int MostNamesShown = 40;

    private readonly Dictionary<string, Cell> _values = [];
    private readonly Dictionary<string, string> _columns = [];
    private readonly ILookup<string, CellMap> _maps;
    private readonly OrderedDictionary<Phrase, bool> _remarks = [];
    private readonly List<(string What, Phrase Remedy)> _missing = [];
    private string? _summary;

    /// <param name="file">What is read.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="fields">What may be given as a value or a column.</param>
    public Reading(Source file, ReadOptions? options, IReadOnlyList<Field> fields)
    {
        File = file;
        Options = options ?? new ReadOptions();
        string Known(string key) =>
            Field.Called(key, fields)?.Name
            ?? throw new InvalidInputException(
                ErrorCode.Unknown,
                key,
                $"there is no field '{key}'; the fields are {string.Join(", ", fields.Select(field => field.Name))}"
            );
        foreach ((string key, string text) in Options.Values)
        {
            string field = Known(key);
            _values[field] = Cell.Of(field, text.Trim(), Options.DateOrder);
        }

        foreach ((string key, string column) in Options.Columns)
        {
            _columns[Known(key)] = column;
        }

        _maps = Options.Maps.ToLookup(map => Known(map.Field));
        Range = Options.Range is { } range ? Rectangle.Parse(range) : Rectangle.Whole;
    }

    public Source File { get; }

    public string Name => File.Name;

    public ReadOptions Options { get; }

    /// <summary>The part of the file that is read.</summary>
    public Rectangle Range { get; }

    /// <summary>The row that was taken for the header, or else the likeliest one, for a refusal to show.</summary>
    public string[] SeenHeader { get; set; } = [];

    public List<Note> Notes =>
        [
            .. _summary is null ? [] : (Note[])[new($"{Name}: {_summary}", false)],
            .. Remarks(areWarnings: false).Any() ? [new(Phrase.Join("; ", Remarks(areWarnings: false)), false)] : (Note[])[],
            .. Remarks(areWarnings: true).Select(text => new Note(text, true)),
        ];

    public Cell? Value(Field field) => _values.TryGetValue(field.Name, out Cell cell) ? cell : null;

    /// <summary>The value of a field that is one of some words, if it was given.</summary>
    public T? Choice<T>(Field field)
        where T : struct, Enum => Value(field) is { } cell ? Words.Choice<T>(cell) : null;

    /// <summary>The name or the number of the column that the user named for a field, if any.</summary>
    public string? ColumnFor(Field field) => _columns.GetValueOrDefault(field.Name);

    public IEnumerable<CellMap> Maps(Field field) => _maps[field.Name];

    /// <summary>Whether a header's cell is one that the user named.</summary>
    public bool IsNamed(string cell) =>
        cell.Length > 0
        && _columns.Values.Any(name =>
            name == cell || (HeaderName.Letters(name) is [_, ..] letters && letters == HeaderName.Letters(cell))
        );

    /// <summary>Tells which column became what, after any words on the table's shape.</summary>
    public void Summarise(IEnumerable<KeyValuePair<Field, int>> columns, string[] header, CellFormat[] formats, string shape = "")
    {
        string NameOf(int column) => header[column] is [_, ..] name ? name : $"column {column + 1}";
        IEnumerable<string> uses =
            from use in columns orderby use.Value select use.Key.From(NameOf(use.Value), formats[use.Value]);
        _summary = shape + string.Join(", ", uses);
    }

    /// <summary>Tells of something that the file did not state, but that its contents or a convention decided.</summary>
    public void Settle(Phrase text) => _remarks.TryAdd(text, false);

    public void Settle(string text) => Settle((Phrase)text);

    public void Tell(Note note) => _remarks.TryAdd(note.Phrase, note.IsWarning);

    public void Warn(Phrase text) => _remarks.TryAdd(text, true);

    public void Warn(string text) => Warn((Phrase)text);

    /// <summary>Notes something that cannot be done without, so that all such things are asked for at once.</summary>
    public void Lack(string what, Phrase remedy) => _missing.Add((what, remedy));

    public void RequireComplete()
    {
        if (_missing.Count > 0)
        {
            Phrase all = Phrase.Join(", or ", _missing.Select(Phrase (one) => $"{one.What} ({one.Remedy})"));
            throw new InvalidInputException(ErrorCode.Missing, "file", $"{Name} does not give {all}")
            {
                Remedies = [.. _missing.Select(one => one.Remedy.FirstRemedy).OfType<Remedy>()],
            };
        }
    }

    /// <summary>The error for a fault of the whole file, in words that go on from its name.</summary>
    public InvalidInputException Refusal(Phrase fault, ErrorCode code = ErrorCode.Invalid) =>
        new(code, "file", $"{Name} {fault}");

    /// <summary>The error for a doubt that the file does not settle.</summary>
    public InvalidInputException Doubt(Field field, Phrase text) => new(ErrorCode.Ambiguous, field.Name, $"{Name}: {text}");

    /// <summary>The error for something in the file that contradicts the reading, with the options that together are a way through.</summary>
    public InvalidInputException Conflict(Field field, Phrase text, params Remedy[] remedies) =>
        new(ErrorCode.Conflict, field.Name, $"{Name}: {text}") { Remedies = remedies };

    /// <summary>Reads something, and names its place in any refusal.</summary>
    public static T At<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException bad)
        {
            throw bad.At(place);
        }
    }

    /// <summary>Does some of the reading, and explains any refusal.</summary>
    public T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException refusal) when (!IsExplained(refusal) && (SeenHeader.Length > 0 || refusal.Field == "sheet"))
        {
            throw Explain(refusal);
        }
    }

    /// <summary>Adds the header and every guess so far, since the fault may lie with one of those, and the flags to try.</summary>
    public InvalidInputException Explain(InvalidInputException refusal)
    {
        string[] names = [.. SeenHeader.Where(name => name != "").Select(name => name.Length > 40 ? name[..40] + "…" : name)];
        Phrase?[] sentences =
        [
            refusal.Phrase,
            names.Length > 0 ? $"Its headers are {Words.FirstOf(names, MostNamesShown)}" : null,
            _summary is null ? null : (Phrase)$"It was read as {Phrase.Join("; ", [_summary, .. Remarks(areWarnings: false)])}",
        ];
        return new(refusal.Code, refusal.Field, Phrase.Join(". ", sentences.OfType<Phrase>()), refusal)
        {
            Remedies = refusal.Remedies,
            Data = { [typeof(Reading)] = true },
        };
    }

    private static bool IsExplained(Exception? refusal) =>
        refusal is not null && (refusal.Data.Contains(typeof(Reading)) || IsExplained(refusal.InnerException));

    private IEnumerable<Phrase> Remarks(bool areWarnings) =>
        _remarks.Where(remark => remark.Value == areWarnings).Select(remark => remark.Key);
}
