using System.Runtime.InteropServices;

namespace HestonNative.Numerics.Interop;

/// <summary>Large arrays. In 4 kB pages, first touching a big LU's memory takes several times as long as computing it.</summary>
internal static unsafe class HugePages
{
    private const int Advice = 14; // MADV_HUGEPAGE
    private const nuint PageSize = 1 << 21;

    private static readonly nint Madvise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? address
            : 0;

    /// <summary>An array with unset contents, which Linux is asked to back with huge pages. A refusal costs only time.</summary>
    public static double[] Allocate(int length)
    {
        double[] array = GC.AllocateUninitializedArray<double>(length);
        fixed (double* first = array)
        {
            nuint start = ((nuint)first + PageSize - 1) & ~(PageSize - 1),
                end = (nuint)(first + length) & ~(PageSize - 1);
            if (Madvise != 0 && end > start)
            {
                _ = ((delegate* unmanaged<nuint, nuint, int, int>)Madvise)(start, end - start, Advice);
            }
        }

        return array;
    }
}
