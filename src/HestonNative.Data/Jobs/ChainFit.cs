using System.Text.Json.Nodes;
using HestonNative.Calibration;
using HestonNative.Models;
using static HestonNative.Calibration.JsonFields;
using static System.FormattableString;

namespace HestonNative.Data;

/// <summary>A fitted parameter.</summary>
/// <param name="Name">Such as kappa, or kappa_from_0.25 for a later piece.</param>
/// <param name="Value">Its value.</param>
/// <param name="StandardError">Null if it was fixed, or if the quotes do not determine it.</param>
/// <param name="IsFixed">Whether it was held.</param>
public sealed record FittedParameter(string Name, double Value, double? StandardError, bool IsFixed);

/// <summary>The fit of a chain, with all that a user should be told of it.</summary>
public sealed class ChainFit
{
    internal ChainFit(Chain chain, CalibrationOptions options, CalibrationResult result)
    {
        (Chain, Result) = (chain, result);
        var layout = ParameterLayout.Of(result.Model);
        FittedParameter Fitted(Slot slot) =>
            new(
                slot.Piece == 0 ? slot.Parameter.Name : Invariant($"{slot.Parameter}_from_{layout.StartOf(slot):G4}"),
                slot.In(result.Model),
                result.ErrorsBySlot.TryGetValue(slot, out double error) ? error : null,
                options.Fixed.ContainsKey(slot.Parameter.Key)
            );
        Parameters = [.. layout.Slots.Select(Fitted)];
        string[] ofMarket = FittedMarket.Disagreement(result.Market, chain.Quotes);
        Notes =
        [
            .. chain.FirstWarning,
            .. result.Warnings.Concat(ofMarket).Select(text => new Note(text, true)),
            .. chain.Notes.Except(chain.FirstWarning).OrderBy(note => !note.IsWarning),
        ];
    }

    /// <summary>The quotes.</summary>
    public Chain Chain { get; }

    /// <summary>The model and its residuals.</summary>
    public CalibrationResult Result { get; }

    /// <summary>The model with its market, its date and its quotes, as a portfolio takes it.</summary>
    public FittedModel Fitted => field ??= FittedModel.Of(Result, Chain.Today?.Text);

    /// <summary>The five parameters, four more for each later piece, and three for any jumps.</summary>
    public IReadOnlyList<FittedParameter> Parameters { get; }

    /// <summary>The reasons not to trust the fit, and then how the file was understood.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>The error, the quotes left out and Feller's ratio, in three sentences.</summary>
    public string Summary =>
        Invariant(
            $"RMSE {Result.RmseVolPoints:G4} vol points on {Result.Residuals.Count} quotes{ShareInside}. Left out: {SkipReasons.Describe(Chain.Skipped)}. "
        )
        + $"Feller's ratio 2κθ/σ² is {string.Join(", ", Result.Model.Pieces.Select(piece => Invariant($"{piece.Dynamics.FellerRatio:G3}")))}.";

    private string ShareInside =>
        Result.InsideSpread is { } share ? Invariant($", with {100 * share:0.0}% inside bid and ask") : "";

    /// <summary>The contents of model.json: what <see cref="ModelFile"/> reads, and the facts of the fit.</summary>
    public JsonObject ToJson() => ToJson(Phrase.Plain);

    internal JsonObject ToJson(Dialect dialect)
    {
        JsonObject document = ModelFile.Document(Result.Model);
        document["market"] = MarketJson.Document(Result.Market, Chain.Today?.Text);
        document["rmse_vol_points"] = Result.RmseVolPoints;
        document["inside_spread"] = Result.InsideSpread;
        document["quotes_used"] = Result.Residuals.Count;
        document["quotes_skipped"] = ObjectOf(Chain.Skipped.Select(reason => (reason.Key, (JsonNode?)reason.Value)));
        document["standard_errors"] = ObjectOf(Parameters.Select(one => (one.Name, (JsonNode?)one.StandardError)));
        document["fixed"] = ListOf(Result.Options.Fixed.Keys.Order().Select(key => Parameter.Of(key).Name));
        document["warnings"] = ListOf(Notes.Texts(areWarnings: true, dialect));
        document["notes"] = ListOf(Notes.Texts(areWarnings: false, dialect));
        document[FitInputsJson.Key] = FitInputsJson.Document(Result.Inputs);
        return document;
    }
}
