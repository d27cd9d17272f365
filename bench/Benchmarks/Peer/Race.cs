using HestonNative.Cli.Reports;
using HestonNative.Data;
using MathNet.Numerics.Statistics;

namespace HestonNative.Benchmarks.Peer;

/// <summary>
/// The built program, asked for a tolerance, against a tuned ADI and QuantLib on one thread. Every row has its own parameters.
/// The peers get their cheapest setting with hindsight, and no error estimate.
/// </summary>
internal static class Race
{
    private const int Rows = 400,
        QuantLibRows = 10,
        Pairs = 3;
    private const double QuantLibSeconds = 0.5;

    /// <summary>Prints the results, and says whether every price was ok and within its tolerance. Without a book it draws its own.</summary>
    public static bool Run(bool withQuantLib, IReadOnlyList<PricingRequest>? given)
    {
        var adi = new Adi();
        using QuantLib? quantLib = withQuantLib ? new QuantLib() : null;
        var chart = new Chart(
            "Mean time of a price",
            new Axis("seconds", Log: true),
            new Axis("error per unit of strike", Log: true)
        );
        List<Value[]> table = [];
        int allMisses = 0;
        foreach (
            (int colour, SweepKind kind) in ((SweepKind[])[SweepKind.European, SweepKind.Barrier, SweepKind.American]).Index()
        )
        {
            double[] tolerances = kind == SweepKind.European ? [1e-4, 1e-5, 1e-6] : [1e-4, 1e-5];
            PricingRequest[] requests = Contracts(kind, given);
            if (requests.Length == 0)
            {
                continue;
            }

            Problem[] book = Problem.Solve(requests, tolerances[^1] / 10);
            Frontier? theirs = quantLib is null
                ? null
                : Frontier.OfQuantLib(quantLib, [.. book.Take(QuantLibRows)], tolerances[^1], QuantLibSeconds);
            Heat[] heats = Array.ConvertAll(tolerances, tolerance => RunHeat(adi, kind, book, tolerance));
            table.AddRange(heats.Select(heat => Row(kind, heat, theirs)));
            allMisses += heats.Sum(heat => heat.Misses);
            chart
                .Series($"{kind}, ours", colour, Stroke.LineAndPoints, heats.Select(heat => (heat.Ours, heat.Tolerance)))
                .Series($"{kind}, ADI", colour, Stroke.Dashes, heats.Select(heat => (heat.Adi, heat.Tolerance)));
        }

        Output.Table(
            $"Mean time of a price over each kind of desk contract; QuantLib prices the first {QuantLibRows}",
            [
                "kind",
                "tolerance",
                "misses",
                "worst error",
                "ours µs",
                "managed µs",
                "ADI µs",
                "ratio",
                "QuantLib µs",
                "its ratio",
                "lower bounds",
            ],
            table
        );
        using var files = new OutputFiles("", CancellationToken.None);
        chart.Save(files, Path.Combine(Output.Folder, "race.png"));
        files.Commit();
        return allMisses == 0;
    }

    /// <summary>A book's contracts of one kind, or without a book those that the race draws.</summary>
    public static PricingRequest[] Contracts(SweepKind kind, IReadOnlyList<PricingRequest>? given) =>
        [
            .. given?.Where(request => KindOf(request) == kind)
                ?? Enumerable.Range(0, Rows).Select(seed => DeskContracts.Draw(kind, seed)),
        ];

    private static SweepKind KindOf(PricingRequest request) =>
        request.Contract is not { Strike: 1, IsStructured: false, Type: OptionType.Call or OptionType.Put }
        || request is not { Market.CashDividends: [], Model: { LaterPieces: [], Leverage: null, Jumps: null } }
            ? throw new ArgumentException(
                "the race takes calls and puts of strike 1, with constant parameters and no cash dividends"
            )
            : (request.Contract.Exercise.Style, request.Contract.Barrier) switch
            {
                (ExerciseStyle.European, null) => SweepKind.European,
                (ExerciseStyle.American, null) => SweepKind.American,
                (ExerciseStyle.European, { Knock: Knock.Out, Rebate: 0 } barrier) when barrier.Watch == BarrierWatch.Always =>
                    SweepKind.Barrier,
                _ => throw new ArgumentException(
                    "the race takes Europeans, Americans, and knock-outs that are always watched and have no rebate"
                ),
            };

    private static Heat RunHeat(Adi adi, SweepKind kind, Problem[] book, double tolerance)
    {
        PricingRequest[] requests = Array.ConvertAll(book, problem => problem.Request);
        PriceResult[] results = new HestonPricer(new() { Accuracy = new(tolerance), Method = PricingMethod.Pde }).PriceAll(
            requests
        );
        double[] errors = [.. results.Zip(book, (result, problem) => problem.ErrorOf(result.Price))];
        int misses = results.Zip(errors).Count(row => row.First.Status != PriceStatus.Ok || !(row.Second <= tolerance));
        (double Ours, double Managed, (double Seconds, bool Reached) Adi)[] pairs =
        [
            .. Enumerable
                .Range(0, Pairs)
                .Select(_ =>
                    (
                        OurSeconds(requests, tolerance, "auto"),
                        OurSeconds(requests, tolerance, "managed"),
                        adi.SecondsTo(kind, book, tolerance)
                    )
                ),
        ];
        var middle = pairs.OrderBy(pair => pair.Adi.Seconds / pair.Ours).ElementAt(Pairs / 2);
        double managed = middle.Ours * pairs.Select(pair => pair.Managed / pair.Ours).Median();
        return new Heat(tolerance, misses, errors.Max(), middle.Ours, managed, middle.Adi.Seconds, middle.Adi.Reached);
    }

    private static double OurSeconds(PricingRequest[] requests, double tolerance, string backend) =>
        BuiltProgram.SecondsPerRow(requests, FormattableString.Invariant($"--tolerance {tolerance} --backend {backend}"));

    private static Value[] Row(SweepKind kind, Heat heat, Frontier? quantLib)
    {
        double? reached = quantLib?.SecondsTo(heat.Tolerance),
            theirs = reached ?? quantLib?.Longest;
        return
        [
            kind.ToString(),
            heat.Tolerance,
            heat.Misses,
            heat.WorstError,
            1e6 * heat.Ours,
            1e6 * heat.Managed,
            1e6 * heat.Adi,
            heat.Adi / heat.Ours,
            1e6 * theirs,
            theirs / heat.Ours,
            $"{(heat.AdiReached ? "" : "ADI ")}{(reached == theirs ? "" : "QuantLib")}",
        ];
    }

    private readonly record struct Heat(
        double Tolerance,
        int Misses,
        double WorstError,
        double Ours,
        double Managed,
        double Adi,
        bool AdiReached
    );
}
