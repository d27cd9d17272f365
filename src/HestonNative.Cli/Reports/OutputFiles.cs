using System.Text;
using HestonNative.Models;

namespace HestonNative.Cli.Reports;

/// <summary>
/// The files of one run. Each is written under a temporary name, and all get their own names together at the end, so a run that
/// is stopped leaves the earlier files whole and unmixed.
/// </summary>
/// <param name="folder">Where they go. It is empty if their names are paths.</param>
/// <param name="cancellation">Stops the writing.</param>
internal sealed class OutputFiles(string folder, CancellationToken cancellation) : IDisposable
{
    private const string Suffix = ".heston-tmp";

    private readonly List<(string Target, Stream Contents)> _waiting = [];
    private readonly List<string> _paths = [];

    /// <summary>Held while files are renamed, so that the process does not end then.</summary>
    public static Lock Renaming { get; } = new();

    /// <summary>Whether a write failed because its file reached the system's limit, which .NET reports as a bad length.</summary>
    public static bool IsTooLarge(Exception failure) =>
        failure is ArgumentOutOfRangeException { ParamName: "value", ActualValue: null };

    /// <summary>Refuses now a path that could not be written after long work.</summary>
    public static void RequireWritable(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException("out", $"{path} is a folder; {Phrase.Option("out")} must name a file");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var trial = new OutputFiles("", CancellationToken.None);
        trial.Write(path, _ => { });
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    public void Write(string name, Action<Stream> write)
    {
        cancellation.ThrowIfCancellationRequested();
        string path = PathOf(name);
        _paths.Add(path);
        _waiting.Add(Replaceable(path) is { } target ? (target, CreateBeside(target)) : (path, new MemoryStream()));
        write(_waiting[^1].Contents);
    }

    public void WriteText(string name, string text) => WriteText(name, writer => writer.Write(text));

    public void WriteText(string name, Action<TextWriter> write) =>
        Write(name, stream =>
        {
            var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
            write(writer);
            writer.Flush();
        });

    public void WriteCsv(string name, IReadOnlyList<string> header, IEnumerable<Value[]> rows) =>
        WriteText(name, writer => CsvWriter.Write(writer, header, rows));

    /// <param name="earlier">The files of the last such run, of which those that are not written again are removed.</param>
    public void Commit(FileList? earlier = null)
    {
        lock (Renaming)
        {
            cancellation.ThrowIfCancellationRequested();
            _waiting.ForEach(file => Place(file.Contents, file.Target));
            _waiting.Clear();
            earlier?.Replace(_paths);
        }
    }

    public void Dispose()
    {
        foreach (FileStream temporary in _waiting.Select(file => file.Contents).OfType<FileStream>())
        {
            temporary.Dispose();
            File.Delete(temporary.Name);
        }
    }

    /// <summary>
    /// The file that a path leads to, past any links. It is null for one that is there but holds nothing: that may be a pipe or a
    /// device, which must not be replaced, and has nothing to lose by being written in place.
    /// </summary>
    private static string? Replaceable(string path)
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        return (target.Exists ? target.Length > 0 : file.LinkTarget is null) ? target.FullName : null;
    }

    private static FileStream CreateBeside(string target)
    {
        RemoveAbandoned(Path.GetDirectoryName(target)!);
        return new(
            $"{target}.{Path.GetRandomFileName()}{Suffix}",
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
    }

    private static void Place(Stream contents, string target)
    {
        if (contents is FileStream temporary)
        {
            temporary.Dispose();
            File.Move(temporary.Name, target, overwrite: true);
            return;
        }

        using var device = new FileStream(target, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        ((MemoryStream)contents).WriteTo(device);
    }

    /// <summary>A run holds its temporary files locked, so one that can be opened was left by a run that was killed.</summary>
    private static void RemoveAbandoned(string folder)
    {
        foreach (string path in Directory.GetFiles(folder, $"*{Suffix}"))
        {
            try
            {
                new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose).Dispose();
            }
            catch (Exception inUse) when (inUse is IOException or UnauthorizedAccessException)
            {
                // It belongs to a run that goes on, or to another user.
            }
        }
    }
}
