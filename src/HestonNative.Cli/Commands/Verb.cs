using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

/// <summary>A command of the shell.</summary>
/// <param name="Name">What the user types.</param>
/// <param name="Summary">A sentence for the help.</param>
/// <param name="Command">Gives its options, which only the command that runs needs.</param>
/// <param name="Run">Runs the job and writes its result, and gives the exit code.</param>
/// <param name="Operand">What the help calls the operand, if there is one. In brackets, it may be left out.</param>
internal sealed record Verb(string Name, string Summary, Func<Command> Command, Func<Invocation, int> Run, string Operand = "");

/// <summary>One run of a command: what was given, and where its results go.</summary>
internal sealed class Invocation(OptionValues values, Terminal terminal)
{
    public static readonly Option<OutputFormat> FormatOption = new(
        "format",
        Syntax.Choice<OutputFormat>(),
        "how results are written (default table, but csv for read and for a shard)"
    );

    public static readonly Option<Shard> ShardOption = new(
        "shard",
        Syntax.Of(ValueKind.Text, "I/N", Shard.Read),
        "only part I of N, counting from 0; heston merge joins the parts"
    );

    public OptionValues Values => values;

    public Terminal Terminal => terminal;

    public TextWriter Output => terminal.Output;

    public CancellationToken Cancellation => terminal.Cancellation;

    public OutputFormat Format => values.Get(FormatOption);

    /// <summary>The format of output that is meant to be read back.</summary>
    public OutputFormat FormatOrCsv => values.Has(FormatOption) ? Format : OutputFormat.Csv;

    /// <summary>The option that names a command's folder.</summary>
    public static Option<string> Out(string meaning) => new("out", Syntax.Path("DIR"), meaning);

    /// <summary>The folder that an option names, made now so that a bad one is refused before the work.</summary>
    public string? Folder(Option<string> option)
    {
        if (values.Get(option) is not { } path)
        {
            return null;
        }

        return values.Has(ShardOption)
            ? throw option.Conflict(
                $"{option.Named} cannot be used with {ShardOption.Named}, as the shards would overwrite each other's files"
            )
            : Directory.CreateDirectory(path).FullName;
    }

    /// <summary>If there is a folder, writes a report's files into it in place of the last such report's.</summary>
    /// <param name="folder">The folder, if any.</param>
    /// <param name="kind">The name under which the folder remembers these files.</param>
    /// <param name="write">Writes them, and gives the path to tell the user of, if any.</param>
    public void WriteReport(string? folder, string kind, Func<OutputFiles, string?> write)
    {
        Output.Flush();
        if (folder is null)
        {
            return;
        }

        using var files = new OutputFiles(folder, Cancellation);
        string? page = write(files);
        files.Commit(new FileList(folder, kind));
        if (page is not null)
        {
            terminal.Say($"wrote {page}");
        }
    }
}
