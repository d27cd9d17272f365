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

    private readonly (string Name, NamedArray Values)[] _arrays = System.Array.ConvertAll(
        arguments.Arrays,
        array => (array.Name, array)
    );

    /// <summary>The arrays that hold no file.</summary>
    public NamedArray[] Arrays => field ??= [.. from array in _arrays where OptionOf(array.Name) is null select array.Values];

    public nint SubjectHandle => arguments.Subject;

    public CancellationToken Cancellation => Target<CancellationTokenSource>(arguments.Stop, "stop")?.Token ?? default;

    public static InvalidInputException Missing(string name) => new(ErrorCode.Missing, name, $"{name} is missing");

    /// <summary>Parses the settings, and the files that arrays hold, as a command's options.</summary>
    public OptionValues Read(Command command)
    {
        Setting[] settings = System.Array.ConvertAll(
            arguments.Settings.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            Split
        );
        OptionValues values = command.Read(settings, arguments.IsFromPython ? Python.Dialect : Phrase.Plain);
        foreach ((string name, NamedArray array) in _arrays)
        {
            if (OptionOf(name) is { } option)
            {
                command.AddFile(values, option, array.Bytes);
            }
        }

        return values;
    }

    public T? Subject<T>()
        where T : class => Target<T>(arguments.Subject, "subject");

    /// <summary>The trained model that is the subject, if there is one.</summary>
    public TrainedModel? Trained(OptionValues values) =>
        SubjectHandle != 0 && values.Has(Options.Rom)
            ? throw Options.Rom.Conflict("rom names a trained model, and so does the subject")
            : Subject<TrainedModel>();

    public NamedArray? Array(string name) =>
        System.Array.FindIndex(_arrays, array => array.Name == name) is >= 0 and var index ? _arrays[index].Values : null;

    /// <summary>The option whose file an array holds, if it holds one.</summary>
    private static string? OptionOf(string array)
    {
        if (array == Options.File.Name)
        {
            return array;
        }

        return array.EndsWith(FileSuffix, StringComparison.Ordinal) ? array[..^FileSuffix.Length] : null;
    }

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
