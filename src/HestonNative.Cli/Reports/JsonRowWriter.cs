using System.Text.Encodings.Web;
using System.Text.Json;

namespace HestonNative.Cli.Reports;

/// <summary>An array of objects, one on each line.</summary>
internal sealed class JsonRowWriter(TextWriter output, IReadOnlyList<string> header) : RowWriter
{
    public const string Opening = "[\n",
        Between = ",\n",
        Closing = "\n]\n",
        Empty = "[]\n";

    private readonly string[] _keys = [.. header.Select(name => $"{Quoted(name)}: ")];
    private bool _started;

    public override void Write(Value[] row)
    {
        output.Write(_started ? Between : Opening);
        for (int i = 0; i < row.Length; i++)
        {
            output.Write(i == 0 ? "{" : ", ");
            output.Write(_keys[i]);
            output.Write(
                row[i].Number is { } number ? ((Value)number).ToString()
                : row[i].Text is { } text ? Quoted(text)
                : "null"
            );
        }

        output.Write('}');
        _started = true;
    }

    public override void Finish() => output.Write(_started ? Closing : Empty);

    private static string Quoted(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~') || text.AsSpan().ContainsAny('"', '\\')
            ? $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\""
            : $"\"{text}\"";
}
