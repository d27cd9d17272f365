using System.Security.Cryptography;
using System.Text;
using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>One flag of the command line with its value.</summary>
/// <param name="Name">With hyphens or underscores.</param>
/// <param name="Text">As it would be typed; "true" for a switch.</param>
public sealed record Setting(string Name, string Text);

/// <summary>
/// The command line's flags as text by name, such as "tolerance" = "1e-4" or "rate" = "3%", and the records that they describe.
/// Values are read like a table's cells, so both accept the same spellings. No answer depends on which calls came before.
/// </summary>
public sealed partial class Settings
{
    private static readonly string[] OfLibraries = ["threads", "backend", "lapack"],
        OfTables =

        [
            "column",
            "encoding",
            "sheet",
            "decimal",
            "date_order",
            "range",
            "map",
            "skip_unreadable",
            .. CurveFields.Settings.Select(field => field.Name),
        ];

    private readonly Dictionary<string, string[]> _values = new(capacity: 16);

    // The contents of the files that settings name. Each is read once, as a pipe must be.
    private readonly Dictionary<string, byte[]> _files = [];
    private readonly SparseBackend _backend;
    private readonly string _lapack;
    private readonly int _threads;

    /// <summary>Takes the values. A name may repeat where its flag may.</summary>
    /// <exception cref="InvalidInputException">The threads are out of range, or a library that is named is absent.</exception>
    public Settings(IEnumerable<Setting> values)
        : this(values, []) { }

    /// <summary>The same with the contents of some files, each in place of a setting that would name it.</summary>
    internal Settings(IEnumerable<Setting> values, IEnumerable<(string Name, byte[] Contents)> files)
    {
        ArgumentNullException.ThrowIfNull(values);
        foreach ((string name, byte[] contents) in files)
        {
            (_values[name], _files[name]) = ([$"the {name}"], contents);
        }

        foreach (Setting value in values)
        {
            string name = NameOf(value);
            _values[name] = [.. _values.GetValueOrDefault(name, []), value.Text];
        }

        _threads = (int)Require.Between("threads", Cell("threads")?.Count ?? Environment.ProcessorCount, 1, 4096);
        (_backend, _lapack) = (Choice("backend", SparseBackend.Auto), Text("lapack") ?? "auto");
        Backends.RequireNamed(_backend, _lapack);
    }

    /// <summary>The name of a choice as the command line spells it: DigitalCall is digital-call.</summary>
    public static string Spell<T>(T value)
        where T : struct, Enum => Words.Of(value);

    /// <summary>A value, or null if it was not given.</summary>
    /// <exception cref="InvalidInputException">It is empty, or was given twice.</exception>
    public string? Text(string name) =>
        Texts(name) switch
        {
            [] => null,
            [var text] when !string.IsNullOrWhiteSpace(text) => text,
            var other => throw new InvalidInputException(
                name,
                $"{Field.FlagOf(name)} is {(other.Length > 1 ? "given twice" : "empty")}"
            ),
        };

    /// <summary>A value that names one of some choices.</summary>
    /// <exception cref="InvalidInputException">It names none of them.</exception>
    public T Choice<T>(string name, T otherwise)
        where T : struct, Enum => Cell(name) is { } cell ? Words.Choice<T>(cell) : otherwise;

    /// <summary>
    /// A digest of a book's cells, of what these settings add to them, and of the files that they named. Runs that agree in it
    /// priced the same requests.
    /// </summary>
    public string Digest(Book book)
    {
        ArgumentNullException.ThrowIfNull(book);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Add(IEnumerable<string?> cells) => hash.AppendData(Encoding.UTF8.GetBytes(string.Join('\u001F', cells) + '\u001E'));
        Add([
            Text("decimal"),
            Text("date_order"),
            Text("range"),
            .. Texts("column"),
            .. Texts("map"),
            .. Book.Fields.Concat(Curves.Fields).Select(field => Text(field.Name)),
        ]);
        Add(book.Header);
        for (int row = 0; row < book.Requests.Count; row++)
        {
            Add(book.Cells(row));
        }

        foreach (byte[] contents in new[] { TrainedFile, CurveFile, HolidayFile, ModelFileContents("model") }.OfType<byte[]>())
        {
            hash.AppendData(SHA256.HashData(contents));
        }

        foreach (Leverage leverage in book.Requests.Select(request => request.Model?.Leverage).OfType<Leverage>().Distinct())
        {
            Add(leverage.Points.Select(point => FormattableString.Invariant($"{point.Maturity} {point.Spot} {point.Value}")));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Refuses a name that is neither among a call's own nor a library's, since it is probably misspelt.</summary>
    internal void RequireOnly(params string[] names) => RequireOnly(name => names.Contains(name));

    /// <inheritdoc cref="RequireOnly(string[])"/>
    internal void RequireOnly(Func<string, bool> isOwn)
    {
        if (_values.Keys.FirstOrDefault(name => !isOwn(name) && !OfLibraries.Contains(name)) is { } unknown)
        {
            throw new InvalidInputException(unknown, $"there is no setting '{unknown}' for this call");
        }
    }

    internal Cell? Cell(string name) =>
        Text(name) is { } text ? new Cell(name, text.Trim(), CellFormat.OfFlags(DateOrder.Auto)) : null;

    private static string NameOf(Setting value) => value.Name.TrimStart('-').Replace('-', '_');

    internal bool IsSet(string name) =>
        Cell(name) is { } cell && (bool.TryParse(cell.Text, out bool isSet) ? isSet : throw cell.Bad("true or false"));

    private string[] Texts(string name) => _values.GetValueOrDefault(name, []);

    /// <summary>The NAME=VALUE pairs of a repeated setting, each as its name's place among those allowed, and its value.</summary>
    private Dictionary<int, Cell> Pairs(string setting, IEnumerable<string> names)
    {
        Dictionary<int, Cell> pairs = [];
        foreach (string pair in Texts(setting).SelectMany(text => text.AsSpan().Count('=') > 1 ? text.Split(',') : [text]))
        {
            string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            (int index, string? name) = names
                .Index()
                .FirstOrDefault(known => HeaderName.Letters(known.Item) == HeaderName.Letters(parts[0]));
            if (
                parts.Length < 2
                || name is null
                || !pairs.TryAdd(index, new Cell(name, parts[1], CellFormat.OfFlags(DateOrder.Auto)))
            )
            {
                throw new InvalidInputException(
                    setting,
                    $"{Field.FlagOf(setting)} is '{pair}'; it must be NAME=VALUE, at most once for each of {string.Join(", ", names)}"
                );
            }
        }

        return pairs;
    }

    /// <summary>What is said about a table: the values of some fields, and the columns of others.</summary>
    private ReadOptions ForTable(IEnumerable<Field> given, IEnumerable<Field> columns)
    {
        Dictionary<string, string> values = new(_values.Count);
        foreach (Field field in given)
        {
            if (Text(field.Name) is { } text)
            {
                values[field.Name] = text;
            }
        }

        return new()
        {
            Values = values,
            Columns = Texts("column") is []
                ? []
                : Pairs("column", columns.Select(field => field.Name)).Values.ToDictionary(cell => cell.Field, cell => cell.Text),
            Maps = Texts("map") is [_, ..] maps ? Array.ConvertAll(maps, text => MapOf(text, columns)) : [],
            Range = Text("range"),
            SkipsUnreadable = IsSet("skip_unreadable"),
            IsFrame = IsSet("frame"),
            Encoding = Text("encoding"),
            Sheet = Text("sheet"),
            DecimalMark = Choice("decimal", DecimalMark.Auto),
            DateOrder = Choice("date_order", DateOrder.Auto),
        };
    }

    /// <summary>The text may hold colons and equals signs, and the value may be empty.</summary>
    private static CellMap MapOf(string map, IEnumerable<Field> fields) =>
        map.Split(':', 2) is [var name, var rest]
        && rest.LastIndexOf('=') is >= 0 and var equals
        && fields.FirstOrDefault(field => field.Rank(HeaderName.Of(name)) == 0) is { } known
            ? new(known.Name, rest[..equals].Trim(), rest[(equals + 1)..].Trim())
            : throw new InvalidInputException(
                "map",
                $"--map is '{map}'; it must be FIELD:TEXT=VALUE, as in type:CAL=call, for one of {string.Join(", ", fields.Select(field => field.Name).Distinct())}"
            );

    /// <summary>The contents of the file that a setting names, if it was given.</summary>
    private byte[]? Contents(string name, int mostBytes)
    {
        lock (_files)
        {
            return Text(name) is not { } path ? null
                : _files.TryGetValue(name, out byte[]? known) ? known
                : _files[name] = InputFile.Read(path, mostBytes);
        }
    }
}
