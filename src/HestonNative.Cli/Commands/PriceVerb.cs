using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal sealed class PriceVerb()
    : Verb("price", "Price one contract from flags, or each row of a book. A flag fills in where a cell is empty.")
{
    protected override void Declare()
    {
        Operand("BOOK", "a CSV, xlsx or JSON file, or - for standard input", 0, 1);
        FieldFlags(BookFields.Given);
        Flag("--model", "FILE", "the five parameters, from what calibrate wrote");
        Flag("--curve", "FILE", "a table of zero rates, with columns maturity, rate and dividend");
        Flag("--method", "auto|pde|fourier", "auto takes Fourier where it applies");
        Flag("--tolerance", "E", "absolute error per unit of strike, or per unit paid for a digital (default 1e-5)");
        Switch("--greeks", "add delta, gamma, vega, time_decay and implied_vol");
        Switch("--risk", "add the Greeks, the derivatives in every parameter and rate, vanna, volga and american_vol");
        Flag("--rom", "FILE", "a trained model, for the prices that it covers; it gives no Greeks");
        Flag("--shard", "I/N", "only part I of N, counting from 0; heston merge joins the parts");
        Flag("--out", "DIR", "also write the prices, and plots of the price surface and the exercise boundary");
        TableFlags(BookFields.All);
    }

    protected override int Run()
    {
        PricerOptions options = ReadPricerOptions();
        Shard? shard = Cell("--shard") is { } part ? Shard.Parse(part) : null;
        string? folder =
            Text("--out") is not null && shard is not null
                ? throw new InvalidInputException(
                    "out",
                    "--out cannot be used with --shard, as the shards would overwrite each other's files"
                )
                : Folder("--out");
        Book book = ReadBook();
        var pricer = new HestonPricer(options);
        int[] rows = shard?.Rows(pricer.Groups(book.Requests, Terminal.Cancellation))
            ?? [.. Enumerable.Range(0, book.Requests.Count)];
        PriceResult[] results =
            book.Place is null && rows.Length == 1
                ?
                [
                    pricer.Price(
                        book.Requests[0].Contract,
                        book.Requests[0].Market,
                        book.Requests[0].Model,
                        Terminal.Cancellation
                    ),
                ]
                : Terminal.WithProgress("pricing", progress =>
                    pricer.PriceAll(
                        shard is null ? book.Requests : [.. rows.Select(row => book.Requests[row])],
                        progress,
                        Terminal.Cancellation
                    )
                );
        int failed = results.Count(result => result.Status != PriceStatus.Ok);

        var layout = new PriceRows(book, options);
        IEnumerable<Value[]> Rows(OutputFormat format) =>
            rows.Select(
                (row, k) =>
                {
                    Terminal.Cancellation.ThrowIfCancellationRequested();
                    return layout.Row(row, book.Annotate(row, results[k]), format);
                }
            );
        if (shard is null)
        {
            RowWriter.WriteAll(Format, Terminal.Output, layout.Header, Rows(Format));
        }
        else
        {
            OutputFormat format = Choice("--format", OutputFormat.Csv);
            using var plain = new StringWriter();
            RowWriter.WriteAll(format, plain, layout.Header, Rows(format));
            (string run, string sum) = (Digest(book, options), ShardLabel.SumOf(plain.ToString()));
            var label = new ShardLabel(shard.Index, shard.Count, rows.Length, book.Requests.Count, failed, run, sum);
            IEnumerable<Value[]> numbered = Rows(format).Zip(rows, Value[] (values, row) => [.. values, row + 1]);
            RowWriter.WriteAll(format, Terminal.Output, [.. layout.Header, label.ToString()], numbered);
        }

        Terminal.Output.Flush();
        if (folder is not null)
        {
            OutputFile.WriteCsv(Path.Combine(folder, "prices.csv"), layout.Header, Rows(OutputFormat.Csv));
            PricePlots.Write(folder, book.Requests, results, options, Terminal.Warn, Terminal.Cancellation);
        }

        if (failed > 0)
        {
            Terminal.Warn($"{failed} of {rows.Length} rows are not ok; their status and message columns say why");
        }

        return failed > 0 ? ExitCode.SomeFailed : ExitCode.Done;
    }

    private PricerOptions ReadPricerOptions()
    {
        PricingMethod method = Choice("--method", PricingMethod.Auto);
        string? rom = Text("--rom");
        if (method == PricingMethod.Rom && rom is null)
        {
            throw Cell("--method")!.Value.Bad("auto, pde or fourier; a trained model is given with --rom");
        }

        if (rom is not null && method is PricingMethod.Pde or PricingMethod.Fourier)
        {
            throw new InvalidInputException("method", $"--method {Words.Of(method)} would leave --rom unused; give one of them");
        }

        return new PricerOptions
        {
            Accuracy = Accuracy,
            Method = rom is null ? method : PricingMethod.Auto,
            Greeks = IsSet("--greeks"),
            Risk = IsSet("--risk"),
            Backend = Backend,
            Threads = Threads,
            TrainedModel = rom is null ? null : StoredFiles.Trained(rom),
        };
    }

    private Book ReadBook()
    {
        ReadOptions options = ReadOptions(BookFields.Given, BookFields.All);
        Dictionary<string, string> values = new(options.Values);
        if (Text("--model") is { } path)
        {
            foreach ((Field field, string text) in BookFields.Model.Zip(ModelCells.Texts(StoredFiles.Model(path, Terminal.Warn))))
            {
                values.TryAdd(field.Name, text);
            }
        }

        Curves? curves = Text("--curve") is { } table
            ? Curves.Load(
                table,
                ReadOptions([Field.ValuationDate], BookFields.All) with
                {
                    Sheet = null,
                    Columns = new Dictionary<string, string>(),
                }
            )
            : null;
        if (((Field[])[Field.Rate, Field.Dividend]).Any(field => curves?.Of(field) is not null && values.ContainsKey(field.Name)))
        {
            throw new InvalidInputException("curve", "--curve already gives what --rate or --dividend gives; drop one of them");
        }

        options = options with { Values = values };
        Book book = Texts("BOOK") is [var file]
            ? Book.Load(file, options, curves, Terminal.Cancellation)
            : Book.FromValues(options, curves);
        Terminal.Tell([.. curves?.Notes ?? [], .. book.Notes]);
        return book;
    }

    private string Digest(Book book, PricerOptions options) =>
        Shard.Digest(
            book,
            [
                typeof(HestonPricer).Assembly.GetName().Version?.ToString(),
                Backends.Sparse(Backend).Name,
                $"{options.Accuracy} {options.Method} {options.Greeks}{(options.Risk ? " risk" : "")}",
                Text("--decimal"),
                Text("--date-order"),
                .. Texts("--column"),
                .. BookFields.Given.Select(field => Text(field.Flag)),
            ],
            [Text("--model"), Text("--curve"), Text("--rom")]
        );
}
