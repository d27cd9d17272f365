using System.Text.RegularExpressions;

namespace HestonNative.Cli.Tests;

/// <summary>
/// Known files with columns renamed, added and reordered. Each gives the same result or a refusal, whose advice leads to that result
/// in two steps at most. Where the advice leaves a blank, it is filled in as the file's owner would.
/// </summary>
public partial class ColumnPropertyTests : CommandTest
{
    private const int Draws = 40;

    private const string Today = "2026-01-16",
        Risk =
            $"risk @/file.csv {Model} --spot 100 --valuation-date {Today} --no-vega --ladder-spots none --tolerance 1e-3 --format json";

    private static readonly Dictionary<string, Func<int, string>> Extras = new()
    {
        ["id"] = row => $"T-{row + 1}",
        ["Volume"] = row => $"{row * 37 % 900}",
        ["Trader"] = row => row % 3 == 0 ? "Anna B" : "Desk two",
        ["Currency"] = _ => "USD",
        ["Comment"] = row => row % 4 == 0 ? "checked" : "",
        ["Trade date"] = _ => Today,
        ["Change %"] = row => $"{row % 7 - 3}.25%",
        ["Venue"] = _ => "CBOE",
        ["Accrued"] = _ => "0",
    };

    public static TheoryData<string, string> Files =>
        new()
        {
            {
                Risk,
                "side,quantity,type,exercise,strike,expiry,rate,dividend\nbuy,10,call,european,105,2026-07-17,0.03,0.01\n"
                    + "sell,25,put,american,95,2026-04-17,0.03,0.01\nbuy,5,put,european,90,2026-09-18,0.03,0.01"
            },
            {
                $"{Risk} --exercise european --rate 0.03",
                "symbol,quantity\nACME260619P00095000,-3\nACME,200\nACME260918C00110000,7"
            },
            {
                "read @/file.csv --as chain --rate 0.03 --dividend 0.01",
                File.ReadAllText(Path.Combine(Root, Awkward, "control.csv"))
            },
            {
                $"read @/file.csv --as chain --spot 100 --valuation-date {Today}",
                "maturity,strike,implied_vol,rate,dividend\n0.25,90,0.24,0.04,0.01\n0.25,100,0.2,0.04,0.01\n0.25,110,0.18,0.04,0.01\n"
                    + "1,90,0.23,0.035,0.012\n1,100,0.21,0.035,0.012\n1,110,0.195,0.035,0.012"
            },
            {
                $"read @/file.csv --as curve --valuation-date {Today}",
                "maturity,rate,dividend\n0.25,0.045,0.01\n1,0.038,0.013\n2,0.036,0.014"
            },
            {
                $"read @/file.csv --as curve --valuation-date {Today}",
                "maturity,rate,instrument type,day count\n3M,4.3%,deposit,ACT/360\n1Y,4%,swap,ACT/360\n5Y,3.8%,swap,30/360"
            },
        };

    private static string Awkward => Path.Combine("tests", "HestonNative.Cli.Tests", "Awkward");

    [Theory]
    [MemberData(nameof(Files))]
    public void Other_names_further_columns_and_another_order_give_the_same_result_within_two_steps(string command, string text)
    {
        string[][] rows = [.. text.Trim().Split('\n').Select(line => line.Split(','))];
        Write("file.csv", text);
        string expected = Result(Run(command));
        Assert.NotEmpty(expected);
        for (int seed = 0; seed < Draws; seed++)
        {
            Dictionary<string, string> names = Shuffle(rows, new Random(seed));
            string next = command;
            Outcome outcome = Run(next);
            for (int step = 0; step < 2 && outcome.Code == 2 && outcome.Errors.Contains("\ntry: heston "); step++)
            {
                next = Answer(outcome.Errors.Split("\ntry: heston ")[1].Trim(), names);
                outcome = Run(next);
            }

            Assert.True(expected == Result(outcome), $"seed {seed}: {next}\n{outcome.Errors}\n{Read("file.csv").Split('\n')[0]}");
        }
    }

    private static string Result(Outcome outcome) =>
        outcome.Code != 0 ? ""
        : outcome.Output.StartsWith('{') ? $"{outcome.Json["total"]!["value"]}"
        : outcome.Output;

    /// <summary>Fills in the column of a field, the field of a column, and the values that a renamed column held.</summary>
    private static string Answer(string advice, Dictionary<string, string> names)
    {
        string Columns(Func<KeyValuePair<string, string>, bool> isMeant) =>
            string.Join(' ', names.Where(isMeant).Select(pair => $"--column {pair.Key}={pair.Value}"));
        string Filled(Match blank) =>
            (blank.Groups["field"].Value, blank.Groups["name"].Value) switch
            {
                ("FIELD", "NAME") => Columns(pair =>
                    pair.Key != pair.Value
                    && pair.Key is "maturity" or "rate" or "quantity" or "strike" or "implied_vol" or "bid" or "ask"
                ),
                ("FIELD", var name) => Columns(pair => pair.Value == name),
                ("valuation-date", _) => $"--valuation-date {Today}",
                (var field, _) => Columns(pair => pair.Key == field || (field, pair.Key) is ("expiry", "maturity")),
            };
        return Blank().Replace(advice, Filled);
    }

    /// <summary>Writes the file anew, and gives the name that each of its first columns now has.</summary>
    private Dictionary<string, string> Shuffle(string[][] rows, Random random)
    {
        int[] renamed = random.GetItems([.. Enumerable.Range(0, rows[0].Length)], random.Next(3));
        string[] header =
        [
            .. rows[0].Select((name, column) => renamed.Contains(column) ? $"Spalte{(char)('a' + column)}" : name),
        ];
        List<string[]> columns =
        [
            .. header.Select((name, column) => rows.Skip(1).Select(cells => cells[column]).Prepend(name).ToArray()),
        ];
        foreach (string extra in random.GetItems([.. Extras.Keys], random.Next(5)).Distinct())
        {
            columns.Add([extra, .. Enumerable.Range(0, rows.Length - 1).Select(Extras[extra])]);
        }

        string[][] shuffled = [.. columns.OrderBy(_ => random.Next())];
        Write("file.csv", string.Join('\n', rows.Select((_, row) => string.Join(',', shuffled.Select(cells => cells[row])))));
        return rows[0].Zip(header).ToDictionary();
    }

    [GeneratedRegex(@"--column (?<field>FIELD)=(?<name>\w+)|--column (?<field>\w+)=NAME|--(?<field>[a-z-]+) [A-Z][A-Z-]+\b")]
    private static partial Regex Blank();
}
