using System.CommandLine;
using System.CommandLine.Parsing;
using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

/// <summary>One command. It declares its flags, and leaves the reading of their text to <see cref="Data.Settings"/>.</summary>
internal abstract class Verb(string name, string description)
{
    protected const string AnyTable = "a CSV, Excel, JSON or Parquet file, which may be in gzip or zip; or - for standard input";

    private readonly Command _command = new(name, description);

    protected Terminal Terminal { get; private set; } = null!;

    protected Settings Settings { get; private set; } = null!;

    /// <summary>The flags as they were given.</summary>
    protected Setting[] Given { get; private set; } = [];

    /// <summary>The names of the flags that take lists in this command, and which are therefore not in its settings.</summary>
    protected virtual IReadOnlyList<string> Lists => [];

    protected string[] Operands { get; private set; } = [];

    protected OutputFormat Format { get; private set; }

    public Command Define(Terminal terminal)
    {
        Terminal = terminal;
        Declare();
        Flag("--format", "table|csv|json", "how results are written (default table, but csv for read)");
        Flag("--backend", "auto|native|umfpack|managed|pardiso", "the sparse solver; managed loads no native numerical library");
        Flag("--lapack", "auto|mkl|openblas|accelerate|managed|NAME|PATH", "the dense library");
        Flag("--threads", "N", "how many threads to use (default all cores)");
        _command.SetAction(parsed =>
        {
            Given = [.. parsed.CommandResult.Children.OfType<OptionResult>().SelectMany(ValuesOf)];
            Settings = new Settings(Given.Where(flag => !IsList(flag.Name)));
            Operands = [.. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(Texts)];
            Format = Settings.Choice("format", OutputFormat.Table);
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

    protected void Flag(string flag, string value, string meaning)
    {
        if (IsList(flag))
        {
            ListFlag(flag, $"{value},…", meaning);
        }
        else
        {
            _command.Options.Add(new Option<string>(flag) { HelpName = value, Description = meaning });
        }
    }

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

    /// <summary>What fills in for a book's cells.</summary>
    protected void BookFlags()
    {
        FieldFlags(Book.Fields);
        Flag("--model", "FILE", "the parameters, the market and any leverage, from what calibrate wrote");
        Flag("--holidays", "FILE", "the weekdays that schedules by rule and settlement leave out");
        CurveFlags();
    }

    protected void CurveFlags()
    {
        Flag("--curve", "FILE", "rates by maturity, for the rows that have none of their own");
        FieldFlags(Curves.Fields);
    }

    protected void TableFlags()
    {
        RepeatedFlag("--column", "FIELD=NAME", "the column, by name or number, that gives a field, such as strike=Basispreis");
        RepeatedFlag("--map", "FIELD:TEXT=VALUE", "what a text in a field's cells means, such as type:CAL=call");
        Flag("--range", "A3:K40", "the only cells to read");
        Switch("--skip-unreadable", "go on even if most of a chain, or all of one side, cannot be read");
        Flag("--encoding", "NAME", "the code page of a text file that is not Unicode");
        Flag("--sheet", "NAME", "the sheet of a workbook, or the file of a zip archive");
        Flag("--decimal", "point|comma", "the decimal mark, where a file's own cells do not show it");
        Flag("--date-order", "dmy|mdy", "how to read a date such as 01/02/2026");
    }

    /// <summary>The folder that a flag names, made now so that a bad one is refused before the work.</summary>
    protected string? Folder(string flag = "out") =>
        Settings.Text(flag) is { } path ? Directory.CreateDirectory(path).FullName : null;

    /// <summary>The shard or the folder that the flags name, or neither.</summary>
    protected (Shard? Shard, string? Folder) ShardOrFolder() =>
        Settings.Text("shard") is not { } part ? (null, Folder())
        : Settings.Text("out") is null ? (Shard.Parse(part), null)
        : throw new InvalidInputException(
            "out",
            "--out cannot be used with --shard, as the shards would overwrite each other's files"
        );

    /// <summary>Prints a book's risk, writes its report if there is a folder, and returns the exit code.</summary>
    protected int Report(BookRisk risk, string? folder)
    {
        Terminal.Tell(risk.Notes);
        var tables = new RiskTables(risk.ToJson());
        tables.Print(Format, Terminal.Output);
        Terminal.Output.Flush();
        WriteReport(folder, new RiskPage(tables).Write);
        return risk.IsComplete ? ExitCode.Done : ExitCode.SomeFailed;
    }

    /// <summary>If there is a folder, writes a report's files into it and says where its page is.</summary>
    protected void WriteReport(string? folder, Func<OutputFiles, string, string> write)
    {
        if (folder is not null)
        {
            using var files = new OutputFiles(Terminal.Cancellation);
            string page = write(files, folder);
            files.Commit();
            Terminal.Say($"wrote {page}");
        }
    }

    private bool IsList(string flag) => Lists.Contains(flag.TrimStart('-'));

    private static IEnumerable<string> Texts(SymbolResult given) => given.Tokens.Select(token => token.Value);

    /// <summary>A switch has no text of its own.</summary>
    private static IEnumerable<Setting> ValuesOf(OptionResult flag) =>
        flag.Implicit ? [] : Texts(flag).DefaultIfEmpty("true").Select(text => new Setting(flag.Option.Name, text));
}
