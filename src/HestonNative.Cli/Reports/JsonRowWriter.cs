using System.Text.Encodings.Web;
using System.Text.Json;

namespace HestonNative.Cli.Reports;

/// <summary>An array of objects, one on each line.</summary>
internal static class JsonRowWriter
{
    public const string Opening = "[\n",
        Between = ",\n",
        Closing = "\n]\n",
        Empty = "[]\n";

    public static void Write(TextWriter output, IReadOnlyList<string> header, IEnumerable<Value[]> rows)
    {
        string[] keys = [.. header.Select((name, i) => $"{(i == 0 ? "{" : ", ")}{Quoted(name)}: ")];
        bool hasStarted = false;
        foreach (Value[] row in rows)
        {
            output.Write(hasStarted ? Between : Opening);
            for (int i = 0; i < row.Length; i++)
            {
                output.Write(keys[i]);
                output.Write(row[i].Number is { } number ? ((Value)number).ToString() : Quoted(row[i].Text));
            }

            output.Write('}');
            hasStarted = true;
        }

        output.Write(hasStarted ? Closing : Empty);
    }

    private static string Quoted(string? text) =>
        text is null ? "null"
        : text.AsSpan().ContainsAnyExceptInRange(' ', '~') || text.AsSpan().ContainsAny('"', '\\')
            ? $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\""
        : $"\"{text}\"";
}
