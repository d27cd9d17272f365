namespace HestonNative.Data;

/// <summary>Turns a file of any kind into cells. Its first bytes tell the kind, and its name does not matter.</summary>
internal static class TableFile
{
    public static CellGrid Read(Reading reading, Func<string[], int> headerScore)
    {
        byte[] packed = reading.File.Bytes;
        if (reading.Options.IsFrame)
        {
            return TextFile.Read(reading.Name, packed, null, open => DelimitedReader.ReadFrame(reading, open(), packed.Length));
        }

        (byte[] bytes, string? sheet) = Archives.Unpack(reading.Name, packed, reading.Range.Sheet ?? reading.Options.Sheet);
        if (WorkbookReader.IsWorkbook(bytes))
        {
            return WorkbookReader.Read(reading, bytes, sheet, headerScore);
        }

        if (bytes.AsSpan().StartsWith("PAR1"u8) && bytes.AsSpan().EndsWith("PAR1"u8))
        {
            return ParquetTable.Read(reading, bytes);
        }

        return TextFile.Read(reading.Name, bytes, reading.Options.Encoding, open =>
            JsonTable.IsJson(open())
                ? JsonTable.Read(reading, open(), bytes.Length)
                : DelimitedReader.Read(reading, open, bytes, headerScore)
        );
    }

    /// <summary>The refusal of a file that is damaged, or is no table.</summary>
    public static InvalidInputException Unreadable(string message, Exception? cause = null) =>
        new(ErrorCode.Unreadable, "file", message, cause);
}
