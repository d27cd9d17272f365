using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Sparse;

namespace HestonNative;

/// <summary>What is known of one numerical library on this machine.</summary>
public sealed class LibraryInfo
{
    private LibraryInfo(string job, string name) => (Job, Name) = (job, name);

    /// <summary>"sparse", "dense", or "vectors" for the processor's vector width.</summary>
    public string Job { get; }

    /// <summary>The name that selects it.</summary>
    public string Name { get; }

    /// <summary>"in use", "found", "missing" or "not loaded".</summary>
    public string Status { get; private init; } = "in use";

    /// <summary>Its version, or empty.</summary>
    public string Version { get; private init; } = "";

    /// <summary>Its file, or empty.</summary>
    public string Path { get; private init; } = "";

    /// <summary>How to get it if it is missing; otherwise empty.</summary>
    public string Advice { get; private init; } = "";

    /// <summary>Looks for every library, and marks those that a choice of back ends uses. The managed back end loads no others.</summary>
    /// <exception cref="InvalidInputException">A library that is named is absent.</exception>
    public static IReadOnlyList<LibraryInfo> Survey(SparseBackend backend = SparseBackend.Auto, string lapack = "auto")
    {
        (string sparse, DenseAlgebra dense) = (Backends.Sparse(backend).Name, Backends.Dense(lapack, backend));
        LibraryInfo Probe(string job, string name, Func<(string, string)?> find, string advice) =>
            name == (job == "sparse" ? sparse : dense.Name) ? Of(job, name, "in use", find, advice)
            : backend != SparseBackend.Managed || name == "managed" ? Of(job, name, "found", find, advice)
            : new(job, name) { Status = "not loaded" };
        (string, string)? Lapack(string name) =>
            (name == dense.Name ? dense : DenseAlgebra.Find(name)) is LapackAlgebra found
                ? (found.Version, found.Location)
                : null;
        static (string, string)? Native() => HestonLu.Location is { } at ? (HestonLu.Version, at) : null;
        static (string, string)? SuiteSparse() => Umfpack.Library is { } own ? (Umfpack.Version, own.Location) : null;
        int bits = Vector512.IsHardwareAccelerated ? 512 : 64 * (Vector.IsHardwareAccelerated ? Vector<double>.Count : 1);
        string runtime = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}";
        return
        [
            Probe("sparse", "native", Native, SparseSolver.NativeAdvice),
            Probe("sparse", "umfpack", SuiteSparse, SparseSolver.UmfpackAdvice),
            Probe("sparse", "managed", () => Package(typeof(SparseSolver)), ""),
            Probe("sparse", "pardiso", () => Lapack("mkl"), Mkl.Advice),
            Probe("dense", "mkl", () => Lapack("mkl"), Mkl.Advice),
            Probe("dense", "openblas", () => Lapack("openblas"), DenseAlgebra.OpenBlasAdvice),
            .. dense.Name == "lapack" ? [Probe("dense", "lapack", () => Lapack("lapack"), "")] : Array.Empty<LibraryInfo>(),
            Probe("dense", "managed", () => Package(typeof(MathNet.Numerics.Control)), ""),
            new("vectors", $"{bits}-bit") { Version = $"{runtime}, {Environment.ProcessorCount} cores" },
        ];
    }

    private static LibraryInfo Of(string job, string name, string status, Func<(string, string)?> find, string advice)
    {
        try
        {
            if (find() is var (version, path))
            {
                return new(job, name)
                {
                    Status = status,
                    Version = version,
                    Path = path,
                };
            }
        }
        catch (DllNotFoundException unusable)
        {
            advice = unusable.Message;
        }

        return new(job, name) { Status = "missing", Advice = advice };
    }

    private static (string, string)? Package(Type type) =>
        type.Assembly.GetName() is var name
            ? (
                $"{name.Name} {name.Version?.ToString(3)}",
                Compilation.IsAheadOfTime ? "" : $"{AppContext.BaseDirectory}{name.Name}.dll"
            )
            : null;
}
