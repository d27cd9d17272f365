using System.Runtime.InteropServices;
using System.Text;

namespace HestonNative.Abi;

/// <summary>heston_array: a caller's numbers or texts, which stay in place during a call.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NamedArray
{
    private readonly nint _name;
    private readonly byte* _values;
    private readonly long _count,
        _width;

    public string Name => Marshal.PtrToStringUTF8(_name) ?? "";

    public int Count =>
        _count >= 0 && _count <= Array.MaxLength && _width is >= 0 and <= int.MaxValue && (_values is not null || _count == 0)
            ? (int)_count
            : throw new InvalidInputException(Name, $"{Name} has {_count} values of width {_width}, which no array can have");

    public bool IsText => _width > 0;

    public ReadOnlySpan<double> Numbers =>
        IsText ? throw new InvalidInputException(Name, $"{Name} must hold numbers") : new(_values, Count);

    public Stream Bytes => new UnmanagedMemoryStream(_values, Count * _width);

    public string Text(int row) =>
        Encoding.UTF8.GetString(new ReadOnlySpan<byte>(_values + row * _width, (int)_width).TrimEnd((byte)0)).Trim();

    /// <summary>The numbers as vectors of one length.</summary>
    public double[][] Vectors(int length)
    {
        if (length < 1 || Count % length != 0)
        {
            throw new InvalidInputException(Name, $"{Name} has {Count} values, which are not vectors of length {length}");
        }

        double[][] vectors = new double[Count / length][];
        for (int k = 0; k < vectors.Length; k++)
        {
            vectors[k] = Numbers.Slice(k * length, length).ToArray();
        }

        return vectors;
    }
}
