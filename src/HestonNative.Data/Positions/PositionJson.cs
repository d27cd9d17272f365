using System.Globalization;
using System.Text.Json.Nodes;
using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>A position's row in the JSON of a book's risk: the book's own cells, followed by the results.</summary>
internal sealed class PositionJson
{
    private static readonly string[] Results =

        [
            "row",
            "held",
            "price",
            "error_estimate",
            "status",
            "message",
            "value",
            "delta",
            "gamma",
            "time_decay",
            "vega_per_point",
            "vega_by_expiry",
            "explain",
        ],
        Labels = ["id", "tradeid", "trade", "name", "ref", "reference", "symbol"];

    private readonly Book _book;

    public PositionJson(Book book) => (_book, Keys) = (book, book.HeaderBeside(Results));

    /// <summary>The key of each of the book's columns.</summary>
    public string[] Keys { get; }

    /// <summary>That of the column by which people know a row, if there is one.</summary>
    public string? Label =>
        Labels.Select(label => Array.Find(Keys, key => HeaderName.Letters(key) == label)).FirstOrDefault(key => key is not null);

    /// <summary>Adds the figures that a position and a total have alike. What is not known is null.</summary>
    public static JsonObject With(JsonObject document, Exposure? exposure)
    {
        (document["value"], document["delta"], document["gamma"], document["time_decay"]) = (
            exposure?.Value + 0,
            exposure?.Delta + 0,
            exposure?.Gamma + 0,
            exposure?.TimeDecay + 0
        );
        document["vega_per_point"] = exposure is { VegaByExpiry.Count: > 0 } ? exposure.VegaByExpiry.Sum() : null;
        return document;
    }

    public static JsonObject? Of(Explanation? change) =>
        change is { } known
            ? new()
            {
                ["actual"] = known.Actual,
                ["time"] = known.Time,
                ["cash"] = known.Cash + 0,
                ["spot"] = known.Spot,
                ["rates"] = known.Rates,
                ["volatility"] = known.Volatility,
                ["unexplained"] = known.Unexplained,
            }
            : null;

    /// <summary>What a row says of its exposure, to the last digit.</summary>
    public static Exposure? ExposureOf(JsonObject row) =>
        row["value"] is null
            ? null
            : new((double)row["value"]!, (double)row["delta"]!, (double)row["gamma"]!, (double)row["time_decay"]!)
            {
                VegaByExpiry = [.. row["vega_by_expiry"]!.AsArray().Select(vega => (double)vega!)],
                Change = row["explain"] is { } change
                    ? new(
                        (double)change["time"]!,
                        (double)change["spot"]!,
                        (double)change["rates"]!,
                        (double)change["volatility"]!,
                        (double)change["unexplained"]!
                    )
                    {
                        Cash = (double?)change["cash"] ?? 0,
                    }
                    : null,
            };

    public JsonObject Row(int row, PositionRisk risk)
    {
        JsonNode? Cell(string text, int column) =>
            _book.IsNumeric(column)
            && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
                ? number
                : text;

        (PriceResult price, bool isPriced) = (_book.Annotate(row, risk.Price), risk.Exposure is not null);
        var document = new JsonObject(
            _book.Cells(row).Select((text, column) => KeyValuePair.Create(Keys[column], Cell(text, column)))
        )
        {
            ["row"] = _book.Line?.Invoke(row) ?? 1,
            ["held"] = _book.Quantities.TryGetValue(row, out double held) ? held : null,
            ["price"] = isPriced ? price.Price : null,
            ["error_estimate"] = isPriced ? price.ErrorEstimate : null,
            ["status"] = Words.Of(price.Status),
            ["message"] = price.Message ?? "",
        };
        With(document, risk.Exposure)["vega_by_expiry"] = JsonFields.ListOf(
            risk.Exposure?.VegaByExpiry.Select(vega => vega + 0) ?? []
        );
        document["explain"] = Of(risk.Exposure?.Change);
        return document;
    }
}
