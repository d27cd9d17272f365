using System.IO.Compression;

namespace HestonNative.Data;

/// <summary>Takes a table's file out of gzip and zip.</summary>
internal static class Archives
{
    private const int MostLayers = 2;

    /// <summary>The bytes within, and the name of a sheet unless that picked a file of the archive. A workbook stays as it is.</summary>
    public static (byte[] Contents, string? Sheet) Unpack(string name, byte[] bytes, string? sheet)
    {
        for (int layer = 0; layer <= MostLayers; layer++)
        {
            try
            {
                if (bytes is [0x1F, 0x8B, ..])
                {
                    bytes = FromGzip(name, bytes);
                }
                else if (bytes is [0x50, 0x4B, 3, 4, ..] && FromZip(name, bytes, sheet) is { } inner)
                {
                    (bytes, sheet) = inner;
                }
                else
                {
                    return (bytes, sheet);
                }
            }
            catch (Exception damaged) when (damaged is InvalidDataException or EndOfStreamException or NotSupportedException)
            {
                throw TableFile.Unreadable($"{name} is not a readable archive or xlsx workbook: {damaged.Message}", damaged);
            }
        }

        throw TableFile.Unreadable($"{name} has archives within archives; unpack it");
    }

    /// <summary>It is unpacked once only to be measured, so that one that is too large takes no memory.</summary>
    private static byte[] FromGzip(string name, byte[] packed)
    {
        GZipStream Open() => new(new MemoryStream(packed), CompressionMode.Decompress);
        long length = 0;
        byte[] chunk = new byte[1 << 16];
        using (GZipStream trial = Open())
        {
            for (int read; length <= CellGrid.MostBytes && (read = trial.Read(chunk)) > 0;)
            {
                length += read;
            }
        }

        using GZipStream stream = Open();
        byte[] contents = Contents(name, stream, length);

        // The stream ends in silence where a file is cut off. A whole one ends with the length of its last part.
        return
            packed.AsSpan().TrimEnd((byte)0).Length + sizeof(uint) < packed.Length
            || BitConverter.ToUInt32(packed, packed.Length - sizeof(uint)) <= length
            ? contents
            : throw new InvalidDataException("it is cut off");
    }

    /// <summary>Null for a workbook.</summary>
    private static (byte[], string?)? FromZip(string name, byte[] packed, string? wanted)
    {
        using var archive = new ZipArchive(new MemoryStream(packed));
        if (
            archive.Entries.Any(entry =>
                entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase) || entry.Name == "[Content_Types].xml"
            )
        )
        {
            return null;
        }

        ZipArchiveEntry[] files = [.. archive.Entries.Where(IsData)],
            named = Array.FindAll(files, file => file.Name == wanted || file.FullName == wanted);
        ZipArchiveEntry chosen = (named.Length > 0 ? named : files) switch
        {
            [{ IsEncrypted: true }] => throw new InvalidDataException("it has a password"),
            [var only] => only,
            [] => throw new InvalidDataException("it holds no file"),
            var several => throw new InvalidInputException(
                ErrorCode.Ambiguous,
                "sheet",
                $"{name} holds the files {string.Join(", ", several.Take(12).Select(file => file.FullName))}; choose one with {new Remedy("sheet")}"
            ),
        };
        using Stream stream = chosen.Open();
        return (Contents(name, stream, chosen.Length), named.Length > 0 ? null : wanted);
    }

    /// <summary>Folders, macOS's hidden files and notes are not.</summary>
    private static bool IsData(ZipArchiveEntry entry) =>
        entry.Name is [not '.', ..]
        && !entry.Name.StartsWith("readme", StringComparison.OrdinalIgnoreCase)
        && !entry.Name.StartsWith("licen", StringComparison.OrdinalIgnoreCase);

    private static byte[] Contents(string name, Stream stream, long length)
    {
        byte[] contents = length <= CellGrid.MostBytes ? new byte[length] : throw CellGrid.TooLarge($"{name}, once unpacked,");
        stream.ReadExactly(contents);
        return contents;
    }
}
