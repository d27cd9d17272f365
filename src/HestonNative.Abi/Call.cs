using System.Runtime.InteropServices;
using HestonNative.Data;

namespace HestonNative.Abi;

/// <summary>The arguments of a heston_call, as they came.</summary>
internal readonly unsafe struct Arguments(byte* settings, NamedArray* arrays, int count, nint subject, nint stop)
{
    public string Settings => Marshal.PtrToStringUTF8((nint)settings) ?? "";

    public NamedArray[] Arrays => new ReadOnlySpan<NamedArray>(arrays, arrays is null ? 0 : count).ToArray();

    public nint Subject => subject;

    public nint Stop => stop;
}

/// <summary>The same, read.</summary>
internal sealed class Call(Arguments arguments)
{
    public Settings Settings { get; } = new(arguments.Settings.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Split));

    public NamedArray[] Arrays { get; } = arguments.Arrays;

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
    public void RequireOnly(string[] ofJob) =>
        Settings.RequireOnly(SubjectHandle == 0 ? [.. ofJob, "file", "rom"] : [.. ofJob, "file"]);

    public static InvalidInputException Missing(string name) => new(name, $"{name} is missing");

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
