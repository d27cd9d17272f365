using HestonNative.Calibration;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Cli.Commands;

internal sealed class CalibrateVerb()
    : Verb("calibrate", "Fit the five parameters to an option chain. Flags supply what the file lacks.")
{
    private static readonly Field[] Supplied =
    [
        Field.Exercise,
        Field.Type,
        Field.Spot,
        Field.ValuationDate,
        Field.Expiry,
        Field.Maturity,
        Field.Rate,
        Field.Dividend,
    ];

    protected override void Declare()
    {
        Operand("CHAIN", "a CSV or xlsx file of prices or implied volatilities, or - for standard input", 1, 1);
        Flag("--exercise", "european|american", "default european; listed stock options are american");
        Flag("--type", "call|put", "for a file of one type that does not say which");
        Flag("--rate", "VALUE", "continuously compounded; implied from put-call parity if absent");
        Flag("--dividend", "VALUE", "dividend yield or foreign rate");
        FieldFlags([Field.Spot, Field.ValuationDate, Field.Expiry, Field.Maturity]);
        RepeatedFlag(
            "--column",
            "FIELD=NAME",
            $"the column, by name or number, for any of {string.Join(", ", ChainFields.All.Select(field => field.Name))}"
        );
        Flag("--min-maturity", "YEARS", "default 7d for prices, none for volatilities");
        Flag("--max-maturity", "YEARS", "default none");
        Flag("--min-moneyness", "S/K", $"default {QuoteFilter.DefaultLeastMoneyness} for prices, none for volatilities");
        Flag("--max-moneyness", "S/K", $"default {QuoteFilter.DefaultMostMoneyness} for prices, none for volatilities");
        RepeatedFlag("--fix", "NAME=VALUE", "hold a parameter");
        RepeatedFlag("--start", "NAME=VALUE", "a start to try besides those read off the quotes");
        ListFlag("--pieces", "T1 T2 …", "times or dates at which kappa, theta, sigma and rho may change");
        Switch("--feller", "impose 2 kappa theta ≥ sigma²");
        Flag("--tolerance", "E", "of American model prices, per unit of strike (default 1e-5)");
        Flag("--rom", "FILE", "a trained model to speed up an American fit");
        Flag("--out", "DIR", "write model.json, residuals.csv and report.html");
        TableFlags();
    }

    protected override int Run()
    {
        CalibrationOptions options = ReadOptions();
        var filter = new QuoteFilter
        {
            Maturity = Limits("maturity", cell => new Clock(null).Years(cell)),
            Moneyness = Limits("moneyness", cell => cell.Ratio),
        };
        Dictionary<Field, string> named = Pairs("--column", [.. ChainFields.All.Select(field => field.Name)])
            .ToDictionary(pair => ChainFields.All[pair.Key], pair => pair.Value.Text);
        string? folder = Folder("--out");
        var chain = new Chain(Texts("CHAIN")[0], TableOptions, Cells(Supplied), named);
        var clock = new Clock(chain.Today);
        var pieces = new Cell("pieces", string.Join(' ', Texts("--pieces")), CellFormat.OfFlags(TableOptions.DateOrder));
        options = options with { PieceTimes = [.. ListText.Items(pieces).Select(clock.Years)] };

        List<string> notes = [.. chain.Unreadable.Take(3).Select(reason => $"left out {reason}")];
        chain.Unreadable.ForEach(_ => filter.Skip("unreadable"));
        var rough = new HestonPricer(
            new PricerOptions
            {
                Accuracy = new(1e-3),
                Backend = Backend,
                Threads = 1,
            }
        );
        List<OptionQuote> quotes = filter.Select(chain.Quotes, listed =>
            ImpliedRates.Complete(listed, rough, notes, Terminal.Cancellation)
        );
        int needed = Parameters.Count - options.Fixed.Count + 1;
        if (quotes.Count < needed)
        {
            throw new InvalidInputException(
                "file",
                $"{chain.Name} has too few usable quotes: {quotes.Count}, and {needed} are needed. "
                    + $"Left out: {CalibrationReport.Describe(filter.Skipped)}{chain.Unreadable.Select(reason => $". {reason}").FirstOrDefault()}"
            );
        }

        notes.ForEach(Terminal.Warn);
        CalibrationResult result = Terminal.WithProgress("fitting", progress =>
            new Calibrator(options).Calibrate(quotes, progress, Terminal.Cancellation)
        );
        result.Warnings.ToList().ForEach(Terminal.Warn);
        var report = new CalibrationReport(
            Path.GetFileName(chain.Name),
            result,
            options,
            filter.Skipped,
            [.. notes, .. result.Warnings]
        );
        report.Print(Format, Terminal.Output);
        Terminal.Output.Flush();
        if (folder is not null)
        {
            Terminal.Say($"wrote {report.Write(folder)}");
        }

        return ExitCode.Done;
    }

    private (double?, double?) Limits(string name, Func<Cell, double> read)
    {
        double? Limit(string flag) => Cell(flag) is { } cell ? Require.Amount(cell.Field, read(cell)) : null;
        (double? least, double? most) = (Limit($"--min-{name}"), Limit($"--max-{name}"));
        return least > most
            ? throw new InvalidInputException(name, $"--min-{name} is {least}; it must not exceed --max-{name}, {most}")
            : (least, most);
    }

    private CalibrationOptions ReadOptions()
    {
        Dictionary<int, Cell> start = Pairs("--start", Parameters.Names);
        double[] typical = [0.04, 2, 0.04, 0.5, -0.5];
        return new CalibrationOptions
        {
            Start =
                start.Count == 0
                    ? null
                    : Parameters.ToModel([
                        .. typical.Select((value, i) => start.TryGetValue(i, out Cell cell) ? cell.Ratio : value),
                    ]),
            Fixed = Pairs("--fix", Parameters.Names).ToDictionary(pair => (HestonParameter)pair.Key, pair => pair.Value.Ratio),
            Feller = IsSet("--feller"),
            Pricing = new PricerOptions
            {
                Accuracy = Accuracy,
                Backend = Backend,
                Threads = Threads,
                TrainedModel = Text("--rom") is { } path ? StoredFiles.Trained(path) : null,
            },
        };
    }
}
