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

    /// <param name="name">The file's name, for messages.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="fields">What may be given as a value or a column.</param>
    public Reading(string name, ReadOptions? options, IReadOnlyList<Field> fields)
    {
        Name = name;
        Options = options ?? new ReadOptions();
        string Known(string key) =>
            (
                fields.FirstOrDefault(field => field.Name == key)
                ?? fields.FirstOrDefault(field => field.Rank(HeaderName.Of(key)) == 0)
            )?.Name
            ?? throw new InvalidInputException(
                ErrorCode.Unknown,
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

        _maps = Options.Maps.ToLookup(map => Known(map.Field));
        Range = Options.Range is { } range ? Rectangle.Parse(range) : Rectangle.Whole;
    }

    public string Name { get; }

    public ReadOptions Options { get; }

    /// <summary>The part of the file that is read.</summary>
    public Rectangle Range { get; }

    /// <summary>The row that was taken for the header, or else the likeliest one, for a refusal to show.</summary>
    public string[] SeenHeader { get; set; } = [];

    public List<Note> Notes =>
        [
            .. ((Phrase?[])[_summary, Remarks(areWarnings: false).Any() ? Phrase.Join("; ", Remarks(areWarnings: false)) : null])
                .OfType<Phrase>()
                .Select(text => new Note(text, false)),
            .. Remarks(areWarnings: true).Select(text => new Note(text, true)),
        ];

    public Cell? Value(Field field) => _values.TryGetValue(field.Name, out Cell cell) ? cell : null;

    public IEnumerable<CellMap> Maps(Field field) => _maps[field.Name];

    /// <summary>Whether a header's cell is one that the user named.</summary>
    public bool IsNamed(string cell) =>
        cell.Length > 0
        && _columns.Values.Any(name =>
            name == cell || (HeaderName.Letters(name) is [_, ..] letters && letters == HeaderName.Letters(cell))
        );

    /// <summary>The column that the user named for a field, if any. It need not be the only one of that name.</summary>
    public int[]? NamedColumn(Field field, string[] header)
    {
        if (!_columns.TryGetValue(field.Name, out string? name))
        {
            return null;
        }

        bool isOptional = Options.OptionalColumns.Contains(field.Name);
        int[] columns = ColumnsCalled(name, header, mayBeNumber: !isOptional);
        return columns.Length > 0 ? columns
            : isOptional ? null
            : throw new InvalidInputException(ErrorCode.Unknown, "column", $"{Name} has no column '{name}' for {field.Name}");
    }

    /// <summary>The columns with a name as it is written, or else with its letters, or else with its number from 1.</summary>
    public static int[] ColumnsCalled(string name, string[] header, bool mayBeNumber = true)
    {
        Func<int, bool>[] tests =
        [
            column => header[column] == name,
            column => header[column].Length > 0 && HeaderName.Letters(header[column]) == HeaderName.Letters(name),
            column => mayBeNumber && name == $"{column + 1}",
        ];
        return tests
            .Select(test => Enumerable.Range(0, header.Length).Where(test).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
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
            throw new InvalidInputException(
                ErrorCode.Missing,
                "file",
                $"{Name} does not give {Phrase.Join(", or ", _missing.Select(Phrase (one) => $"{one.What} ({one.Remedy})"))}"
            )
            {
                Remedies = [.. _missing.Select(one => one.Remedy.FirstRemedy).OfType<Remedy>()],
            };
        }
    }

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
        string[] names =
        [
            .. SeenHeader.Where(name => name.Length > 0).Select(name => name.Length > 40 ? name[..40] + "…" : name),
        ];
        Phrase?[] sentences =
        [
            refusal.Phrase,
            names.Length > 0
                ? $"Its headers are {string.Join(", ", names.Take(MostNamesShown))}{(names.Length > MostNamesShown ? ", …" : "")}"
                : null,
            _summary is null
                ? null
                : (Phrase)$"It was read as {Phrase.Join("; ", Remarks(areWarnings: false).Prepend(_summary[(Name.Length + 2)..]))}",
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
