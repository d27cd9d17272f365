using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal sealed class CalibrateVerb()
    : Verb("calibrate", "Fit the five parameters to an option chain. Flags supply what the file lacks.")
{
    protected override void Declare()
    {
        Operand("CHAIN", $"prices or implied volatilities in {AnyTable}", 1, 1);
        FieldFlags(Chain.Fields);
        RepeatedFlag("--fix", "NAME=VALUE", "hold a parameter");
        RepeatedFlag("--start", "NAME=VALUE", "a start to try besides those read off the quotes");
        Flag("--prior", "FILE", "an earlier model.json to start from, and to stay near where the quotes say little");
        Flag("--weights", "W", "equal, spread, or the name of a column (default equal, but spread for a leverage)");
        CurveFlags();
        ListFlag("--pieces", "T1 T2 …", "times or dates at which kappa, theta, sigma and rho may change");
        Switch("--feller", "impose 2 kappa theta ≥ sigma²");
        Switch("--jumps", "also fit Bates's jumps");
        Switch("--leverage", "also fit a local leverage, with which the model reprices the quotes");
        Flag("--mixing", "M", "multiply sigma by this before the leverage is fitted, from 0 to 1 (default 1)");
        Flag("--tolerance", "E", "of American or leveraged model prices, per unit of strike (default 1e-5)");
        Flag("--rom", "FILE", "a trained model to speed up an American fit");
        Flag("--out", "DIR", "write model.json, residuals.csv, curve.csv, report.html and any leverage.csv");
        TableFlags();
    }

    protected override int Run()
    {
        string? folder = Folder();
        ChainFit fit = Terminal.WithProgress("fitting", progress =>
            Settings.Calibrate(Operands[0], progress, Terminal.Cancellation)
        );
        Terminal.Tell(fit.Notes);
        var report = new CalibrationReport(fit);
        report.Print(Format, Terminal.Output);
        Terminal.Output.Flush();
        WriteReport(folder, report.Write);
        return ExitCode.Done;
    }
}
