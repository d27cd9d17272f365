using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The study's page, with the paper's figures and the profile, and its CSV files.</summary>
internal sealed class StudyReport(StudyResult result, StudyTables tables, OutputFiles files, string folder)
{
    private FullOrderResult Full => result.Full;

    public string Write()
    {
        WriteData();
        (StudyCase study, HestonModel model) = (result.Case, result.Case.Model);
        var page = new HtmlReport(files, folder, $"POD and DMD for Heston's equation: {Settings.Spell(study.Kind)}");
        page.Paragraph($"{tables.Summary} The reduced models are measured against the full one, so they share that distance.");
        page.Paragraph(
            $"After Kozpınar, Uzunca and Karasözen (arXiv:1611.06097): SIPG of degree {study.Degree} on {study.CellsV} × {study.CellsX} cells, and "
                + $"backward Euler with step {study.Step}. v0 {model.V0}, κ {model.Kappa}, θ {model.Theta}, σ {model.Sigma}, ρ {model.Rho}, "
                + $"rate {study.Rate:G4}, dividend {study.Dividend:G4}, maturity {study.Maturity}, spot {study.Spot}."
        );
        page.Warnings(result.Warnings);
        Accuracy(page);
        Cost(page);
        Spectra(page);
        page.Heading("Every reduced model");
        page.Table(StudyTables.BriefHeader, tables.Brief(result.Runs));
        return page.Save();
    }

    private void WriteData()
    {
        files.WriteText(Path.Combine(folder, "study.json"), writer => writer.Write(tables.Json().ToText()));
        files.WriteCsv(Path.Combine(folder, "models.csv"), StudyTables.Header, tables.All);
        files.WriteText(Path.Combine(folder, "full_order.csv"), writer =>
            Facts.Write(OutputFormat.Csv, writer, tables.FullOrder)
        );
        files.WriteCsv(
            Path.Combine(folder, "singular_values.csv"),
            ["method", "index", "singular_value"],
            result.Methods.SelectMany(method =>
                method.SingularValues.Select((value, i) => new Value[] { method.Method, i + 1, value })
            )
        );
        files.WriteCsv(
            Path.Combine(folder, "dmd_spectrum.csv"),
            ["method", "modes", "real", "imaginary"],
            result.Methods.SelectMany(method =>
                method.Spectrum.Select(z => new Value[] { method.Method, method.ShownModes, z.Real, z.Imaginary })
            )
        );
    }

    private Chart AgainstModes(string title, string measure, Func<ReducedResult, double> of) =>
        result
            .Methods.Index()
            .Aggregate(new Chart(title, "modes", new Axis(measure, Log: true)), (chart, method) =>
                chart.Series(
                    method.Item.Method,
                    method.Index,
                    Stroke.LineAndPoints,
                    method.Item.Runs.Select(run => ((double)run.Modes, of(run)))
                )
            );

    private void Accuracy(HtmlReport page)
    {
        page.Heading("Accuracy");
        page.Figures([
            (
                "price_error",
                AgainstModes("Price error", "relative error", run => run.RelativePriceError),
                "Relative error of the price at today's spot and variance."
            ),
            (
                "frobenius_error",
                AgainstModes("Frobenius error", "relative error", run => run.RelativeFrobeniusError),
                "Relative error over all unknowns and steps."
            ),
            .. result.Methods.Select(method =>
                (
                    $"error_field_{method.Method}",
                    new Chart($"Error field: {method.Method}, {method.ShownModes} modes", "x = log(S/K)", "variance v").Field(
                        method.ErrorField,
                        MethodResult.FieldExtent.X,
                        MethodResult.FieldExtent.V,
                        "reduced − full",
                        signed: true
                    ),
                    $"{method.Method} less the full model at maturity, at the mode count nearest the paper's figure."
                )
            ),
        ]);
    }

    private void Cost(HtmlReport page)
    {
        page.Heading("Cost: reuse the LU, or reduce?");
        page.Paragraph(
            $"{tables.Profile} A query on the full model costs the steps, since its LU is reused. A reduced model first needs one full solve "
                + "and its offline work; it breaks even at the number of queries where that is repaid. Online times are medians of repeated calls."
        );
        page.Table(
            ["model", "set-up s", "one price s", "whole field s", "break-even queries"],
            result
                .Methods.Select(method => method.Runs.First(run => run.Modes == method.ShownModes))
                .Select(run =>
                    new Value[]
                    {
                        $"{run.Method}, {run.Modes} modes",
                        Full.AssembleSeconds + Full.FactorSeconds + Full.StepSeconds + run.OfflineSeconds,
                        run.OnlineSeconds,
                        run.OnlineFieldSeconds,
                        run.BreakEvenQueries,
                    }
                )
                .Prepend(["full order", Full.AssembleSeconds + Full.FactorSeconds, Full.StepSeconds, Full.StepSeconds, default])
        );
        (double first, double last) = (result.Runs.Min(run => run.Modes) - 0.5, result.Runs.Max(run => run.Modes) + 0.5);
        Chart profile = AgainstModes("Offline cost beside the full model", "seconds", run => run.OfflineSeconds);
        foreach (
            (int i, (string name, double seconds)) in new[]
            {
                ("assembly", Full.AssembleSeconds),
                ("LU", Full.FactorSeconds),
                ("steps", Full.StepSeconds),
            }.Index()
        )
        {
            profile.Series(name, 4 + i, Stroke.Dashes, [(first, seconds), (last, seconds)]);
        }

        page.Figures(
            (
                "speedup",
                AgainstModes("Speed-up of one price", "steps ÷ online time", run => run.Speedup),
                StudyTables.SpeedupCaveat
            ),
            (
                "speedup_field",
                AgainstModes("Speed-up of the whole field", "steps ÷ online time", run =>
                    Full.StepSeconds / run.OnlineFieldSeconds
                ),
                "The field at maturity costs one product with the modes."
            ),
            ("profile", profile, "Offline time is the decomposition, shared by all mode counts, plus each count's own fit.")
        );
    }

    private void Spectra(HtmlReport page)
    {
        var values = new Chart("Singular values", "index", new Axis("σ / σ₁", Log: true));
        var spectrum = new Chart("DMD eigenvalues", "Re λ", "Im λ");
        double reach = Math.Min(Math.PI, 0.1 + result.Methods.SelectMany(method => method.Spectrum).Max(z => Math.Abs(z.Phase)));
        spectrum.Series(
            "unit circle",
            6,
            Stroke.Dashes,
            Enumerable.Range(-60, 121).Select(i => (Math.Cos(reach * i / 60), Math.Sin(reach * i / 60)))
        );
        foreach ((int i, MethodResult method) in result.Methods.Index())
        {
            values.Series(
                $"{method.Method}, rank {method.Rank}",
                i,
                Stroke.LineAndPoints,
                method.SingularValues.Take(40).Select((value, k) => (k + 1.0, value / method.SingularValues[0]))
            );
            spectrum.Series(
                $"{method.Method}, {method.ShownModes} modes",
                i,
                Stroke.Points,
                method.Spectrum.Select(z => (z.Real, z.Imaginary))
            );
        }

        page.Heading("Singular values and spectrum");
        page.Figures(
            ("singular_values", values, "Chen's variant squares the snapshots, so its values level off near 1e-8."),
            ("dmd_spectrum", spectrum, "Each mode's factor per step. A mode outside the unit circle grows.")
        );
    }
}
