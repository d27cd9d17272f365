using HestonNative.Calibration;
using HestonNative.Cli.Reports;
using HestonNative.Data;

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
        Operand("CHAIN", "a CSV, xlsx or JSON file of prices or implied volatilities, or - for standard input", 1, 1);
        Flag("--exercise", "european|american", "default european; listed stock options are american");
        Flag("--type", "call|put", "for a file of one type that does not say which");
        Flag("--rate", "VALUE", "continuously compounded; implied from put-call parity if absent");
        Flag("--dividend", "VALUE", "dividend yield or foreign rate");
        FieldFlags([Field.Spot, Field.ValuationDate, Field.Expiry, Field.Maturity, .. ChainFields.Settings]);
        RepeatedFlag("--fix", "NAME=VALUE", "hold a parameter");
        RepeatedFlag("--start", "NAME=VALUE", "a start to try besides those read off the quotes");
        ListFlag("--pieces", "T1 T2 …", "times or dates at which kappa, theta, sigma and rho may change");
        Switch("--feller", "impose 2 kappa theta ≥ sigma²");
        Flag("--tolerance", "E", "of American model prices, per unit of strike (default 1e-5)");
        Flag("--rom", "FILE", "a trained model to speed up an American fit");
        Flag("--out", "DIR", "write model.json, residuals.csv and report.html");
        TableFlags(ChainFields.Columns);
    }

    protected override int Run()
    {
        CalibrationOptions options = ReadFitOptions();
        (string path, string? folder) = (Texts("CHAIN")[0], Folder("--out"));
        Chain chain = Chain.Load(
            path,
            ReadOptions([.. Supplied, .. ChainFields.Settings], ChainFields.Columns),
            options.Pricing,
            Terminal.Cancellation
        );
        var pieces = new Cell("pieces", string.Join(' ', Texts("--pieces")), CellFormat.OfFlags(DateOrder));
        options = options with { PieceTimes = [.. ListText.Items(pieces).Select(new Clock(chain.Today).Years)] };
        int needed = Parameters.Count - options.Fixed.Count + 1;
        if (chain.Quotes.Count < needed)
        {
            Terminal.Tell(chain.Notes);
            throw new InvalidInputException(
                "file",
                $"{InputFile.NameOf(path)} has too few usable quotes: {chain.Quotes.Count}, and {needed} are needed. Left out: {SkipReasons.Describe(chain.Skipped)}"
            );
        }

        CalibrationResult result = Terminal.WithProgress("fitting", progress =>
            new Calibrator(options).Calibrate(chain.Quotes, progress, Terminal.Cancellation)
        );
        var report = new CalibrationReport(Path.GetFileName(InputFile.NameOf(path)), chain, result, options);
        Terminal.Tell(report.Notes);
        report.Print(Format, Terminal.Output);
        Terminal.Output.Flush();
        if (folder is not null)
        {
            Terminal.Say($"wrote {report.Write(folder)}");
        }

        return ExitCode.Done;
    }

    private CalibrationOptions ReadFitOptions()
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
