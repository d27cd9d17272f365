using System.CommandLine;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Cli.Commands;

/// <summary>
/// One command. Flags are taken as text and read like a table's cells, so both accept the same spellings and give the same messages.
/// </summary>
internal abstract class Verb(string name, string description)
{
    private readonly Command _command = new(name, description);
    private ParseResult? _parsed;
    private Terminal? _terminal;

    protected Terminal Terminal => _terminal!;

    protected OutputFormat Format => Choice("--format", OutputFormat.Table);

    protected SparseBackend Backend => Choice("--backend", SparseBackend.Auto);

    protected string Lapack => Text("--lapack") ?? "auto";

    protected int Threads => (int)Require.Between("threads", Count("--threads") ?? Environment.ProcessorCount, 1, 4096);

    protected Accuracy? Accuracy => Cell("--tolerance") is { } tolerance ? new(tolerance.Ratio) : null;

    protected DateOrder DateOrder => Choice("--date-order", DateOrder.Auto);

    public Command Define(Terminal terminal)
    {
        _terminal = terminal;
        Declare();
        Flag("--format", "table|csv|json", "how results are written (default table)");
        Flag("--backend", "auto|native|umfpack|managed", "the sparse solver; managed loads no native numerical library");
        Flag("--lapack", "auto|mkl|openblas|managed|PATH", "the dense library");
        Flag("--threads", "N", "how many threads to use (default all cores)");
        _command.SetAction(parsed =>
        {
            // A bad value is refused before any work, even by a command that has no use for it.
            _parsed = parsed;
            _ = (
                Format,
                Threads,
                Backend == SparseBackend.Auto ? null : Backends.Sparse(Backend),
                Lapack == "auto" ? null : Backends.Dense(Lapack)
            );
            return Run();
        });
        return _command;
    }

    protected abstract void Declare();

    protected abstract int Run();

    protected void Operand(string operand, string meaning, int fewest, int most) =>
        _command.Arguments.Add(
            new Argument<string[]>(operand)
            {
                Description = meaning,
                Arity = new ArgumentArity(fewest, most),
                CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
            }
        );

    protected void Flag(string flag, string value, string meaning) =>
        _command.Options.Add(new Option<string>(flag) { HelpName = value, Description = meaning });

    protected void RepeatedFlag(string flag, string value, string meaning) =>
        _command.Options.Add(
            new Option<string[]>(flag)
            {
                HelpName = value,
                Description = meaning,
                AllowMultipleArgumentsPerToken = false,
            }
        );

    /// <summary>A flag whose values are separate words, or one word with spaces in it.</summary>
    protected void ListFlag(string flag, string value, string meaning) =>
        _command.Options.Add(
            new Option<string[]>(flag)
            {
                HelpName = value,
                Description = meaning,
                AllowMultipleArgumentsPerToken = true,
            }
        );

    protected void Switch(string flag, string meaning) => _command.Options.Add(new Option<bool>(flag) { Description = meaning });

    protected void FieldFlags(IEnumerable<Field> fields)
    {
        foreach (Field field in fields)
        {
            Flag(field.Flag, "VALUE", field.Meaning);
        }
    }

    protected void TableFlags(IEnumerable<Field> columns)
    {
        RepeatedFlag(
            "--column",
            "FIELD=NAME",
            $"the column, by name or number, for any of {string.Join(", ", columns.Select(field => field.Name))}"
        );
        Flag("--encoding", "NAME", "the code page of a text file that is not Unicode");
        Flag("--sheet", "NAME", "the sheet of a workbook");
        Flag("--decimal", "point|comma", "the decimal mark, where a file's own cells do not show it");
        Flag("--date-order", "dmy|mdy", "how to read a date such as 01/02/2026");
    }

    protected bool IsSet(string flag) => _parsed!.GetValue<bool>(flag);

    protected string? Text(string flag) =>
        _parsed!.GetValue<string>(flag) is var text && text?.Trim() is ""
            ? throw new InvalidInputException(flag[2..], $"{flag} is empty")
            : text;

    protected string[] Texts(string flagOrOperand) => _parsed!.GetValue<string[]>(flagOrOperand) ?? [];

    protected Cell? Cell(string flag) =>
        Text(flag) is { } text ? new Cell(flag[2..].Replace('-', '_'), text.Trim(), CellFormat.OfFlags(DateOrder.Auto)) : null;

    protected int? Count(string flag) => Cell(flag)?.Count;

    /// <summary>What the flags say about a table: the values of some fields, and the columns of others.</summary>
    protected ReadOptions ReadOptions(IEnumerable<Field> given, IReadOnlyList<Field> columns) =>
        new()
        {
            Values = given
                .Where(field => Text(field.Flag) is not null)
                .ToDictionary(field => field.Name, field => Text(field.Flag)!),
            Columns = Pairs("--column", [.. columns.Select(field => field.Name)])
                .ToDictionary(pair => pair.Value.Field, pair => pair.Value.Text),
            Encoding = Text("--encoding"),
            Sheet = Text("--sheet"),
            DecimalMark = Choice("--decimal", DecimalMark.Auto),
            DateOrder = DateOrder,
        };

    protected T Choice<T>(string flag, T otherwise)
        where T : struct, Enum => Cell(flag) is { } cell ? Words.Choice<T>(cell) : otherwise;

    /// <summary>The NAME=VALUE pairs of a repeated flag, each as its name's place among those allowed, and its value.</summary>
    protected Dictionary<int, Cell> Pairs(string flag, IReadOnlyList<string> names)
    {
        Dictionary<int, Cell> pairs = [];
        foreach (string pair in Texts(flag).SelectMany(text => text.AsSpan().Count('=') > 1 ? text.Split(',') : [text]))
        {
            string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            int index = names.Select(HeaderName.Letters).ToList().IndexOf(HeaderName.Letters(parts[0]));
            if (
                parts.Length < 2
                || index < 0
                || !pairs.TryAdd(index, new Cell(names[index], parts[1], CellFormat.OfFlags(DateOrder.Auto)))
            )
            {
                throw new InvalidInputException(
                    flag[2..],
                    $"{flag} is '{pair}'; it must be NAME=VALUE, at most once for each of {string.Join(", ", names)}"
                );
            }
        }

        return pairs;
    }

    /// <summary>The folder that a flag names, made now so that a bad one is refused before the work.</summary>
    protected string? Folder(string flag) => Text(flag) is { } path ? Directory.CreateDirectory(path).FullName : null;
}
