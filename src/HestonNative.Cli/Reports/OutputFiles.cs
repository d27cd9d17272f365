using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HestonNative.Cli.Reports;

/// <summary>Writes files under a temporary name and then renames them, so that an interrupted run leaves earlier files whole.</summary>
internal static class OutputFile
{
    public static void Write(string path, Action<Stream> write)
    {
        string temporary = $"{path}.{Path.GetRandomFileName()}.tmp";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Refuses now a path that could not be written after long work.</summary>
    public static void RequireWritable(string path)
    {
        string folder = Directory.Exists(path)
            ? throw new InvalidInputException("out", $"{path} is a folder; --out must name a file")
            : Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false)) { NewLine = "\n" };
            write(writer);
        });

    public static void WriteCsv(string path, IReadOnlyList<string> header, IEnumerable<Value[]> rows) =>
        WriteText(path, writer => RowWriter.WriteAll(OutputFormat.Csv, writer, header, rows));

    public static string ToText(this JsonNode document) =>
        document.ToJsonString(
            new JsonSerializerOptions
            {
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        ) + "\n";

    /// <summary>A row as an object.</summary>
    public static JsonObject ToJson(IEnumerable<string> names, IEnumerable<Value> row) =>
        new(
            names.Zip(row, (name, value) =>
                KeyValuePair.Create(name, value.Number is { } number ? number : (JsonNode?)value.Text)
            )
        );

    public static JsonArray ToJson(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode?)text)];
}
