namespace HestonNative.Data;

/// <summary>A file that an option names, or that a program handed over. It is read at most once, as a pipe must be.</summary>
internal sealed class Source
{
    private readonly Func<byte[]> _read;
    private byte[]? _bytes;

    private Source(string name, Func<byte[]> read)
    {
        Name = name;
        _read = read;
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public byte[] Bytes => _bytes ??= _read();

    /// <summary>A file, a pipe, or standard input for "-".</summary>
    public static Source At(string path, int mostBytes = CellGrid.MostBytes) =>
        new(InputFile.NameOf(path), () => InputFile.Read(path, mostBytes));

    public static Source Of(string name, byte[] bytes) => new(name, () => bytes);

    public Stream Open() => InputFile.Over(Bytes);

    public string Text() => TextFile.Decode(Name, Bytes);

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
}
