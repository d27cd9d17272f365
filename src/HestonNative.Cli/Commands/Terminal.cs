using System.Runtime.CompilerServices;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using Spectre.Console;

namespace HestonNative.Cli.Commands;

internal static class ExitCode
{
    public const int Done = 0,
        SomeFailed = 1,
        BadInput = 2,
        Interrupted = 130;

    public static int Of(bool isAllOk) => isAllOk ? Done : SomeFailed;
}

/// <summary>Where a command's results and messages go. Standard error is opened only when used, which saves start-up time.</summary>
internal sealed class Terminal(TextWriter output, Func<TextWriter> error, bool showsBars, CancellationToken cancellation)
{
    public TextWriter Output => output;

    public CancellationToken Cancellation => cancellation;

    public void Say(string message)
    {
        try
        {
            error().WriteLine(TableWriter.Printable(message));
        }
        catch (Exception full) when (full is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // There is nowhere to say it, and the exit code still tells.
        }
    }

    public void Warn(string message) => Say($"warning: {message}");

    public void Warn(IEnumerable<string> messages) => Tell(messages.Select(message => new Note(message, true)));

    public void Tell(IEnumerable<Note> notes)
    {
        foreach (Note note in notes)
        {
            Say($"{(note.IsWarning ? "warning" : "note")}: {note.Phrase.In(Shell.Dialect)}");
        }
    }

    /// <summary>Runs work under a progress bar if standard error is a terminal. Otherwise work that logs gets a line every few seconds.</summary>
    public T WithProgress<T>(string title, Func<IProgress<double>?, T> work, bool logs = false) =>
        showsBars ? WithBar(title, work) : work(logs ? new Log(this, title) : null);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private T WithBar<T>(string title, Func<IProgress<double>?, T> work) =>
        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error()), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Start(context => work(new Bar(context.AddTask(title, maxValue: 1))));

    private sealed class Log(Terminal terminal, string title) : IProgress<double>
    {
        private const int QuietMilliseconds = 3000;

        private long _last = Environment.TickCount64;

        public void Report(double value)
        {
            (long last, long now) = (_last, Environment.TickCount64);
            if (now - last >= QuietMilliseconds && Interlocked.CompareExchange(ref _last, now, last) == last)
            {
                terminal.Say($"{title}: {100 * value:0}% done");
            }
        }
    }

    private sealed class Bar(ProgressTask task) : IProgress<double>
    {
        public void Report(double value) => task.Value = Math.Max(task.Value, value);
    }
}
