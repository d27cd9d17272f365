using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The study's page, with the paper's figures and the profile, and its CSV files.</summary>
internal sealed class StudyReport(StudyResult result, StudyTables tables, OutputFiles files)
{
    private FullOrderResult Full => result.Full;

    public string Write()
    {
        WriteData();
        StudyCase study = result.Case;
        var page = new HtmlReport(files, $"POD and DMD for Heston's equation: {Words.Of(study.Kind)}")
        {
            IsForPrint = true,
        };
        page.Paragraph(tables.Summary);
        page.Paragraph($"SIPG, after Kozpınar, Uzunca and Karasözen (arXiv:1611.06097). {tables.Setting}");
        page.Warnings(result.Warnings);
        if (Full.Payoffs.Count > 1)
        {
            page.Table(StudyTables.PayoffTitles, tables.Payoffs);
        }

        if (result.Methods.Count == 0)
        {
            page.Paragraph(tables.Profile);
            return page.Save();
        }

        Accuracy(page);
        Cost(page);
        Spectra(page);
        Forecast(page);
        Unseen(page);
        page.Heading("Beside the paper's text");
        new StudyClaims(result).Paragraphs().ToList().ForEach(page.Paragraph);
        page.Heading("Every reduced model");
        tables.AddTo(page, "roms");
        return page.Save();
    }

    private void WriteData()
    {
        files.WriteText("study.json", tables.Json.ToText());
        files.WriteText("models.csv", writer => tables.Print(OutputFormat.Csv, writer));
        files.WriteText("full_order.csv", writer => JsonText.WriteCsv(writer, [tables.Json["fom"]!.AsObject()]));
    }

    private Chart AgainstModes(string title, string measure, Func<ReducedResult, double> of, bool isUnseen = false) =>
        new Chart(title, "modes", new Axis(measure, Log: true))
            .Lines((isUnseen ? result.Unseen : result.Runs).GroupBy(run => run.Method), run => (run.Modes, of(run)));

    private void Forecast(HtmlReport page)
    {
        if (result.Case.TrainUntil is not { } end)
        {
            return;
        }

        var chart = new Chart("Error over time", "time to expiry", new Axis("relative error", Log: true));
        foreach ((int i, MethodResult method) in result.Methods.Index())
        {
            chart.Series(
                $"{method.Method}, {method.ShownModes} modes",
                i,
                Stroke.Line,
                method.ErrorByStep.Select((error, k) => ((k + 1) * result.Case.Step, error))
            );
        }

        double[] errors = [.. result.Methods.SelectMany(method => method.ErrorByStep).Select(error => Math.Max(error, 1e-17))];
        chart.Series("last snapshot", Chart.Grey, Stroke.Dashes, [(end, errors.Min()), (end, errors.Max())]);
        page.Heading("Forecast");
        const string Caption =
            "The error of the whole state. After the last snapshot, POD still has the equation, and DMD has only its modes.";
        page.Figures(("forecast", chart, Caption));
    }

    private void Unseen(HtmlReport page)
    {
        if (result.Unseen.Count == 0)
        {
            return;
        }

        IEnumerable<(double, double)> estimates =
            from run in result.Unseen
            where run.ErrorEstimate is not null
            select ((double)run.Modes, run.ErrorEstimate!.Value);
        page.Heading("Unseen parameters");
        page.Paragraph(tables.Box);
        Chart errors = AgainstModes("Worst price error", "relative error", run => run.RelativePriceError, isUnseen: true)
            .Series("pod's own estimate", 0, Stroke.Dashes, estimates);
        Chart gains = AgainstModes("Speed-up on a new parameter", "full run ÷ online time", run => run.Speedup, isUnseen: true);
        page.Figures(
            ("unseen_error", errors, "Against the full model at the same parameters."),
            ("unseen_speedup", gains, "It leaves out the training, which the break-even counts.")
        );
        tables.AddTo(page, "unseen");
    }

    private void Accuracy(HtmlReport page)
    {
        page.Heading("Accuracy");
        page.Paragraph("The reduced models are measured against the full one, so they share its distance from the true price.");
        Chart ofPrice = AgainstModes("Price error", "relative error", run => run.RelativePriceError);
        Chart ofAll = AgainstModes("Frobenius error", "relative error", run => run.RelativeFrobeniusError);
        page.Figures([
            ("price_error", ofPrice, "Relative error of the price at today's spot and variance."),
            ("frobenius_error", ofAll, "Relative error over all unknowns and steps."),
            .. result.Methods.Select(ErrorField),
        ]);
    }

    private (string, Chart, string) ErrorField(MethodResult method)
    {
        (ParameterRange x, ParameterRange v) = (result.Case.LogSpotRange, result.Case.VarianceRange);
        Chart chart = new Chart($"Error field: {method.Method}, {method.ShownModes} modes", "x = log(S/K)", "variance v")
            .Field(method.ErrorField, (x.Low, x.High), (v.Low, v.High), "reduced − full", signed: true);
        string caption = $"{method.Method} less the full model at maturity, at the mode count nearest the paper's figure.";
        return ($"error_field_{method.Method}", chart, caption);
    }

    private void Cost(HtmlReport page)
    {
        page.Heading("Cost: reuse the LU, or reduce?");
        page.Paragraph(
            $"{tables.Profile} A query on the full model costs the steps, since its LU is reused. A reduced model first needs one full solve "
                + "and its offline work; it breaks even at the number of queries where that is repaid. "
                + "Each time is the least of several, and the table at the end gives the range of each speed-up."
        );
        double setUp = Full.AssembleSeconds + Full.FactorSeconds;
        IEnumerable<Value[]> reduced =
            from method in result.Methods
            let run = method.Runs.First(run => run.Modes == method.ShownModes)
            let name = $"{run.Method}, {run.Modes} modes"
            let offline = setUp + Full.StepSeconds + run.OfflineSeconds
            select (Value[])[name, offline, run.OnlineSeconds, run.OnlineFieldSeconds, run.BreakEvenQueries];
        page.Table(
            ["model", "set-up s", "one price s", "whole field s", "break-even queries"],
            reduced.Prepend(["full order", setUp, Full.StepSeconds, Full.StepSeconds, default])
        );
        (double first, double last) = (result.Runs.Min(run => run.Modes) - 0.5, result.Runs.Max(run => run.Modes) + 0.5);
        Chart profile = AgainstModes("Offline cost beside the full model", "seconds", run => run.OfflineSeconds);
        (string, double)[] phases = [("assembly", Full.AssembleSeconds), ("LU", Full.FactorSeconds), ("steps", Full.StepSeconds)];
        foreach ((int i, (string name, double seconds)) in phases.Index())
        {
            profile.Series(name, 4 + i, Stroke.Dashes, [(first, seconds), (last, seconds)]);
        }

        static double OfField(ReducedResult run) => run.Speedup * run.OnlineSeconds / run.OnlineFieldSeconds;
        Chart ofPrice = AgainstModes("Speed-up of one price", "steps ÷ online time", run => run.Speedup);
        Chart ofField = AgainstModes("Speed-up of the whole field", "steps ÷ online time", OfField);
        page.Figures(
            ("speedup", ofPrice, StudyTables.SpeedupCaveat),
            ("speedup_field", ofField, "The field at maturity costs one product with the modes."),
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
                method.SingularValues.Take(60).Select((value, k) => (k + 1.0, value / method.SingularValues[0]))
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
