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
            PriceResult[] results = new HestonPricer(new() { Accuracy = new(tolerance) }).PriceAll([
                .. book.Select(one => one.Request),
            ]);
            int wrong = results
                    .Zip(book)
                    .Count(row => row.First.Status == PriceStatus.Ok && row.Second.ErrorOf(row.First.Price) > tolerance),
                notOk = results.Count(result => result.Status != PriceStatus.Ok);
            passes &= wrong == 0 && notOk <= 0.02 * book.Length;

            double ours = SecondsPerRow(rows, tolerance, null);
            double? other = otherProgram is null ? null : SecondsPerRow(rows, tolerance, otherProgram);
            (double Seconds, bool Reached)? theirs =
                kind == "autocall" || tolerance < 1e-4 ? null : adi.SecondsTo("book", book, tolerance, market);
            table.Add([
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
            ]);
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
        PrintDailyBarrier();
        PrintPathStates();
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
        PricingRequest[] Requests(string kind) => [.. Problems(RowsOf(kind)).Select(problem => problem.Request)];
        double Each(PricingRequest[] requests) =>
            Output.Fastest(() => Array.ForEach(requests, request => pricer.PriceAll([request])), 1) / requests.Length;
        PricingRequest[] barriers = Requests("barrier");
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
                .. Kinds.Select(Value[] (kind) => [$"one {kind} alone", 1e3 * Each(Requests(kind))]),
                .. ((int[])[15, 45]).Select(
                    Value[] (periods) => [$"a barrier in a book under {periods} periods", 1e3 * InBook(periods)]
                ),
            ]
        );
    }

    private void PrintDailyBarrier()
    {
        double spot = _fit.Market!.Spot;
        string days = string.Join(' ', Enumerable.Range(1, 504).Select(day => Invariant($"{day / 252.0}")));
        string[] row = [Invariant($"daily,put,european,{spot},2,{0.75 * spot},,{days},,,,,,1,,")];
        Output.Table(
            "A two-year barrier that is watched daily, at 1e-4",
            ["ours ms", "other program ms"],
            [
                [
                    1e3 * SecondsPerRow(row, 1e-4, null),
                    otherProgram is null ? default(Value) : 1e3 * SecondsPerRow(row, 1e-4, otherProgram),
                ],
            ]
        );
    }

    private void PrintPathStates()
    {
        var pricer = new HestonPricer(new() { Accuracy = new(1e-4), Threads = 1 });
        static IEnumerable<double> Dates(int count, double years) =>
            Enumerable.Range(0, count + 1).Select(k => years * k / count);
        Value[] Row(string name, OptionContract contract) =>
            [name, 1e3 * Output.Fastest(() => pricer.Price(contract, _fit.Market!, _fit.Model), 1)];
        OptionContract Asian(int count) =>
            new(OptionType.Call, _fit.Market!.Spot, 1) { Average = new(AverageKind.Arithmetic, Dates(count, 1).Skip(1)) };
        OptionContract Cliquet(int count, double years, double floor, double cap) =>
            new(OptionType.Cliquet, 1, years)
            {
                Resets = new(Dates(count, years)) { LocalFloor = floor, LocalCap = cap },
            };
        Output.Table(
            "Contracts that remember their path, at 1e-4 in the library",
            ["contract", "ms"],
            [
                Row("a monthly Asian of a year", Asian(12)),
                Row("a daily one", Asian(252)),
                Row("a quarterly cliquet of two years", Cliquet(8, 2, -0.03, 0.05)),
                Row("a monthly one of a year", Cliquet(12, 1, -0.02, 0.02)),
                Row("a daily variance swap of a year", new(OptionType.VarianceSwap, 0, 1) { Resets = new(Dates(252, 1)) }),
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
