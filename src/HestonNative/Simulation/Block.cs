using System.Numerics;
using System.Runtime.InteropServices;

namespace HestonNative.Simulation;

/// <summary>Paths are stepped a block at a time. An array has one number for each path of a block.</summary>
/// <remarks>A step is many short loops over a block. One long loop would wait on its own roots and quotients.</remarks>
internal static class Block
{
    /// <summary>A multiple of any vector's width, and few enough to stay in the first cache.</summary>
    public const int Paths = 256;

    public static Span<Vector<T>> Vectors<T>(this T[] values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values.AsSpan());
}
