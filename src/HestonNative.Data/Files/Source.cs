namespace HestonNative.Data;

/// <summary>A file that an option names, or that a program handed over. It is read at most once, as a pipe must be.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="read">Gives its contents.</param>
internal sealed class Source(string name, Func<byte[]> read)
{
    public string Name => name;

    public byte[] Bytes => field ??= read();

    /// <summary>A file, a pipe, or standard input for "-".</summary>
    public static Source At(string path, int mostBytes = CellGrid.MostBytes)
    {
        string name = path == "-" ? "standard input" : path;
        return new(name, () =>
        {
            using Stream stream = Open(path);
            return Of(stream, name, mostBytes).Bytes;
        });
    }

    /// <summary>The rest of a stream, which is read now.</summary>
    public static Source Of(Stream stream, string name, int mostBytes = CellGrid.MostBytes)
    {
        ArgumentNullException.ThrowIfNull(stream);
        long length = stream.CanSeek ? stream.Length - stream.Position : 0;
        using var copy = new MemoryStream((int)(length <= mostBytes ? length : 0));
        byte[] chunk = new byte[1 << 16];
        for (int count; length <= mostBytes && (count = stream.Read(chunk)) > 0; length = copy.Length)
        {
            copy.Write(chunk, 0, count);
        }

        if (length > mostBytes)
        {
            throw new InvalidInputException("file", $"{name} is too large: the limit is {mostBytes >> 20} MB");
        }

        byte[] bytes = copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray();
        return new(name, () => bytes);
    }

    public string Text() => TextFile.Read(Name, Bytes, null, open => open().ReadToEnd().TrimEnd('\u001A', '\0'));

    /// <summary>Reads the contents with a parser whose errors do not know the file's name.</summary>
    public T Parse<T>(Func<byte[], T> parse)
    {
        byte[] bytes = Bytes;
        try
        {
            return parse(bytes);
        }
        catch (InvalidInputException bad) when (bad.Field != "file")
        {
            throw bad.At(Name);
        }
    }

    private static Stream Open(string path)
    {
        if (path == "-")
        {
            return Console.OpenStandardInput();
        }

        string fault = Directory.Exists(path) ? "is a folder, not a file" : "does not exist";
        return File.Exists(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
            : throw new InvalidInputException("file", $"{path} {fault}");
    }
}
