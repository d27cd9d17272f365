using System.Text.Json;
using HestonNative.Calibration;

namespace HestonNative;

/// <summary>A model with what its fit knew: the market of that day, and the quotes, back to which risk can be traced.</summary>
public sealed class FittedModel
{
    private FittedModel(HestonModel model, Market? market, FitInputs? inputs) =>
        (Model, Market, Inputs) = (model, market, market is null ? null : inputs);

    /// <summary>The model.</summary>
    public HestonModel Model { get; }

    /// <summary>The spot, rates and dividends of the fit; null if its file has none.</summary>
    public Market? Market { get; }

    /// <summary>Null if the file has none.</summary>
    internal FitInputs? Inputs { get; }

    /// <summary>Why the file's quotes could not be read, if it has some that could not.</summary>
    internal InvalidInputException? FaultOfInputs { get; private init; }

    /// <summary>The valuation date as the file writes it, if it does.</summary>
    internal string? Date { get; private init; }

    /// <summary>Takes a fit that was just made.</summary>
    public static FittedModel Of(CalibrationResult result) => Of(result, date: null);

    internal static FittedModel Of(CalibrationResult result, string? date)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new(result.Model, result.Market, result.Inputs) { Date = date };
    }

    /// <summary>Reads the text of a model file. One that calibrate did not write may have no market or no quotes.</summary>
    /// <exception cref="InvalidInputException">The text is not such a file, or is of a newer version.</exception>
    public static FittedModel FromJson(string json)
    {
        FittedModel fit = Read(json);
        return fit.FaultOfInputs is null ? fit : throw fit.FaultOfInputs;
    }

    /// <summary>The same for a price, which can do without quotes that are damaged or of a newer version.</summary>
    internal static FittedModel Read(string json) => ModelFile.Parse(json, Read);

    private static FittedModel Read(JsonElement root)
    {
        HestonModel model = ModelFile.ModelOf(root);
        (Market Market, string? Date)? fitted = MarketJson.Read(root);
        try
        {
            return new(model, fitted?.Market, FitInputsJson.Read(root, model)) { Date = fitted?.Date };
        }
        catch (InvalidInputException fault)
        {
            return new(model, fitted?.Market, null) { Date = fitted?.Date, FaultOfInputs = fault };
        }
    }
}
