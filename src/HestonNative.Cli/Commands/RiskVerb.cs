using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal sealed class RiskVerb()
    : Verb(
        "risk",
        "Total a book of positions: value, Greeks, vega by expiry, a ladder, scenarios and the change since an earlier fit."
    )
{
    protected override void Declare()
    {
        Operand("BOOK", AnyTable, 0, 1);
        FieldFlags(Settings.PositionFields);
        Flag(
            "--scenarios",
            "FILE",
            "rows with a name and any of spot_change, vol_change, days, rate_change, v0_change and their like"
        );
        Flag("--since", "FILE", "an earlier model.json, since which the change in value is explained");
        RepeatedFlag("--by", "COLUMN", "add subtotals by a column of the book");
        Flag("--ladder-spots", "LIST", "the ladder's changes of the spot, or none (default -10%:10%:1%)");
        Flag("--ladder-vols", "LIST", "its changes of all the quotes, where 0.01 is a point (default -0.02 0 0.02)");
        Switch("--no-vega", "leave out vega by expiry");
        Flag("--out", "DIR", "also write report.html, risk.json and its tables as csv");
        BookFlags();
        Flag("--method", "auto|pde|fourier", "auto takes Fourier where it applies");
        Flag("--tolerance", "E", "absolute error of each price per unit of strike (default 1e-5)");
        Flag("--shard", "I/N", "only part I of N, counting from 0; heston merge joins the parts");
        TableFlags();
    }

    protected override int Run()
    {
        (Shard? shard, string? folder) = ShardOrFolder();
        BookRisk risk = Terminal.WithProgress(
            "risk",
            progress =>
                Settings.Risk(
                    Operands.FirstOrDefault(),
                    shard is null ? null : (shard.Index, shard.Count),
                    progress,
                    Terminal.Cancellation
                ),
            logs: true
        );
        if (shard is null)
        {
            return Report(risk, folder);
        }

        Terminal.Tell(risk.Notes);
        Terminal.Output.Write(risk.ToShard());
        return risk.IsComplete ? ExitCode.Done : ExitCode.SomeFailed;
    }
}
