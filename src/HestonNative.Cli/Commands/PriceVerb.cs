using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal sealed class PriceVerb()
    : Verb("price", "Price one contract from flags, or each row of a book or a chain. A flag fills in where a cell is empty.")
{
    protected override void Declare()
    {
        Operand("BOOK", AnyTable, 0, 1);
        BookFlags();
        Flag("--method", "auto|pde|fourier", "auto takes Fourier where it applies");
        Flag("--tolerance", "E", "absolute error per unit of strike, or per unit paid for a digital (default 1e-5)");
        Switch("--greeks", "add delta, gamma, vega, time_decay and implied_vol");
        Switch("--risk", "add the Greeks, the derivatives in every parameter and rate, vanna, volga and american_vol");
        Flag("--sensitivities", "NAME,…", "add only these columns of --risk, which is quicker");
        Flag("--rom", "FILE", "a trained model, for the prices that it covers; it gives no Greeks");
        Flag("--shard", "I/N", "only part I of N, counting from 0; heston merge joins the parts");
        Flag("--out", "DIR", "also write the prices, and plots of the price surface and the exercise boundary");
        TableFlags();
    }

    protected override int Run()
    {
        PricerOptions options = Settings.ForPricing();
        (Shard? shard, string? folder) = ShardOrFolder();
        Book book = Settings.ReadBook(Operands.FirstOrDefault(), Terminal.Cancellation);
        Terminal.Tell(book.Notes);

        var pricer = new HestonPricer(options);
        int[] rows = shard?.Rows(pricer.Groups(book.Requests, Terminal.Cancellation))
            ?? [.. Enumerable.Range(0, book.Requests.Count)];
        PriceResult[] results = Price(pricer, shard is null ? book.Requests : [.. rows.Select(row => book.Requests[row])]);
        var priced = new PriceRows(book, options, rows, results, Terminal.Cancellation);
        if (shard is null)
        {
            RowWriter.WriteAll(Format, Terminal.Output, priced.Header, priced.In(Format));
        }
        else
        {
            shard.Write(priced, Settings.Choice("format", OutputFormat.Csv), RunDigest(book, options, pricer), Terminal.Output);
        }

        Terminal.Output.Flush();
        if (folder is not null)
        {
            using var files = new OutputFiles(Terminal.Cancellation);
            files.WriteCsv(Path.Combine(folder, "prices.csv"), priced.Header, priced.In(OutputFormat.Csv));
            new PricePlots(files, folder, options, Terminal.Cancellation).Write(book.Requests, results, Terminal.Warn);
            files.Commit();
        }

        if (priced.Failed > 0)
        {
            Terminal.Warn($"{priced.Failed} of {rows.Length} rows are not ok; their status and message columns say why");
        }

        return priced.Failed > 0 ? ExitCode.SomeFailed : ExitCode.Done;
    }

    /// <summary>A contract from flags alone that cannot be priced is bad input, and no row.</summary>
    private PriceResult[] Price(HestonPricer pricer, IReadOnlyList<PricingRequest> requests) =>
        Operands.Length == 0 && requests is [var (contract, market, model)]
            ? [pricer.Price(contract, market, model, Terminal.Cancellation)]
            : Terminal.WithProgress("pricing", progress => pricer.PriceAll(requests, progress, Terminal.Cancellation));

    /// <summary>It covers all that can change the output.</summary>
    private string RunDigest(Book book, PricerOptions options, HestonPricer pricer) =>
        ShardSet.Digest(
            $"{typeof(HestonPricer).Assembly.GetName().Version} {pricer.Backend} {options.Accuracy} {options.Method} "
                + $"{options.Greeks || options.Risk} {options.Risk} {options.Sensitivities} {Settings.Digest(book)}"
        );
}
