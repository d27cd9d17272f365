using HestonNative.Calibration;

namespace HestonNative.Cli.Reports;

/// <summary>One record of named values: a JSON object, a CSV row, or a name and a value on each line.</summary>
internal static class Facts
{
    public static void Write(OutputFormat format, TextWriter output, IReadOnlyList<(string Name, Value Value)> facts)
    {
        string[] names = [.. facts.Select(fact => fact.Name)];
        if (format == OutputFormat.Json)
        {
            output.Write(JsonFields.ObjectOf(facts.Select(fact => (fact.Name, fact.Value.ToJson()))).ToText());
        }
        else if (format == OutputFormat.Csv)
        {
            CsvWriter.Write(output, names, [[.. facts.Select(fact => fact.Value)]]);
        }
        else
        {
            int width = names.Max(name => name.Length) + 2;
            foreach ((string name, Value value) in facts)
            {
                output.WriteLine(
                    name.PadRight(width) + TableWriter.Printable(value.Text ?? TableWriter.Rounded(value.Number, 4).ToString())
                );
            }
        }
    }
}
