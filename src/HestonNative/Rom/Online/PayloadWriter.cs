using System.Runtime.InteropServices;

namespace HestonNative.Rom;

/// <summary>Writes what a <see cref="PayloadReader"/> reads.</summary>
internal static class PayloadWriter
{
    public static void WriteArray<T>(BinaryWriter writer, ReadOnlySpan<T> values)
        where T : struct
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }
}
