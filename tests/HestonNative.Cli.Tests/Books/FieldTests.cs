using System.Text.Json.Nodes;
using HestonNative.Data;

namespace HestonNative.Cli.Tests;

/// <summary>Every field of a book means the same as a column and as a flag. Python's tests give the same rows as keywords.</summary>
public class FieldTests : CommandTest
{
    private const string RowsFile = "tests/HestonNative.Cli.Tests/Data/fields.json";

    private static readonly Dictionary<string, string> Usual = new()
    {
        ["spot"] = "100",
        ["strike"] = "100",
        ["v0"] = "0.05",
        ["kappa"] = "1",
        ["theta"] = "0.06",
        ["sigma"] = "0.3",
        ["rho"] = "-0.5",
    };

    private static readonly Dictionary<string, string>[] Rows =
    [
        .. from row in JsonNode.Parse(File.ReadAllText(Path.Combine(Root, RowsFile)))!.AsArray()
        select row.AsObject().ToDictionary(cell => cell.Key, cell => TextOf(cell.Key, cell.Value!)),
    ];

    public static TheoryData<int> Places => [.. Enumerable.Range(0, Rows.Length)];

    [Fact]
    public void The_rows_have_every_field_and_the_manual_names_each()
    {
        string manual = string.Concat(Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(File.ReadAllText));
        Assert.Equal(BookFields.All.Select(field => field.Name).Order(), Rows.SelectMany(row => row.Keys).Distinct().Order());
        Assert.All(BookFields.All, field => Assert.Matches($"`({field.Name}`|--{field.Name.Replace('_', '-')}\\b)", manual));
    }

    [Theory]
    [MemberData(nameof(Places))]
    public void A_field_matters_and_gives_one_price_as_a_column_and_as_a_flag(int place)
    {
        Dictionary<string, string> row = Rows[place];
        double? byFlags = Price(row, []);
        Assert.NotNull(byFlags);
        Assert.Equal(byFlags, Price(row, [.. row.Keys]));
        Assert.All(row.Keys, field =>
        {
            Assert.Equal(byFlags, Price(row, [.. new[] { "type", field }.Distinct()]));
            Assert.NotEqual(byFlags, Price(row.Where(cell => cell.Key != field).ToDictionary(), []));
        });
    }

    private static string TextOf(string field, JsonNode value) =>
        field == "leverage" ? Path.Combine(Root, value.ToString()) : value.ToString();

    /// <summary>With some fields in a file, and the others as flags; null if there is no price.</summary>
    private double? Price(Dictionary<string, string> row, string[] columns)
    {
        IEnumerable<string> flags =
            from cell in row.UnionBy(Usual, cell => cell.Key)
            where !columns.Contains(cell.Key)
            select $"--{cell.Key.Replace('_', '-')} \"{cell.Value}\"";
        string lines = $"{string.Join(',', columns)}\n{string.Join(',', columns.Select(name => row[name]))}\n";
        string book = columns is [] ? "" : Write("book.csv", lines);
        Outcome outcome = Run($"price {book} {string.Join(' ', flags)} --tolerance 1e-3 --format json");
        return outcome.Code == 0 ? outcome.Numbers("price")[0] : null;
    }
}
