using System.Text;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

/// <summary>Opens what calibrate and train wrote, naming the file in any refusal.</summary>
internal static class StoredFiles
{
    private const int MostModelBytes = 16 << 20;

    public static HestonModel Model(string path, Action<string> warn)
    {
        byte[] bytes = InputFile.Read(path, MostModelBytes);
        (Encoding encoding, int skip) = TextDecoder.Detect(path, bytes, null, warn);
        return Named(path, () => ModelFile.FromJson(encoding.GetString(bytes.AsSpan(skip)).TrimEnd('\u001A', '\0')));
    }

    public static TrainedModel Trained(string path)
    {
        using Stream stream = InputFile.Open(path);
        return Named(path, () => TrainedModel.Load(stream));
    }

    private static T Named<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException(bad.Field, $"{path}: {bad.Message}", bad);
        }
    }
}
