using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;
using HestonNative.Data;
using static HestonNative.Calibration.JsonFields;

namespace HestonNative.Abi;

/// <summary>The calls that fit, train and store models.</summary>
internal static class ModelCalls
{
    private static readonly Option<bool> Labels = new("labels", Syntax.Switch, "add each quote's symbol and expiry");

    private static readonly Option<string> Destination = new(Options.Rom.Name, Syntax.Path("FILE"), "where to write the model");

    public static Reply Calibrate(Call call)
    {
        OptionValues values = call.Read(CalibrateJob.Command.With(Options.Frame, Labels));
        ChainFit fit = CalibrateJob.From(values, call.Trained(values), call.Cancellation).Run(null, call.Cancellation);
        JsonObject facts = fit.ToJson(values.Dialect);
        if (values.Get(Labels))
        {
            facts["symbols"] = ListOf(fit.Result.Residuals.Select(residual => residual.Quote.Symbol ?? ""));
            facts["expiries"] = ListOf(fit.Result.Residuals.Select(residual => residual.Quote.Expiry ?? ""));
        }

        return Reply.Table(
            fit.Result.Residuals,
            residual => (int)residual.Quote.Contract.Type,
            residual => residual.Quote.Contract.Strike,
            residual => residual.Quote.Contract.Maturity,
            residual => residual.Quote.Price,
            residual => residual.ModelPrice,
            residual => residual.Quote.ImpliedVolatility,
            residual => residual.ModelVolatility,
            residual => residual.Quote.Spread,
            residual => residual.Quote.Weight,
            residual => residual.MarketAmericanVolatility ?? double.NaN,
            residual => residual.ModelAmericanVolatility ?? double.NaN
        ) with
        {
            Text = facts,
        };
    }

    public static Reply Train(Call call) =>
        Described(TrainedModel.Train(TrainJob.From(call.Read(TrainJob.Command)), null, call.Cancellation));

    public static Reply Load(Call call)
    {
        if (call.Array("parametric_file") is { } parametric)
        {
            return StudyCalls.Open(parametric.Bytes);
        }

        OptionValues values = call.Read(new(null, [Options.Model, Options.Rom], Options.Libraries));
        return values.Get(Options.Model) is { } file
            ? new(Text: file.Parse(_ => ModelFile.Parse(file.Text(), Rewritten)))
            : Described(values.ReadTrained() ?? throw Call.Missing(Options.Rom.Name));
    }

    public static Reply Save(Call call)
    {
        TrainedModel model = call.Subject<TrainedModel>() ?? throw Call.Missing("subject");
        using Stream file = call.Read(new(null, [Destination])).Get(Destination) is { } path ? File.Create(path) : new MemoryStream();
        model.Save(file);
        return file is MemoryStream kept ? new(Text: Convert.ToBase64String(kept.ToArray())) : default;
    }

    /// <summary>A model file, checked and as this release writes it. What else it says is kept.</summary>
    private static JsonObject Rewritten(JsonElement root)
    {
        JsonObject document = ModelFile.Document(ModelFile.ModelOf(root));
        document["market"] = MarketJson.Read(root) is var (market, date) ? MarketJson.Document(market, date) : null;
        foreach (JsonProperty other in root.EnumerateObject().Where(other => other.Name is not ("pieces" or "leverage")))
        {
            document.TryAdd(other.Name, JsonNode.Parse(other.Value.GetRawText(), null, ModelFile.Leniency));
        }

        return document;
    }

    private static Reply Described(TrainedModel model) =>
        new(
            Text: new JsonObject
            {
                ["type"] = Words.Of(model.Type),
                ["exercise"] = Words.Of(model.Exercise),
                ["tolerance"] = model.Tolerance,
                ["measured_error"] = model.MeasuredError,
                ["answered_share"] = model.AnsweredShare,
                ["meets_tolerance"] = model.MeetsTolerance,
                ["speedup"] = model.Timing?.WithoutModel / model.Timing?.WithModel,
                ["ranges"] = ObjectOf(
                    model.Box.ByName().Select(one => (one.Name, (JsonNode?)ListOf([one.Range.Low, one.Range.High])))
                ),
            },
            Made: model
        );
}
