using System.Globalization;
using HestonNative.Data;
using static System.FormattableString;

namespace HestonNative.Benchmarks.Peer;

/// <summary>
/// A book under one fitted leverage: the built program against a tuned ADI, and how its time and memory grow. The book is that of the
/// tests, whose rows have their true prices.
/// </summary>
internal sealed class BookRace(string? otherProgram)
{
    // Another release, and trades that are priced one at a time, take this many rows of each kind.
    private const int FewRows = 20;

    private static readonly string Folder = Path.Combine(Output.Root, "tests", "HestonNative.Tests", "Data"),
        ModelPath = Path.Combine(Folder, "book-model.json");

    private static readonly string[] Kinds = ["european", "barrier", "american", "autocall"];

    private readonly string[] _lines = File.ReadAllLines(Path.Combine(Folder, "book.csv"));
    private readonly FittedModel _fit = FittedModel.FromJson(File.ReadAllText(ModelPath));

    /// <summary>Prints the results, and says whether no price was ok and wrong, and at most 2% were not ok.</summary>
    public bool Run()
    {
        var adi = new Adi();
        var market = new AdiMarket(_fit.Market!, _fit.Model.Leverage!);
        List<Value[]> table = [];
        bool passes = true;
        foreach (
            (string kind, double tolerance) in Kinds.SelectMany(
                kind => (double[])[1e-4, 1e-5],
                (kind, tolerance) => (kind, tolerance)
            )
        )
        {
            string[] rows = RowsOf(kind);
            Problem[] book = Problems(rows);
            PriceResult[] results = new HestonPricer(new() { Accuracy = new(tolerance) }).PriceAll(
                [.. book.Select(one => one.Request)]
            );
            int wrong = results
                    .Zip(book)
                    .Count(row => row.First.Status == PriceStatus.Ok && row.Second.ErrorOf(row.First.Price) > tolerance),
                notOk = results.Count(result => result.Status != PriceStatus.Ok);
            passes &= wrong == 0 && notOk <= 0.02 * book.Length;

            double ours = SecondsPerRow(rows, tolerance, null);
            double? other = otherProgram is null ? null : SecondsPerRow(rows[..FewRows], tolerance, otherProgram);
            (double Seconds, bool Reached)? theirs =
                kind == "autocall" || tolerance < 1e-4 ? null : adi.SecondsTo("book", book, tolerance, market);
            table.Add(
                [
                    kind,
                    tolerance,
                    wrong,
                    notOk,
                    1e6 * ours,
                    1e6 * theirs?.Seconds,
                    theirs?.Seconds / ours,
                    theirs?.Reached == false ? "ADI" : "",
                    1e6 * other,
                    other / ours,
                ]
            );
        }

        Output.Table(
            "Mean time of a price in a book on one leverage, on one thread. The ADI prices no autocall.",
            [
                "kind",
                "tolerance",
                "wrong",
                "not ok",
                "ours µs",
                "ADI µs",
                "ratio",
                "lower bounds",
                "other program µs",
                "its ratio",
            ],
            table
        );
        PrintSingleTrades();
        PrintGrowth();
        return passes;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The same leverage with each period's values kept, and cut into more periods that differ a little.</summary>
    private static Leverage InPeriods(Leverage leverage, int periods)
    {
        double life = leverage.Points[^1].Maturity;
        double[] spots = [.. leverage.Points.Where(point => point.Maturity == life).Select(point => point.Spot)];
        return new(
            from period in Enumerable.Range(1, periods)
            let end = life * Math.Pow((double)period / periods, 2)
            from spot in spots
            select new LeveragePoint(end, spot, leverage.At(end, spot) * (1 + 0.01 * (period % 2)))
        );
    }

    private string[] RowsOf(string kind) => Array.FindAll(_lines, line => line.StartsWith(kind, StringComparison.Ordinal));

    private string Write(IEnumerable<string> rows)
    {
        string path = Path.Combine(Output.Folder, "book.csv");
        File.WriteAllLines(path, rows.Prepend(_lines[0]));
        return path;
    }

    /// <summary>The last two cells of a row are its true price and the doubt in that.</summary>
    private Problem[] Problems(string[] rows) =>
        [
            .. Portfolio
                .Load(Write(rows), _fit)
                .Positions.Zip(
                    rows.Select(row => row.Split(',')),
                    (position, cells) =>
                        new Problem(position.Request, Number(cells[^2]), Number(cells[^1]) / position.Request.Unit)
                ),
        ];

    private (double Seconds, long Bytes) Measure(IEnumerable<string> rows, double tolerance, int threads, string? program) =>
        BuiltProgram.Measure(
            Invariant(
                $"price \"{Write(rows)}\" --model \"{ModelPath}\" --format csv --tolerance {tolerance} --threads {threads}"
            ),
            program
        );

    /// <summary>The whole command's least time, less that of a book with one row that has expired.</summary>
    private double SecondsPerRow(string[] rows, double tolerance, string? program)
    {
        string expired = "expired,put,european,1,0" + new string(',', _lines[0].Count(letter => letter == ',') - 4);
        double Least(string[] book) => Output.Fastest(() => Measure(book, tolerance, 1, program), 2);
        return (Least(rows) - Least([expired])) / rows.Length;
    }

    private void PrintSingleTrades()
    {
        var pricer = new HestonPricer(new() { Accuracy = new(1e-4), Threads = 1 });
        PricingRequest[] Few(string kind) => [.. Problems(RowsOf(kind)[..FewRows]).Select(problem => problem.Request)];
        double Each(PricingRequest[] requests) =>
            Output.Fastest(() => Array.ForEach(requests, request => pricer.PriceAll([request])), 1) / requests.Length;
        OptionContract daily = new(OptionType.Put, _fit.Market!.Spot, 2)
        {
            Barrier = new(0.75 * _fit.Market.Spot, null)
            {
                Watch = BarrierWatch.OnDates(Enumerable.Range(1, 504).Select(day => day / 252.0)),
            },
        };
        PricingRequest[] barriers = [.. Problems(RowsOf("barrier")).Select(problem => problem.Request)];
        double InBook(int periods)
        {
            HestonModel model = _fit.Model with { Leverage = InPeriods(_fit.Model.Leverage!, periods) };
            return Output.Fastest(() => pricer.PriceAll(Array.ConvertAll(barriers, one => one with { Model = model })), 2)
                / barriers.Length;
        }

        Output.Table(
            "Other times of a price at 1e-4, in the library",
            ["work", "ms"],
            [
                .. Kinds.Select(Value[] (kind) => [$"one {kind} alone", 1e3 * Each(Few(kind))]),
                ["a two-year barrier that is watched daily", 1e3 * Each([new(daily, _fit.Market, _fit.Model)])],
                .. ((int[])[15, 45]).Select(
                    Value[] (periods) => [$"a barrier in a book under {periods} periods", 1e3 * InBook(periods)]
                ),
            ]
        );
    }

    /// <summary>Each copy of the book has its strikes a little higher, so that no two rows are one trade.</summary>
    private void PrintGrowth()
    {
        IEnumerable<string> Copies(int count) =>
            from copy in Enumerable.Range(0, count)
            from cells in _lines.Skip(1).Select(line => line.Split(','))
            select string.Join(',', [.. cells[..3], Invariant($"{Number(cells[3]) + copy}"), .. cells[4..]]);
        Value[] Row(int copies, int threads)
        {
            (double seconds, long bytes) = Measure(Copies(copies), 1e-4, threads, null);
            return [$"{copies * (_lines.Length - 1)}", threads, seconds, bytes / 1e6];
        }

        Output.Table(
            "The whole command on all four kinds",
            ["trades", "threads", "seconds", "peak MB"],
            [Row(1, 1), Row(1, 2), Row(10, 1), Row(10, 2)]
        );
    }
}
