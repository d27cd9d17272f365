using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using HestonNative.Numerics.Dense;
using static System.FormattableString;

namespace HestonNative.Study;

/// <summary>Writes NumPy's .npy files (version 1.0) and Matrix Market's, which NumPy, SciPy and MATLAB's add-ons read.</summary>
internal static partial class ArrayFiles
{
    // The data of an .npy file start at a multiple of this.
    private const int Alignment = 64;

    public static void WriteVector<T>(Stream file, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        WriteHeader<T>(file, Invariant($"{values.Length},"));
        file.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>A matrix, which is asked for one column at a time.</summary>
    public static void WriteMatrix<T>(Stream file, int rows, int columns, Func<int, ReadOnlySpan<T>> column)
        where T : unmanaged
    {
        WriteHeader<T>(file, Invariant($"{rows}, {columns}"));
        for (int j = 0; j < columns; j++)
        {
            file.Write(MemoryMarshal.AsBytes(column(j)));
        }
    }

    /// <summary>A matrix of finite doubles that <see cref="WriteMatrix"/> wrote, in at most so many bytes.</summary>
    /// <exception cref="InvalidDataException">It is anything else.</exception>
    public static DenseMatrix ReadMatrix(Stream file, long mostBytes)
    {
        byte[] header = new byte[2 * Alignment];
        file.ReadExactly(header);
        Match shape = MatrixHeader().Match(Encoding.ASCII.GetString(header));
        int Side(int group) => shape.Success ? int.Parse(shape.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
        long count = (long)Side(1) * Side(2);
        if (count == 0 || count > Math.Min(mostBytes, int.MaxValue) / sizeof(double))
        {
            throw new InvalidDataException("an array is not a matrix of doubles that fits the file");
        }

        var matrix = new DenseMatrix(Side(1), Side(2));
        file.ReadExactly(MemoryMarshal.AsBytes(matrix.Values.AsSpan()));
        return matrix.Values.All(double.IsFinite)
            ? matrix
            : throw new InvalidDataException("an array has a value that is not finite");
    }

    public static void WriteSparse(Stream file, SparseMatrix matrix)
    {
        using var text = new StreamWriter(file, Encoding.ASCII, 1 << 16, leaveOpen: true);
        text.Write(
            Invariant($"%%MatrixMarket matrix coordinate real general\n{matrix.Size} {matrix.Size} {matrix.Values.Length}\n")
        );
        for (int row = 0; row < matrix.Size; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                text.Write(Invariant($"{row + 1} {matrix.Columns[k] + 1} {matrix.Values[k]}\n"));
            }
        }
    }

    [GeneratedRegex(@"'<f8', 'fortran_order': True, 'shape': \(([0-9]{1,9}), ([0-9]{1,9})\)")]
    private static partial Regex MatrixHeader();

    private static void WriteHeader<T>(Stream file, string shape)
    {
        string type = typeof(T) == typeof(Complex) ? "c16"
            : typeof(T) == typeof(int) ? "i4"
            : "f8",
            facts =
                $"{{'descr': '{(BitConverter.IsLittleEndian ? '<' : '>')}{type}', 'fortran_order': True, 'shape': ({shape}), }}";
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0];
        int length = 2 * Alignment - start.Length - sizeof(short);
        file.Write([.. start, (byte)length, 0, .. Encoding.ASCII.GetBytes(facts.PadRight(length - 1) + "\n")]);
    }
}
