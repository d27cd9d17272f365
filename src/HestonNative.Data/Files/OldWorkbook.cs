namespace HestonNative.Data;

/// <summary>What the library leaves out of an xls workbook, found by the fixed bytes of its records ([MS-XLS], section 2.4).</summary>
internal static class OldWorkbook
{
    private static ReadOnlySpan<byte> ErrorCodes => [0x00, 0x07, 0x0F, 0x17, 0x1D, 0x24, 0x2A];

    /// <summary>Whether it has a Date1904 record that is set.</summary>
    public static bool CountsFrom1904(ReadOnlySpan<byte> bytes) => bytes.IndexOf((ReadOnlySpan<byte>)[0x22, 0, 2, 0, 1, 0]) >= 0;

    /// <summary>The library takes an error such as #N/A for empty, and an empty cell gets a default. So in a copy each becomes a TRUE.</summary>
    public static byte[] WithErrorsAsTrue(byte[] workbook)
    {
        byte[] copy = [.. workbook];
        for (Span<byte> bytes = copy; bytes.Length >= 18; bytes = bytes[1..])
        {
            // A BoolErr record, and then a Formula record whose value is an error.
            if (bytes is [5, 2, 8, 0, _, _, _, 0, _, _, var code, 1, ..] && ErrorCodes.Contains(code))
            {
                bytes[10] = 1;
                bytes[11] = 0;
            }
            else if (
                bytes is [6, 0, _, _, _, _, _, 0, _, _, 2, _, var cause, _, _, _, 0xFF, 0xFF, ..]
                && ErrorCodes.Contains(cause)
            )
            {
                bytes[10] = bytes[12] = 1;
            }
        }

        return copy;
    }
}
