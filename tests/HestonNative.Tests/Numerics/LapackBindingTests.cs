using System.Diagnostics;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Dense;

namespace HestonNative.Tests.Numerics;

/// <summary>The ways in which builds of LAPACK differ, each in a small stand-in that is compiled here.</summary>
public sealed class LapackBindingTests : IDisposable
{
    // dgesdd_ knows the answer to the check on loading, and dgemm_ reports the thread settings as its product.
    private const string Source = """
        static _Thread_local int threads = 8;
        static int layer = -1;
        void ilaver_(INT *major, INT *minor, INT *patch) { *major = 3, *minor = 11, *patch = 0; }
        void dgesdd_(char *job, int *m, int *n, double *a, int *lda, double *s, double *u, int *ldu, double *v, int *ldv, double *work) {
            s[0] = 6.708203932499369, s[1] = 2.23606797749979, work[0] = 1;
        }
        void dgemm_(char *p, char *q, int *m, int *n, int *k, double *x, double *a, int *lda, double *b, int *ldb, double *y, double *c) {
            c[0] = threads, c[1] = layer;
        }
        void dgeqrf_(void) {} void dorgqr_(void) {} void dgeev_(void) {} void dsyevd_(void) {}
        int omp_get_max_threads(void) { return threads; }
        #ifdef OPENMP
        int openblas_get_parallel(void) { return 2; }
        void omp_set_num_threads(int count) { threads = count; }
        void openblas_set_num_threads(int count) { threads = count; }
        #else
        int MKL_Set_Threading_Layer(int code) { return layer = code; }
        #endif
        """;

    private readonly string _folder = Directory.CreateTempSubdirectory("heston-test-").FullName;

    private delegate int Getter();

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [SkippableFact]
    public void Integers_of_64_bits_are_refused_by_name()
    {
        string path = Compile("-DINT=long");
        Assert.Contains(
            $"{path} is a LAPACK with 64-bit integers",
            Assert.Throws<InvalidInputException>(() => Backends.Dense(path)).Message
        );
    }

    [SkippableFact]
    public void An_openmp_build_has_one_thread_in_a_call_from_any_thread_and_its_own_setting_after()
    {
        string path = Compile("-DINT=int", "-DOPENMP");
        DenseAlgebra algebra = Backends.Dense(path);
        Getter threads = Marshal.GetDelegateForFunctionPointer<Getter>(
            NativeLibrary.GetExport(NativeLibrary.Load(path), "omp_get_max_threads")
        );
        (double During, int After) seen = default;
        var other = new Thread(() => seen = (Report(algebra)[0], threads()));
        other.Start();
        other.Join();
        Assert.Equal((1, 8), seen);
    }

    [SkippableFact]
    public void Mkl_gets_its_sequential_layer() => Assert.Equal(1, Report(Backends.Dense(Compile("-DINT=int")))[1]);

    [SkippableTheory]
    [InlineData("libopenblas.so.0")]
    [InlineData("libopenblas")]
    public void A_bare_name_is_sought_on_the_library_path(string name)
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        Assert.Equal(Support.Dense("openblas").Name, Backends.Dense(name).Name);
    }

    private static double[] Report(DenseAlgebra algebra) => algebra.Multiply(new(2, 1), new(1, 1)).Values;

    private string Compile(params string[] flags)
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists("/usr/bin/cc"), "there is no C compiler");
        (string source, string library) = (Path.Combine(_folder, "lapack.c"), Path.Combine(_folder, "lapack.so"));
        File.WriteAllText(source, Source);
        using Process compiler = Process.Start("cc", ["-shared", "-fPIC", .. flags, source, "-o", library]);
        compiler.WaitForExit();
        return library;
    }
}
