using HestonNative.Models;

namespace HestonNative.Data;

// The settings of the risk command.
public sealed partial class Settings
{
    // The value of a list that asks for nothing.
    private const string Nothing = "none";

    /// <summary>What turns a book's options into positions, as a column or as a value in place of it.</summary>
    public static IReadOnlyList<Field> PositionFields => PositionCells.Fields;

    /// <summary>The names that a book's risk reads.</summary>
    internal static string[] OfRisk =>
        [
            .. OfPricing.Except(["greeks", "risk", "sensitivities"]),
            .. PositionFields.Select(one => one.Name),
            "scenarios",
            "since",
            "by",
            "ladder_spots",
            "ladder_vols",
            "no_vega",
        ];

    /// <summary>
    /// Reads a book as <see cref="ReadBook"/> does, with its <see cref="PositionFields"/>, and finds its risk as model, scenarios,
    /// since, by, ladder_spots, ladder_vols and no_vega say.
    /// </summary>
    /// <param name="path">The book; without one, the settings alone make one row.</param>
    /// <param name="shard">Which part of how many to take, counting from 0; all by default.</param>
    /// <param name="progress">Told the fraction done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">A value is wrong, or a file cannot be read.</exception>
    public BookRisk Risk(
        string? path,
        (int Index, int Count)? shard = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) =>
        Risk(
            path is null ? null : (InputFile.Read(path, CellGrid.MostBytes), InputFile.NameOf(path)),
            shard ?? (0, 1),
            progress,
            cancellation
        );

    internal BookRisk Risk(
        (byte[] Contents, string Name)? file,
        (int Index, int Count) shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        Require.Between("shard", shard.Index, 0, shard.Count - 1);
        (ReadOptions reading, Fallbacks fallbacks, IReadOnlyList<Note> ofSettings) = ForBook(
            file is not null,
            hasPositions: true
        );
        Book book = file is var (contents, name)
            ? Book.ReadWith(InputFile.Over(contents), name, reading, fallbacks, cancellation)
            : Book.FromValues(reading, fallbacks);
        Require.Between("the number of positions", book.Requests.Count, 1, RiskCalculator.MostPositions);
        List<Note> notes = [.. ofSettings, .. book.Notes];
        RiskOptions options = ForRisk(notes);
        var json = new PositionJson(book);
        string[] by = [.. Texts("by").Select(column => KeyOf(column, book, json)).Distinct()];
        Position[] positions = [.. book.Requests.Select((request, row) => new Position(request, book.Quantities.GetValueOrDefault(row)))];
        RiskReport report = new RiskCalculator(options).Run(positions, shard, progress, cancellation);
        return new(
            new(
                [.. notes],
                by,
                json.Label,
                [.. options.Fit?.Inputs?.Expiries.Select(expiry => expiry.Date) ?? []],
                RiskDigest(book, options),
                shard
            ),
            [.. report.Positions.Select((risk, row) => risk is null ? null : json.Row(row, risk))],
            report
        );
    }

    private static string KeyOf(string column, Book book, PositionJson json) =>
        book.Header.Zip(json.Keys)
            .Where(one => HeaderName.Letters(one.First) == HeaderName.Letters(column))
            .OrderBy(one => one.First != column)
            .FirstOrDefault()
            .Second
        ?? throw new InvalidInputException(
            "by",
            $"--by is '{column}', but the book's columns are {string.Join(", ", book.Header.Take(40))}"
        );

    private RiskOptions ForRisk(List<Note> notes)
    {
        FittedModel? Fit(string setting) =>
            Text(setting) is null ? null : Named(ModelName(setting), () => FittedModel.FromJson(ModelText(setting, [])));
        (FittedModel? fit, FittedModel? since) = (Fit("model"), Fit("since"));
        if (fit?.Inputs is null && !IsSet("no_vega"))
        {
            notes.Add(
                new("there is no vega by expiry, since that needs --model with a file that this release's calibrate wrote", true)
            );
        }

        var options = new RiskOptions
        {
            Pricing = ForPricing(),
            Fit = fit,
            VegaByExpiry = !IsSet("no_vega"),
            LadderVols = Changes("ladder_vols"),
            Scenarios = Contents("scenarios", CellGrid.MostBytes) is { } contents
                ? ScenarioTable.Read(InputFile.Over(contents), InputFile.NameOf(Text("scenarios")!), ForSideTable(), text =>
                    notes.Add(new(text, true))
                )
                : [],
            Since = since,
            YearsSince = since is null ? 0 : YearsSince(since, fit, notes),
        };
        return Changes("ladder_spots") is { } spots ? options with { LadderSpots = spots } : options;
    }

    private double YearsSince(FittedModel since, FittedModel? fit, List<Note> notes)
    {
        Moment? Date(string? text) =>
            text is null
                ? null
                : new Cell("valuation_date", text, CellFormat.OfFlags(Choice("date_order", DateOrder.Auto))).Moment;
        if ((Date(since.Date), Date(Text(Field.ValuationDate.Name) ?? fit?.Date)) is not ({ } then, { } now))
        {
            notes.Add(
                new("the two fits do not both have a date, so no time is taken to have passed since the earlier one", true)
            );
            return 0;
        }

        return now.YearsSince(then) is >= 0 and var years
            ? years
            : throw new InvalidInputException(
                "since",
                $"--since is a fit of {then.Text}, which is after the valuation date, {now.Text}"
            );
    }

    /// <summary>A list of changes, in which LOW:HIGH:STEP stands for all those from the first to the second.</summary>
    private double[]? Changes(string setting)
    {
        static IEnumerable<double> Steps(Cell item)
        {
            double[] parts = Array.ConvertAll(item.Text.Split(':'), text => (item with { Text = text }).Ratio);
            return parts switch
            {
                [_] => parts,
                [var low, var high, > 0 and var step] when (high - low) / step is >= 0 and < 1000 and var steps => Enumerable
                    .Range(0, (int)(steps + 1e-9) + 1)
                    .Select(k => Math.Round(low + k * step, 12) + 0),
                _ => throw item.Bad("changes such as \"-5% 0 5%\", or LOW:HIGH:STEP, or none"),
            };
        }

        return Cell(setting) is not { } list ? null
            : list.Text == Nothing ? []
            :
            [
                .. list
                    .Text.Split([' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries)
                    .SelectMany(text => Steps(list with { Text = text }))
                    .Distinct()
                    .Order(),
            ];
    }

    private string RiskDigest(Book book, RiskOptions options) =>
        ShardSet.Digest(
            string.Join(
                '\n',
                [
                    $"{typeof(HestonPricer).Assembly.GetName().Version} {_backend} {Digest(book)}",
                    .. OfRisk
                        .Except(OfPricing)
                        .Except(["scenarios", "since"])
                        .Concat(["tolerance", "method"])
                        .Select(name => string.Join(' ', Texts(name))),
                    .. options.Scenarios.Select(scenario => scenario.ToString()),
                    options.Since is null ? "" : ModelText("since", []),
                ]
            )
        );
}
