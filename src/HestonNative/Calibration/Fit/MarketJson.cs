using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Models;

namespace HestonNative.Calibration;

/// <summary>The market of a model file. Its date is kept as text, since the readers of tables know how to read one.</summary>
internal static class MarketJson
{
    public static JsonObject Document(Market market, string? date) =>
        new()
        {
            ["spot"] = market.Spot,
            ["valuation_date"] = date,
            ["curve"] = new JsonArray([.. market.Pillars.Select(time => Pillar(market, time))]),
            ["cash_dividends"] = new JsonArray([
                .. market.CashDividends.Select(paid => new JsonObject { ["time"] = paid.Time, ["amount"] = paid.Amount }),
            ]),
        };

    /// <summary>Null if there is none. Older files could hold anything under this key, so what is no object with a spot and a curve is none.</summary>
    public static (Market Market, string? Date)? Read(JsonElement root)
    {
        if (
            root.Find("market") is not { ValueKind: JsonValueKind.Object } stored
            || stored.Find("spot") is null
            || stored.Find("curve") is null
        )
        {
            return null;
        }

        RateCurve Curve(string name) =>
            RateCurve.FromZeroRates(stored.Objects("curve").Select(pillar => (pillar.Number("maturity"), pillar.Number(name))));
        var market = new Market(stored.Number("spot"))
        {
            CashDividends =
            [
                .. stored.Objects("cash_dividends").Select(paid => new CashDividend(paid.Number("time"), paid.Number("amount"))),
            ],
        };
        market = Parameter.OfMarket.Aggregate(market, (known, curve) => curve.Set(known, Curve(curve.Name)));
        return (market, stored.Find("valuation_date")?.ToString() is [_, ..] date ? date : null);
    }

    private static JsonObject Pillar(Market market, double time)
    {
        var pillar = new JsonObject { ["maturity"] = time };
        foreach (MarketParameter curve in Parameter.OfMarket)
        {
            pillar[curve.Name] = curve.Get(market).ZeroRate(time);
        }

        return pillar;
    }
}
