using System.Runtime.InteropServices;
using unsafe Dgeev = delegate* unmanaged<
    byte*, byte*, int*, double*, int*, double*, double*, double*, int*, double*, int*, double*, int*, int*, nuint, nuint, void>;
using unsafe Dgemm = delegate* unmanaged<
    byte*, byte*, int*, int*, int*, double*, double*, int*, double*, int*, double*, double*, int*, nuint, nuint, void>;
using unsafe Dgeqrf = delegate* unmanaged<int*, int*, double*, int*, double*, double*, int*, int*, void>;
using unsafe Dgesdd = delegate* unmanaged<
    byte*, int*, int*, double*, int*, double*, double*, int*, double*, int*, double*, int*, int*, int*, nuint, void>;
using unsafe Dorgqr = delegate* unmanaged<int*, int*, int*, double*, int*, double*, double*, int*, int*, void>;
using unsafe Dsyevd = delegate* unmanaged<
    byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nuint, nuint, void>;

namespace HestonNative.Numerics.Interop;

/// <summary>
/// The Fortran LAPACK symbols of one library, with 32-bit integers. Every argument is a pointer, and each character argument
/// adds a hidden length at the end. Debian's OpenBLAS has no LAPACKE, so the C interface is not used.
/// </summary>
internal sealed unsafe class Lapack
{
    private readonly Dgemm _dgemm;
    private readonly Dgeqrf _dgeqrf;
    private readonly Dorgqr _dorgqr;
    private readonly Dgesdd _dgesdd;
    private readonly Dgeev _dgeev;
    private readonly Dsyevd _dsyevd;
    private readonly BlasThreads _threads;

    /// <exception cref="DllNotFoundException">The library lacks a routine, or has 64-bit integers.</exception>
    public Lapack(LoadedLibrary library)
    {
        Mkl.SetLayers(library);
        RequireNarrowIntegers(library);
        nint Routine(string name) =>
            library.Export(name + "_") is var address and not 0
                ? address
                : throw new DllNotFoundException($"{library.Location} does not export {name}_, so it is not a LAPACK library");

        _dgemm = (Dgemm)Routine("dgemm");
        _dgeqrf = (Dgeqrf)Routine("dgeqrf");
        _dorgqr = (Dorgqr)Routine("dorgqr");
        _dgesdd = (Dgesdd)Routine("dgesdd");
        _dgeev = (Dgeev)Routine("dgeev");
        _dsyevd = (Dsyevd)Routine("dsyevd");
        _threads = new BlasThreads(library);
        Library = library;
        (Vendor, Version) = Identify(library);
    }

    /// <summary>Calls a routine with its workspace; a length of −1 asks for the size in the first entry.</summary>
    private delegate void WorkspaceCall(double* work, int* length, int* info);

    public LoadedLibrary Library { get; }

    /// <summary>"mkl", "openblas" or "lapack".</summary>
    public string Vendor { get; }

    public string Version { get; }

    /// <summary>C = op(A) op(B), with C of m by n and inner size k.</summary>
    public void Multiply(bool transposeA, bool transposeB, (int M, int N, int K) size, double[] a, double[] b, double[] c)
    {
        (int m, int n, int k) = size;
        byte first = (byte)(transposeA ? 'T' : 'N'),
            second = (byte)(transposeB ? 'T' : 'N');
        int lda = transposeA ? k : m,
            ldb = transposeB ? n : k;
        using BlasThreads.Hold held = _threads.HoldToOne();
        double one = 1,
            zero = 0;
        fixed (double* pa = a, pb = b, pc = c)
        {
            _dgemm(&first, &second, &m, &n, &k, &one, pa, &lda, pb, &ldb, &zero, pc, &m, 1, 1);
        }
    }

    /// <summary>Leaves R in the upper triangle of A, and the reflectors below it and in tau.</summary>
    public void FactorQr(int rows, int columns, double[] a, double[] tau) =>
        Run("dgeqrf", (work, length, info) =>
        {
            (int m, int n) = (rows, columns);
            fixed (double* pa = a, pt = tau)
            {
                _dgeqrf(&m, &n, pa, &m, pt, work, length, info);
            }
        });

    /// <summary>Turns the reflectors of <see cref="FactorQr"/> into the thin Q.</summary>
    public void FormQ(int rows, int columns, double[] a, double[] tau) =>
        Run("dorgqr", (work, length, info) =>
        {
            (int m, int n) = (rows, columns);
            fixed (double* pa = a, pt = tau)
            {
                _dorgqr(&m, &n, &n, pa, &m, pt, work, length, info);
            }
        });

    /// <summary>The thin SVD. Destroys A.</summary>
    public void Svd(int rows, int columns, double[] a, double[] values, double[] u, double[] vt) =>
        Run("dgesdd", (work, length, info) =>
        {
            byte job = (byte)'S';
            (int m, int n, int k) = (rows, columns, values.Length);
            fixed (double* pa = a, ps = values, pu = u, pv = vt)
            fixed (int* indices = new int[8 * k])
            {
                _dgesdd(&job, &m, &n, pa, &m, ps, pu, &m, pv, &k, work, length, indices, info, 1);
            }
        });

    /// <summary>Eigenvalues and right eigenvectors, a complex pair as its real and imaginary columns. Destroys A.</summary>
    public void Eigen(double[] a, double[] real, double[] imaginary, double[] vectors) =>
        Run("dgeev", (work, length, info) =>
        {
            byte left = (byte)'N',
                right = (byte)'V';
            int n = real.Length;
            fixed (double* pa = a, pr = real, pi = imaginary, pv = vectors)
            {
                _dgeev(&left, &right, &n, pa, &n, pr, pi, pv, &n, pv, &n, work, length, info, 1, 1);
            }
        });

    /// <summary>Ascending eigenvalues of a symmetric matrix, which its eigenvectors replace.</summary>
    public void SymmetricEigen(double[] a, double[] values) =>
        Run("dsyevd", (work, length, info) =>
        {
            byte job = (byte)'V',
                triangle = (byte)'L';
            int n = values.Length,
                indexCount = 5 * n + 3;
            fixed (double* pa = a, pw = values)
            fixed (int* indices = new int[indexCount])
            {
                _dsyevd(&job, &triangle, &n, pa, &n, pw, work, length, indices, &indexCount, info, 1, 1);
            }
        });

    /// <summary>
    /// Any other routine would misread our sizes, and LAPACK ends the process when it dislikes an argument. ilaver only writes, and
    /// with 64-bit integers it overwrites the upper half of each number too.
    /// </summary>
    private static void RequireNarrowIntegers(LoadedLibrary library)
    {
        (long major, long minor, long patch) = (-1, -1, -1);
        if (library.Export("ilaver_") is var version and not 0)
        {
            ((delegate* unmanaged<long*, long*, long*, void>)version)(&major, &minor, &patch);
        }

        if (
            major >= 0
            || Identify(library).Version.Contains("USE64BITINT", StringComparison.Ordinal)
            || (library.Export("dgesdd_") == 0 && library.Export("dgesdd_64_") != 0)
        )
        {
            throw new DllNotFoundException(
                $"{library.Location} is a LAPACK with 64-bit integers; one with 32-bit integers is needed"
            );
        }
    }

    private static (string Vendor, string Version) Identify(LoadedLibrary library)
    {
        if (library.Export("MKL_Get_Version_String") is var mkl and not 0)
        {
            const int Length = 256;
            byte* text = stackalloc byte[Length];
            ((delegate* unmanaged<byte*, int, void>)mkl)(text, Length - 1);
            return ("mkl", Marshal.PtrToStringUTF8((nint)text)?.Trim() ?? "unknown");
        }

        return library.Export("openblas_get_config") is var config and not 0
            ? ("openblas", Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)config)()) ?? "unknown")
            : ("lapack", "unknown");
    }

    private void Run(string routine, WorkspaceCall call)
    {
        int length = -1,
            info = 0;
        using BlasThreads.Hold held = _threads.HoldToOne();
        double wanted = 0;
        call(&wanted, &length, &info);
        if (info == 0)
        {
            length = Math.Max(checked((int)wanted), 1);
            fixed (double* work = GC.AllocateUninitializedArray<double>(length))
            {
                call(work, &length, &info);
            }
        }

        if (info != 0)
        {
            throw new ArithmeticException($"LAPACK's {routine} failed with status {info}");
        }
    }
}
