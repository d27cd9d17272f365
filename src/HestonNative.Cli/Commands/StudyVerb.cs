using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal sealed class StudyVerb()
    : Verb("study", "Run the paper's experiment: the full-order model against POD and DMD. Flags override its settings.")
{
    protected override void Declare()
    {
        Operand("CASE", "european, butterfly or digital", 1, 1);
        FieldFlags(Book.Fields.Where(field => field.Name is "v0" or "kappa" or "theta" or "sigma" or "rho" or "spot"));
        Flag("--rate", "VALUE", "the domestic rate");
        Flag("--dividend", "VALUE", "the foreign rate");
        Flag("--maturity", "VALUE", "years to expiry");
        Flag("--nv", "N", "cells in the variance");
        Flag("--nx", "N", "cells in the log-spot");
        Flag("--degree", "1..6", "polynomial degree (default 1)");
        Flag("--step", "DT", "time step (default 0.01)");
        Flag("--modes", "LIST", "mode counts, such as 8 or 4,8,12 or 1-25 (default 1-25, or to the numerical rank)");
        Flag("--energy", "EPS", "one mode count instead: the fewest POD modes that hold 1 - EPS² of the energy");
        Flag("--amplitudes", "optimal|first-snapshot", "what DMD's amplitudes are fitted to (default optimal)");
        Flag("--out", "DIR", "write report.html, and its tables and figures as CSV and PNG");
    }

    protected override int Run()
    {
        (StudyCase study, string? folder) = (Settings.ForStudy(Operands[0]), Folder());
        StudyResult result = Terminal.WithProgress("solving", progress => study.Run(progress, Terminal.Cancellation));
        foreach (string warning in result.Warnings)
        {
            Terminal.Warn(warning);
        }

        var tables = new StudyTables(result);
        tables.Print(Format, Terminal.Output);
        Terminal.Output.Flush();
        if (folder is not null)
        {
            using var files = new OutputFiles(Terminal.Cancellation);
            string page = new StudyReport(result, tables, files, folder).Write();
            files.Commit();
            Terminal.Say($"wrote {page}");
        }

        return ExitCode.Done;
    }
}
