using System.Globalization;
using System.Text.Json;

namespace HestonNative.Cli.Tests;

/// <summary>Writes one chain in a random layout, with random units. It shares no code with the reader.</summary>
internal sealed class ChainWriter
{
    private static readonly DateOnly Today = new(2026, 1, 16);

    private readonly Random _random;
    private readonly double _spot,
        _strikeScale;
    private readonly bool _inCoin,
        _hasEarlierDate;
    private readonly string _shape,
        _time,
        _spotPlace,
        _dateFormat;
    private readonly (int Days, double Strike, double Call, double Put)[] _rows;

    public ChainWriter(int seed)
    {
        _random = new Random(seed);
        (_spot, double variance) = (Any(20.0, 100, 4000, 60000), Any(0.01, 0.04, 0.3));
        var model = new HestonModel(variance, 2, 1.2 * variance, 2 * Math.Sqrt(variance), -0.6);
        double Price(OptionType type, double strike, int days) =>
            new HestonPricer().Price(new(type, strike, days / 365.0), new(_spot, 0.03, 0.01), model).Price;
        _rows =
        [
            .. from days in Any<int[]>([14, 21, 28], [28, 91, 182], [182, 365, 730])
            from step in Enumerable.Range(-3, 7)
            let strike = Math.Round(_spot * (1 + 0.3 * step * Math.Sqrt(variance * days / 365)), 2)
            select (days, strike, Price(OptionType.Call, strike, days), Price(OptionType.Put, strike, days)),
        ];
        _shape = Any("long", "long", "around", "prefixed", "two rows", "blocks", "records", "nested");
        bool isJson = _shape is "records" or "nested";
        _time = _shape == "nested" ? "group" : Any("date", "days", "bare days", "years", "symbol", isJson ? "date" : "group");
        (_strikeScale, _inCoin, _hasEarlierDate) = (
            Any(1, 1, 1000),
            Any(false, false, true),
            _shape == "long" && _time == "date" && Any(false, true)
        );
        (_spotPlace, _dateFormat) = (
            Any("flag", "column", isJson ? "column" : "title"),
            Any("yyyy-MM-dd", "dd MMM yy", "M/d/yyyy", "dd.MM.yyyy")
        );
        Values = new()
        {
            ["rate"] = "0.03",
            ["dividend"] = "0.01",
            ["valuation_date"] = $"{Today:yyyy-MM-dd}",
            ["max_moneyness"] = "100",
        };
        if (_spotPlace == "flag")
        {
            Values["spot"] = Text(_spot);
        }
    }

    /// <summary>What the file does not say.</summary>
    public Dictionary<string, string> Values { get; }

    public IEnumerable<(OptionType Type, double Strike, double Years, double Price)> Quotes =>
        _rows.SelectMany(row =>
            new[]
            {
                (OptionType.Call, row.Strike, row.Days / 365.0, row.Call),
                (OptionType.Put, row.Strike, row.Days / 365.0, row.Put),
            }
        );

    public string Write() =>
        _shape switch
        {
            "records" => JsonSerializer.Serialize(new { data = Records(_rows).Select(record => record.ToDictionary()) }),
            "nested" => JsonSerializer.Serialize(
                _rows
                    .GroupBy(row => row.Days)
                    .ToDictionary(
                        expiry => $"{Today.AddDays(expiry.Key):yyyy-MM-dd}",
                        expiry => Records(expiry).Select(record => record.ToDictionary())
                    )
            ),
            _ => Delimited(Any(",", ";", "\t")),
        };

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private T Any<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Date(int days) => Today.AddDays(days).ToString(_dateFormat, CultureInfo.InvariantCulture);

    private string Delimited(string separator)
    {
        bool isPutsFirst = Any(false, true),
            isComma = separator != "," && Any(false, true);
        List<IEnumerable<string>> lines =
            _spotPlace == "title"
                ?
                [
                    ["Spot", Text(_spot)],
                    [],
                ]
                : [];
        foreach (var expiry in _rows.GroupBy(row => row.Days))
        {
            List<(string Name, string Cell)[]> records =
                _shape == "long" ? Records(expiry) : [.. expiry.Select(row => BothSides(row, isPutsFirst))];
            if (expiry.Key == _rows[0].Days)
            {
                lines.AddRange(
                    _shape == "two rows" ? [records[0].Select(cell => cell.Name.Split(' ') is [var side, "Bid"] ? side : "")] : []
                );
                lines.Add(
                    records[0]
                        .Select(cell =>
                            _shape is "prefixed" or "long"
                            || !cell.Name.StartsWith("Call ", StringComparison.Ordinal)
                                && !cell.Name.StartsWith("Put ", StringComparison.Ordinal)
                                ? cell.Name
                                : cell.Name.Split(' ')[1]
                        )
                );
            }

            lines.AddRange(
                _time == "group"
                    ?
                    [
                        [$"{Date(expiry.Key)} ({expiry.Key}d)"],
                    ]
                    : []
            );
            lines.AddRange(records.Select(record => record.Select(cell => cell.Cell)));
        }

        string Spelt(string cell) =>
            isComma && double.TryParse(cell, CultureInfo.InvariantCulture, out _) ? cell.Replace('.', ',') : cell;
        return string.Concat(lines.Select(line => string.Join(separator, line.Select(Spelt)) + "\n"));
    }

    private List<(string Name, string Cell)[]> Records(IEnumerable<(int Days, double Strike, double Call, double Put)> rows) =>
        [
            .. from row in rows
            from side in (string[])["Call", "Put"]
            from daysAgo in _hasEarlierDate ? (int[])[1, 0] : [0]
            select ((string, string)[])
                [
                    .. _hasEarlierDate ? [("Quote Date", Date(-daysAgo))] : Array.Empty<(string, string)>(),
                    .. Shared(row.Days),
                    ("Type", side),
                    Strike(row.Strike),
                    .. Side("", side, row.Days, row.Strike, (side == "Call" ? row.Call : row.Put) * (1 + 0.02 * daysAgo)),
                ],
        ];

    private (string, string)[] BothSides((int Days, double Strike, double Call, double Put) row, bool isPutsFirst)
    {
        (string, string)[] Of(bool isPut) =>
            isPut ? Side("Put ", "Put", row.Days, row.Strike, row.Put) : Side("Call ", "Call", row.Days, row.Strike, row.Call);
        return _shape == "blocks"
            ? [.. Shared(row.Days), Strike(row.Strike), .. Of(isPutsFirst), Strike(row.Strike), .. Of(!isPutsFirst)]
            : [.. Shared(row.Days), .. Of(isPutsFirst), Strike(row.Strike), .. Of(!isPutsFirst)];
    }

    private (string, string) Strike(double strike) => ("Strike", Text(Math.Round(strike * _strikeScale, 2)));

    private (string, string)[] Side(string prefix, string side, int days, double strike, double price)
    {
        double unit = _inCoin ? _spot : 1;
        (string, string)[] prices =
        [
            ($"{prefix}Bid", Text((price - 1e-5 * _spot) / unit)),
            ($"{prefix}Ask", Text((price + 1e-5 * _spot) / unit)),
        ];
        return _time == "symbol"
            ? [("Symbol", $"ACME{Today.AddDays(days):yyMMdd}{side[0]}{1000 * strike:00000000}"), .. prices]
            : prices;
    }

    private IEnumerable<(string, string)> Shared(int days) =>
        new[]
        {
            _spotPlace == "column" ? ("Underlying Price", Text(_spot)) : default,
            _time switch
            {
                "date" => ("Expiry", Date(days)),
                "days" => ("DTE", Text(days)),
                "bare days" => ("Expiry", Text(days)),
                "years" => ("Maturity", Text(days / 365.0)),
                _ => default,
            },
        }.Where(cell => cell != default);
}
