using System.Runtime.InteropServices;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Abi;

/// <summary>The arguments of a heston_call, as they came.</summary>
internal readonly unsafe struct Arguments(byte* settings, NamedArray* arrays, int count, nint subject, nint stop)
{
    private readonly string _settings = Marshal.PtrToStringUTF8((nint)settings) ?? "";

    public bool IsFromPython => _settings.StartsWith(Python.Greeting, StringComparison.Ordinal);

    public string Settings => IsFromPython ? _settings[Python.Greeting.Length..] : _settings;

    public NamedArray[] Arrays => new ReadOnlySpan<NamedArray>(arrays, arrays is null ? 0 : count).ToArray();

    public nint Subject => subject;

    public nint Stop => stop;
}

/// <summary>The same, read.</summary>
internal sealed class Call(Arguments arguments)
{
    // An array whose name ends so holds the bytes of the file that the setting of the rest of its name would name.
    private const string FileSuffix = "_file";

    private readonly NamedArray[] _arrays = arguments.Arrays;

    public Setting[] Given { get; } =
        System.Array.ConvertAll(arguments.Settings.Split('\n', StringSplitOptions.RemoveEmptyEntries), Split);

    public Settings Settings =>
        field ??= new(
            Given,
            _arrays
                .Where(HoldsFile)
                .Select(file => (file.Name[..^FileSuffix.Length], InputFile.Read(file.Bytes, file.Name, System.Array.MaxLength)))
        );

    public NamedArray[] Arrays => field ??= System.Array.FindAll(_arrays, array => !HoldsFile(array));

    /// <summary>How the caller writes an option.</summary>
    public Dialect Dialect => arguments.IsFromPython ? Python.Dialect : Phrase.Plain;

    public nint SubjectHandle => arguments.Subject;

    public CancellationToken Cancellation => Target<CancellationTokenSource>(arguments.Stop, "stop")?.Token ?? default;

    public T? Subject<T>()
        where T : class => Target<T>(arguments.Subject, "subject");

    public NamedArray? Array(string name) =>
        System.Array.FindIndex(Arrays, array => array.Name == name) is >= 0 and var index ? Arrays[index] : null;

    /// <summary>The table that the setting or the array "file" gives, if either does.</summary>
    public (Stream Contents, string Name)? OpenFile() =>
        Settings.Text("file") is { } path ? (InputFile.Open(path), InputFile.NameOf(path))
        : Array("file") is { } bytes ? (bytes.Bytes, "the table")
        : null;

    /// <summary>Refuses settings but a job's own, its file, and a trained model's path if the subject is not one.</summary>
    public void RequireOnly(HashSet<string> ofJob) =>
        Settings.RequireOnly(name => ofJob.Contains(name) || name is "file" or "frame" || (name == "rom" && SubjectHandle == 0));

    public static InvalidInputException Missing(string name) => new(ErrorCode.Missing, name, $"{name} is missing");

    private static bool HoldsFile(NamedArray array) => array.Name.EndsWith(FileSuffix, StringComparison.Ordinal);

    private static Setting Split(string line) =>
        line.IndexOf('=', StringComparison.Ordinal) is > 0 and var at
            ? new(line[..at], line[(at + 1)..])
            : throw new InvalidInputException("settings", $"the setting '{line}' is not NAME=VALUE");

    private static T? Target<T>(nint handle, string name)
        where T : class =>
        handle == 0
            ? null
            : GCHandle.FromIntPtr(handle).Target as T
                ?? throw new InvalidInputException(name, $"the {name} is no {typeof(T).Name}");
}
