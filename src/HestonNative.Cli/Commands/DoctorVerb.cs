using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HestonNative.Cli.Reports;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Cli.Commands;

internal sealed class DoctorVerb() : Verb("doctor", "Show which libraries were found, and how to install the missing ones.")
{
    protected override void Declare() { }

    protected override int Run()
    {
        (string sparse, DenseAlgebra dense) = (Backends.Sparse(Backend).Name, Backends.Dense(Lapack, Backend));
        bool probes = Backend != SparseBackend.Managed;
        Value[] Row(string job, string name, Func<(string Version, string Path)?> find, string advice)
        {
            (string Version, string Path)? found = null;
            try
            {
                found = probes || name is "managed" || name == dense.Name ? find() : null;
            }
            catch (DllNotFoundException unusable)
            {
                advice = unusable.Message;
            }

            string status =
                found is not null ? (name == (job == "sparse" ? sparse : dense.Name) ? "in use" : "found")
                : probes ? "missing"
                : "not loaded";
            return [job, name, status, found?.Version ?? "", found?.Path ?? "", status == "missing" ? advice : ""];
        }

        (string, string)? Library(string name) =>
            (name == dense.Name ? dense : DenseAlgebra.Find(name)) is LapackAlgebra found
                ? (found.Version, found.Location)
                : null;
        static (string, string)? Package(Type type) =>
            ($"{type.Assembly.GetName().Name} {type.Assembly.GetName().Version?.ToString(3)}", type.Assembly.Location);
        int width =
            Vector512.IsHardwareAccelerated ? 512
            : Vector.IsHardwareAccelerated ? 64 * Vector<double>.Count
            : 64;
        Value[][] rows =
        [
            Row(
                "sparse",
                "native",
                () =>
                    HestonLu.Library is { } own
                        ? ($"ABI {HestonLu.AbiVersion()}, {HestonLu.BestInstructionSet()} kernels", own.Location)
                        : null,
                SparseSolver.NativeAdvice
            ),
            Row(
                "sparse",
                "umfpack",
                () => Umfpack.Library is { } umfpack ? (Umfpack.Version, umfpack.Location) : null,
                SparseSolver.UmfpackAdvice
            ),
            Row("sparse", "managed", () => Package(typeof(CSparse.ColumnOrdering)), ""),
            Row("dense", "mkl", () => Library("mkl"), DenseAlgebra.MklAdvice),
            Row("dense", "openblas", () => Library("openblas"), DenseAlgebra.OpenBlasAdvice),
            .. dense.Name == "lapack" ? [Row("dense", "lapack", () => Library("lapack"), "")] : Array.Empty<Value[]>(),
            Row("dense", "managed", () => Package(typeof(MathNet.Numerics.Control)), ""),
            [
                "vectors",
                $"{width}-bit",
                "in use",
                $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Threads} threads",
                "",
                "",
            ],
        ];
        RowWriter.WriteAll(Format, Terminal.Output, ["job", "library", "status", "version", "path", "to_install"], rows);
        return ExitCode.Done;
    }
}
