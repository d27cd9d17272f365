using System.Text.Json.Nodes;
using static HestonNative.Calibration.JsonFields;
using static System.FormattableString;

namespace HestonNative.Data;

/// <summary>The results of studies and profiles as the command line's JSON. Every row ends with the settings that made it.</summary>
public static class StudyJson
{
    /// <summary>
    /// An object with the full-order model as "fom", its "payoffs", and the reduced ones as "roms" and "unseen".
    /// </summary>
    public static JsonObject Of(StudyResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        JsonObject Row(IEnumerable<(string, JsonNode?)> figures) =>
            ObjectOf([.. figures, .. SettingsOf(result.Case, result.SparseBackend, result.DenseBackend)]);
        return new()
        {
            ["case"] = Words.Of(result.Case.Kind),
            ["backend"] = new JsonObject { ["sparse"] = result.SparseBackend, ["dense"] = result.DenseBackend },
            ["fom"] = Row(Figures(result.Full, result.Case)),
            ["payoffs"] = new JsonArray([.. result.Full.Payoffs.Select(payoff => ObjectOf(Figures(payoff)))]),
            ["roms"] = new JsonArray([.. result.Runs.Select(run => Row(Figures(run)))]),
            ["unseen"] = new JsonArray([.. result.Unseen.Select(run => Row(Figures(run)))]),
            ["ranks"] = ObjectOf(result.Methods.Select(method => (method.Method, (JsonNode?)method.Rank))),
            ["warnings"] = ListOf(result.Warnings),
        };
    }

    /// <summary>The full-order model's figures, and then those of each reduced model under names such as dmd_tu_break_even_queries.</summary>
    public static JsonObject Of(ProfileRow row)
    {
        ArgumentNullException.ThrowIfNull(row);
        return ObjectOf([
            .. Figures(row.Full, row.Case),
            ("observed_order", row.ObservedOrder),
            .. from run in row.Reduced
            from figure in Figures(run)
            where
                figure.Name is "modes" or "relative_price_error" or "offline_seconds" or "online_seconds" or "break_even_queries"
            select ($"{run.Method.Replace('-', '_')}_{figure.Name}", figure.Value),
            .. SettingsOf(row.Case, row.SparseBackend, row.DenseBackend),
        ]);
    }

    /// <summary>Each is named and written as its flag is.</summary>
    internal static (string Name, JsonNode? Value)[] SettingsOf(StudyCase study, string backend, string lapack)
    {
        static string Range(ParameterRange range) => Invariant($"{range.Low}:{range.High}");
        IEnumerable<string>? points = study.Payoff?.Select(point => Invariant($"{point.Spot}:{point.Value}"));
        bool varies = study.Vary.Count > 0;
        return
        [
            ("case", Words.Of(study.Kind)),
            ("nv", study.CellsV),
            ("nx", study.CellsX),
            ("degree", study.Degree),
            ("step", study.Step),
            ("scheme", Words.Of(study.Scheme)),
            ("backend", backend),
            ("lapack", lapack),
            ("threads", study.Threads),
            ("sides", Words.Of(study.Sides)),
            ("v_range", Range(study.VarianceRange)),
            ("x_range", Range(study.LogSpotRange)),
            ("weight_power", study.WeightPower),
            ("v0", study.Model.V0),
            ("kappa", study.Model.Kappa),
            ("theta", study.Model.Theta),
            ("sigma", study.Model.Sigma),
            ("rho", study.Model.Rho),
            ("rate", study.Rate),
            ("dividend", study.Dividend),
            ("maturity", study.Maturity),
            ("spot", study.Spot),
            ("strike", study.Strike),
            ("payoff", points is null ? null : string.Join(' ', points)),
            ("amplitudes", Words.Of(study.Amplitudes)),
            ("stable", study.Stable),
            ("train_until", study.TrainUntil),
            ("vary", varies ? string.Join(',', study.Vary.Select(one => $"{one.Key}={Range(one.Value)}")) : null),
            ("samples", varies ? study.Samples : null),
            ("sampling", varies ? Words.Of(study.Sampling) : null),
        ];
    }

    private static (string Name, JsonNode? Value)[] Figures(FullOrderResult full, StudyCase study) =>
        [
            ("dofs", full.Unknowns),
            ("price", full.Price),
            ("fourier_price", full.FourierPrice),
            ("assemble_seconds", full.AssembleSeconds),
            ("factor_seconds", full.FactorSeconds),
            ("step_seconds", full.StepSeconds),
            ("relative_price_error", full.RelativeError),
            ("steps", study.Steps),
            ("unknowns_per_second", (double)full.Unknowns * study.Steps * full.Payoffs.Count / full.StepSeconds),
            ("factor_megabytes", full.FactorBytes / 1e6),
            ("memory_megabytes", full.Bytes / 1e6),
            ("payoff_count", full.Payoffs.Count),
            ("factor_spread", full.FactorSpread),
            ("step_spread", full.StepSpread),
        ];

    private static (string Name, JsonNode? Value)[] Figures(StrikePrice payoff) =>
        [
            ("strike", payoff.Strike),
            ("price", payoff.Price),
            ("fourier_price", payoff.FourierPrice),
            ("relative_price_error", Math.Min(payoff.RelativeError, double.MaxValue)),
        ];

    private static (string Name, JsonNode? Value)[] Figures(ReducedResult run) =>
        [
            ("method", run.Method),
            ("modes", run.Modes),
            ("price", run.Price),
            ("relative_price_error", Math.Min(run.RelativePriceError, double.MaxValue)),
            ("relative_frobenius_error", Math.Min(run.RelativeFrobeniusError, double.MaxValue)),
            ("offline_seconds", run.OfflineSeconds),
            ("online_seconds", run.OnlineSeconds),
            ("speedup", run.Speedup),
            ("online_field_seconds", run.OnlineFieldSeconds),
            ("field_speedup", run.Speedup * run.OnlineSeconds / run.OnlineFieldSeconds),
            ("break_even_queries", run.BreakEvenQueries),
            ("growing_modes", run.GrowingModes),
            ("growth", run.Growth),
            ("speedup_low", run.SpeedupRange.Low),
            ("speedup_high", run.SpeedupRange.High),
            ("error_estimate", run.ErrorEstimate),
            ("estimate_seconds", run.EstimateSeconds),
        ];
}
