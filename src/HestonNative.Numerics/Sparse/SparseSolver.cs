using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Interop;

namespace HestonNative.Numerics.Sparse;

/// <summary>A sparse LU back end. Instances are immutable and shared between threads.</summary>
internal abstract class SparseSolver
{
    public const string NativeAdvice = "install cmake and a C compiler, then run build.sh again";

    public const string UmfpackAdvice =
        $"install SuiteSparse (Debian: apt-get install libumfpack5), or set {Umfpack.PathVariable} to the library's file";

    /// <summary>The largest row-wise backward error of a test solve for which factors are trusted.</summary>
    internal const double TrustedBackwardError = 1e-9;

    /// <summary>"native", "umfpack" or "managed".</summary>
    public abstract string Name { get; }

    /// <summary>The fastest back end present that exchanges rows.</summary>
    internal static SparseSolver Pivoting => Find("umfpack") ?? new ManagedSparseSolver();

    /// <summary>The back end of that name, or the fastest present for "auto".</summary>
    /// <exception cref="DllNotFoundException">It is absent; the message says how to install it.</exception>
    public static SparseSolver Select(string name) =>
        Find(name)
        ?? throw new DllNotFoundException(
            $"backend {name} is not installed; {(name == "native" ? NativeAdvice : UmfpackAdvice)}"
        );

    /// <summary>As <see cref="Select"/>, but null if the back end is absent.</summary>
    public static SparseSolver? Find(string name) =>
        name switch
        {
            "auto" => Find("native") ?? Pivoting,
            "native" => HestonLu.IsPresent ? new NativeSparseSolver(HestonLu.BestInstructionSet()) : null,
            "umfpack" => Umfpack.Library is null ? null : new UmfpackSparseSolver(),
            "managed" => new ManagedSparseSolver(),
            _ => throw new ArgumentOutOfRangeException(
                nameof(name),
                name,
                "The back ends are auto, native, umfpack and managed."
            ),
        };

    /// <summary>Prepares to factor matrices of one pattern; <paramref name="threads"/> bounds what one factorisation may use.</summary>
    public abstract ISparseLu Analyze(BlockPattern pattern, int blockSize, int threads = 1);

    /// <summary>A workspace for factoring chains of cells.</summary>
    public virtual CellLu ForCells() => new ManagedCellLu();
}
