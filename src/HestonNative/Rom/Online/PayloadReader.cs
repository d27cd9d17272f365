using System.Numerics;
using System.Runtime.InteropServices;

namespace HestonNative.Rom;

/// <summary>Reads the numbers of a trained model's file, and refuses any that are out of range.</summary>
internal sealed class PayloadReader(ReadOnlyMemory<byte> payload)
{
    public static InvalidInputException Corrupt() =>
        new("rom", "it is corrupt: its checksum or contents are wrong; copy or train it again");

    public static void Expect(bool condition)
    {
        if (!condition)
        {
            throw Corrupt();
        }
    }

    public int Integer(int least, int most) =>
        Take<int>(1)[0] is var value && value >= least && value <= most ? value : throw Corrupt();

    public double Number() => Take<double>(1)[0];

    /// <summary>A length within limits, and then as many finite numbers.</summary>
    public T[] Array<T>(int least, int most)
        where T : struct, INumberBase<T>
    {
        T[] values = Take<T>(Integer(least, most));
        return System.Array.TrueForAll(values, T.IsFinite) ? values : throw Corrupt();
    }

    public double[] Ascending(int least, int most) =>
        Array<double>(least, most) is var values && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second)
            ? values
            : throw Corrupt();

    private T[] Take<T>(int count)
        where T : struct
    {
        Expect(count <= payload.Length / Marshal.SizeOf<T>());
        T[] values = MemoryMarshal.Cast<byte, T>(payload.Span)[..count].ToArray();
        payload = payload[(count * Marshal.SizeOf<T>())..];
        return values;
    }
}
