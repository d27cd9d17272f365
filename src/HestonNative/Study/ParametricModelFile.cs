using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Pricing;
using static HestonNative.Calibration.JsonFields;

namespace HestonNative.Study;

/// <summary>A <see cref="ParametricModel"/> as an .npz file, which NumPy also opens.</summary>
internal static class ParametricModelFile
{
    private const string Format = "hestonnative-parametric",
        Description = "model.json";

    private const int Version = 1;

    public static void Write(ParametricModel model, Stream file)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
        using (Stream entry = archive.CreateEntry(Description, CompressionLevel.NoCompression).Open())
        {
            entry.Write(Encoding.UTF8.GetBytes(Describe(model).ToJsonString()));
        }

        foreach ((string name, DenseMatrix matrix) in Matrices(model))
        {
            using Stream entry = archive.CreateEntry($"{name}.npy", CompressionLevel.NoCompression).Open();
            ArrayFiles.WriteMatrix<double>(entry, matrix.Rows, matrix.Columns, j => matrix.Column(j));
        }
    }

    public static ParametricModel Read(Stream file, string name)
    {
        try
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            return Read(archive, file.Length);
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            Phrase reason = $"{name} is no sound parametric model: {fault.Message}";
            throw new InvalidInputException(ErrorCode.Unreadable, "model", reason, fault);
        }
    }

    private static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or JsonException or FormatException or InvalidOperationException or EndOfStreamException;

    private static JsonObject Describe(ParametricModel model) =>
        new()
        {
            ["format"] = Format,
            ["version"] = Version,
            ["parameters"] = ListOf(VariedBox.Names),
            ["low"] = ListOf(model.Box.Low.ToArray()),
            ["high"] = ListOf(model.Box.High.ToArray()),
            ["terms"] = ListOf(AffineTerms.Names),
            ["scheme"] = model.Reference.Scheme.ToString().ToLowerInvariant(),
            ["step"] = model.Reference.Step,
            ["rates"] = ListOf(model.Reference.Data.Rates),
            ["dividends"] = ListOf(model.Reference.Data.Dividends),
            ["crc32c"] = ObjectOf(Matrices(model).Select(one => (one.Name, (JsonNode?)Checksum(one.Matrix)))),
        };

    /// <summary>The reader of zip files does not check their own sums.</summary>
    private static uint Checksum(DenseMatrix matrix) => TrainedModelFile.Checksum(MemoryMarshal.AsBytes(matrix.Values.AsSpan()));

    private static IEnumerable<(string Name, DenseMatrix Matrix)> Matrices(ParametricModel model)
    {
        ReducedSystem system = model.Reference;
        double[] samples = [.. model.SampledParameters.SelectMany(sample => sample.ToArray())];
        return
        [
            ("samples", new(StudyParameters.All.Length, model.Samples.Count, samples)),
            ("basis", model.Basis),
            ("start", new(system.Modes, 1, system.Start)),
            ("probe", new(system.Modes, 1, system.Probe)),
            .. AffineTerms.Names.Zip(system.Stiffness, (name, term) => ($"stiffness_{name}", term)),
            .. AffineTerms.Names.Zip(system.Loads, (name, term) => ($"loads_{name}", term)),
            .. system.Data.ByNode.Select((data, node) => ($"data_{node}", data)),
        ];
    }

    private static ParametricModel Read(ZipArchive archive, long fileLength)
    {
        Stream Open(string name) =>
            archive.GetEntry(name) is { } entry && entry.Length <= fileLength
                ? entry.Open()
                : throw new InvalidDataException($"it lacks {name}, or that has been packed anew");
        using Stream description = Open(Description);
        JsonNode? facts = JsonNode.Parse(description);
        DenseMatrix Matrix(string name, int? rows = null, int? columns = null)
        {
            using Stream entry = Open($"{name}.npy");
            DenseMatrix matrix = ArrayFiles.ReadMatrix(entry, fileLength);
            Check((uint?)facts?["crc32c"]?[name] == Checksum(matrix), $"the checksum of {name}");
            Check(matrix.Rows == (rows ?? matrix.Rows) && matrix.Columns == (columns ?? matrix.Columns), $"the shape of {name}");
            return matrix;
        }

        Check((string?)facts?["format"] == Format, "its format");
        Check((int?)facts!["version"] == Version, "its version, which a later release may have written,");

        double[] start = Matrix("start", columns: 1).Values,
            rates = Numbers(facts, "rates"),
            dividends = Numbers(facts, "dividends");
        DenseMatrix first = Matrix("data_0"),
            basis = Matrix("basis"),
            samples = Matrix("samples", StudyParameters.All.Length);
        DenseMatrix[] data =
        [
            .. Enumerable.Range(0, rates.Length * dividends.Length)
                .Select(node => Matrix($"data_{node}", first.Rows, first.Columns)),
        ];
        bool isKnown = Enum.TryParse((string?)facts["scheme"], ignoreCase: true, out TimeScheme scheme);
        Check(isKnown && Enum.IsDefined(scheme), "its scheme");
        var system = new ReducedSystem(
            Array.ConvertAll(AffineTerms.Names, name => Matrix($"stiffness_{name}", start.Length, start.Length)),
            Array.ConvertAll(AffineTerms.Names, name => Matrix($"loads_{name}", start.Length, first.Rows)),
            new(rates, dividends, data),
            start,
            Matrix("probe", start.Length, 1).Values,
            scheme,
            (double?)facts["step"] ?? 0
        );
        Check(basis.Columns <= start.Length, "the shape of basis");
        Check(system.Step > 0 && first.Columns % StudySteps.TableauOf(system.Scheme).Stages == 0, "its step");
        StudyParameters[] sampled = [.. samples.Values.Chunk(samples.Rows).Select(values => StudyParameters.Of(values))];
        return new(new(Corner(facts, "low"), Corner(facts, "high")), sampled, basis, system);
    }

    private static StudyParameters Corner(JsonNode facts, string name)
    {
        double[] values = Numbers(facts, name);
        Check(values.Length == StudyParameters.All.Length, name);
        return StudyParameters.Of(values);
    }

    private static double[] Numbers(JsonNode facts, string name)
    {
        double[] values = [.. facts[name]?.AsArray().Select(value => (double?)value ?? double.NaN) ?? []];
        Check(values.Length is > 0 and <= Numerics.Quadrature.Lagrange.MostPoints && values.All(double.IsFinite), name);
        return values;
    }

    private static void Check(bool isSound, string what)
    {
        if (!isSound)
        {
            throw new InvalidDataException($"{what} is not as expected");
        }
    }
}
