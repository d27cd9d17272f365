using System.Numerics;
using System.Text;
using System.Text.Json.Nodes;
using HestonNative.Study;
using HestonNative.TimeStepping;
using static HestonNative.Calibration.JsonFields;
using static HestonNative.Study.ArrayFiles;

namespace HestonNative.Data;

/// <summary>A study's system, snapshots, mesh and modes, as files for other programs.</summary>
public static class StudyExport
{
    // A reader of the first version takes the steps to be Euler's, so those of another scheme get the second.
    private const int EulerVersion = 1,
        StagedVersion = 2;

    /// <summary>Writes the files into a folder, which is made if need be.</summary>
    public static void Write(StudyResult result, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach ((string name, Action<Stream> write) in Files(result))
        {
            using FileStream file = File.Create(Path.Combine(folder, name));
            write(file);
        }
    }

    /// <summary>Each file's name, and what writes it.</summary>
    public static IReadOnlyList<(string Name, Action<Stream> Write)> Files(StudyResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        var model = new FullOrderModel(result.Case);
        (int size, int steps) = (model.Unknowns, result.Case.Steps);
        return
        [
            ("system.json", file => file.Write(Encoding.UTF8.GetBytes(Description(result)))),
            ("mass.mtx", file => WriteSparse(file, model.Mass)),
            ("stiffness.mtx", file => WriteSparse(file, model.Stiffness)),
            ("initial.npy", file => WriteVector<double>(file, model.Initial())),
            ("probe.npy", file => WriteVector<double>(file, model.Probe())),
            ("loads.npy", file => WriteMatrix<double>(file, size, steps, k => model.Load(k + 1))),
            ("snapshots.npy", file => WriteMatrix(file, size, steps, k => result.Snapshot(k + 1))),
            ("vertices.npy", file => WriteRows(file, model.Vertices, vertex => vertex.V, vertex => vertex.X)),
            ("triangles.npy", file => WriteRows(file, model.Triangles, one => one.A, one => one.B, one => one.C)),
            .. result.Methods.SelectMany(method => FilesOf(method, size)),
            .. StageFiles(model),
            .. result.Model is { } parametric ? BoxFiles(parametric, model) : [],
        ];
    }

    private static (string, Action<Stream>)[] StageFiles(FullOrderModel model)
    {
        Sdirk scheme = model.Case.Tableau;
        ReadOnlySpan<double> Load(int stage) => model.LoadAt(scheme.TimeOf(stage) * model.Case.Step);
        int stages = scheme.Stages * model.Case.Steps;
        return scheme.Stages == 1 ? [] : [("stage_loads.npy", file => WriteMatrix(file, model.Unknowns, stages, Load))];
    }

    private static IEnumerable<(string, Action<Stream>)> BoxFiles(ParametricModel parametric, FullOrderModel model)
    {
        yield return ("parametric.npz", file => ParametricModelFile.Write(parametric, file));
        foreach ((int index, string name) in ParametricModel.TermNames.Index())
        {
            yield return ($"term_{name}.mtx", file => WriteSparse(file, model.Terms[index]));
        }
    }

    /// <summary>Each stage's row, up to the diagonal.</summary>
    private static JsonArray Tableau(Sdirk scheme) =>
        [.. scheme.Below.Select(JsonNode (row) => ListOf(row.Append(scheme.Diagonal)))];

    private static (string, Action<Stream>)[] FilesOf(MethodResult method, int size) =>
        method.Pod is { } pod
            ? [("modes_pod.npy", file => WriteMatrix(file, size, pod.Modes, pod.Mode))]
            :
            [
                ($"modes_{method.Method}.npy", file =>
                    WriteMatrix<Complex>(file, size, method.Dmd!.Modes, j => method.Dmd.Mode(j))
                ),
                ($"eigenvalues_{method.Method}.npy", file => WriteVector<Complex>(file, [.. method.Dmd!.Eigenvalues])),
                ($"amplitudes_{method.Method}.npy", file => WriteVector<Complex>(file, [.. method.Dmd!.Amplitudes])),
            ];

    private static void WriteRows<TRow, T>(Stream file, IReadOnlyList<TRow> rows, params Func<TRow, T>[] columns)
        where T : unmanaged => WriteMatrix<T>(file, rows.Count, columns.Length, j => rows.Select(columns[j]).ToArray());

    private static string Description(StudyResult result) =>
        ObjectOf([
            ("format", "hestonnative-export"),
            ("version", result.Case.Scheme == TimeScheme.Euler ? EulerVersion : StagedVersion),
            ("dofs", result.Full.Unknowns),
            ("steps", result.Case.Steps),
            ("price", result.Full.Price),
            ("fourier_price", result.Full.FourierPrice),
            ("tableau", Tableau(result.Case.Tableau)),
            .. StudyJson.SettingsOf(result.Case, result.SparseBackend, result.DenseBackend),
        ]).ToJsonString(new() { WriteIndented = true }) + "\n";
}
