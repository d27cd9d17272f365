using HestonNative.Cli.Reports;

namespace HestonNative.Cli.Commands;

internal sealed class DoctorVerb() : Verb("doctor", "Show which libraries were found, and how to install the missing ones.")
{
    protected override void Declare() { }

    protected override int Run()
    {
        RowWriter.WriteAll(
            Format,
            Terminal.Output,
            ["job", "library", "status", "version", "path", "to_install"],
            LibraryInfo
                .Survey(Settings.Choice("backend", SparseBackend.Auto), Settings.Text("lapack") ?? "auto")
                .Select(Value[] (found) => [found.Job, found.Name, found.Status, found.Version, found.Path, found.Advice])
        );
        return ExitCode.Done;
    }
}
