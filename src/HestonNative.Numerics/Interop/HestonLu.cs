using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HestonNative.Numerics.Interop;

/// <summary>The kernels of the native LU, as numbered in hestonlu.h.</summary>
internal enum InstructionSet
{
    Portable,
    Avx2,
    Avx512,
}

/// <summary>The C ABI of the project's block LU; native/include/hestonlu.h documents each call.</summary>
internal static partial class HestonLu
{
    public const int Ok = 0,
        NoMemory = -1;

    private const string Name = "hestonlu";
    private const int ExpectedAbi = 4;

    private static readonly Lazy<LoadedLibrary?> Found = new(() =>
        LoadedLibrary.Find(Name) is { } library && library.Export("hn_abi_version") != 0 && AbiVersion() == ExpectedAbi
            ? library
            : null
    );

    public static bool IsPresent => Compilation.IsAheadOfTime || Found.Value is not null;

    /// <summary>The library's file, or null if it is absent.</summary>
    public static string? Location => Compilation.IsAheadOfTime ? "linked in" : Found.Value?.Location;

    public static string Version => $"ABI {AbiVersion()}, {BestInstructionSet()} kernels";

    [LibraryImport(Name, EntryPoint = "hn_abi_version")]
    public static partial int AbiVersion();

    [LibraryImport(Name, EntryPoint = "hn_best_isa")]
    public static partial InstructionSet BestInstructionSet();

    [LibraryImport(Name, EntryPoint = "hn_analyze")]
    public static partial int Analyze(
        int rows,
        int block,
        ReadOnlySpan<int> rowStart,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<int> gridX,
        ReadOnlySpan<int> gridY,
        InstructionSet instructions,
        out Plan plan
    );

    [LibraryImport(Name, EntryPoint = "hn_get_sizes")]
    public static partial void GetSizes(Plan plan, out Sizes sizes);

    [LibraryImport(Name, EntryPoint = "hn_factor")]
    public static partial int Factor(
        Plan plan,
        int part,
        ReadOnlySpan<double> values,
        double shift,
        double scale,
        Span<double> factors,
        Span<double> work
    );

    [LibraryImport(Name, EntryPoint = "hn_solve")]
    public static partial void Solve(
        Plan plan,
        ReadOnlySpan<double> factors,
        int transposed,
        int count,
        Span<double> vectors,
        Span<double> work
    );

    [LibraryImport(Name, EntryPoint = "hn_sweep")]
    public static partial void Sweep(
        Plan plan,
        ReadOnlySpan<double> factors,
        int part,
        int backwards,
        int count,
        Span<double> vectors,
        Span<double> work
    );

    [LibraryImport(Name, EntryPoint = "hn_backward_error")]
    public static partial double BackwardError(
        Plan plan,
        ReadOnlySpan<double> values,
        double shift,
        double scale,
        ReadOnlySpan<double> factors,
        Span<double> work
    );

    [LibraryImport(Name, EntryPoint = "hn_factor_cells")]
    public static partial int FactorCells(in Cells shape, Span<double> values, Span<double> work);

    [LibraryImport(Name, EntryPoint = "hn_solve_cells")]
    public static partial void SolveCells(
        in Cells shape,
        ReadOnlySpan<double> factors,
        int count,
        int apart,
        Span<double> vectors,
        Span<double> work
    );

    [LibraryImport(Name, EntryPoint = "hn_round_cells")]
    public static partial int RoundCells(in Cells shape, ReadOnlySpan<double> factors, Span<float> rounded);

    [LibraryImport(Name, EntryPoint = "hn_solve_rounded_cells")]
    public static partial void SolveRoundedCells(
        in Cells shape,
        ReadOnlySpan<float> rounded,
        int count,
        int apart,
        Span<double> vectors,
        Span<float> work
    );

    [LibraryImport(Name, EntryPoint = "hn_free")]
    private static partial void Free(nint plan);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Sizes(long Factors, long FactorWork, long SolveWork, long Flops, long Parts);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Cells(int Count, int Degree, int Size, InstructionSet Instructions);

    public sealed class Plan() : SafeHandleZeroOrMinusOneIsInvalid(true)
    {
        protected override bool ReleaseHandle()
        {
            Free(handle);
            return true;
        }
    }
}
