using HestonNative.Models;

namespace HestonNative.Pricing;

/// <summary>A price's gradient by moving each number of the model in turn, on one frozen discretisation.</summary>
internal static class BumpedGradient
{
    // In a parameter's coordinate, or in log L.
    private const double Bump = 1e-5;

    /// <summary>Null if the trade cannot be priced.</summary>
    public static ModelGradient? Of(HestonPricer pricer, PricingRequest trade, CancellationToken cancellation)
    {
        HestonModel model = trade.Model;
        IReadOnlyList<Slot> slots = ParameterLayout.Of(model).Slots;
        double[] steps = [.. slots.Select(slot => StepOf(slot, model))];
        IReadOnlyList<LeveragePoint> points = model.Leverage?.Points ?? [];

        // The later points cannot move it, and rows of one model share a solve.
        double last = points
            .Select(point => point.Maturity)
            .FirstOrDefault(time => time >= trade.Contract.Maturity, double.MaxValue);
        IEnumerable<HestonModel> models = slots
            .Zip(steps, (slot, step) => slot.Parameter.Set(model, slot.Piece, slot.In(model) + step))
            .Concat(points.Select((point, k) => point.Maturity > last ? model : WithRaisedPoint(model, k)))
            .Append(model with { Leverage = model.Leverage?.Scaled(Math.Exp(Bump)) })
            .Prepend(model);
        PriceResult[] prices = pricer.Reprice(
            [
                new(trade, Repricing.None),
                .. models.Select(moved => new RepricedRow(trade with { Model = moved }, Repricing.Rough)),
            ],
            withDerivatives: false,
            cancellation
        );
        if (Array.Exists(prices, price => price.Status == PriceStatus.Error))
        {
            return null;
        }

        double[] changes = Array.ConvertAll(prices[2..], moved => moved.Price - prices[1].Price);
        return new(
            [.. changes.Zip(steps, (change, step) => change / step)],
            [.. changes[slots.Count..^1].Select(change => change / Bump)]
        )
        {
            ByLeverageScale = changes[^1] / Bump,
        };
    }

    /// <summary>It leads away from the top of the parameter's range.</summary>
    private static double StepOf(Slot slot, HestonModel model)
    {
        double value = slot.In(model),
            step = Bump * slot.Parameter.ByCoordinate(Math.Max(value, slot.Parameter.FitRange.Least));
        return value + step > slot.Parameter.Range.Most ? -step : step;
    }

    private static HestonModel WithRaisedPoint(HestonModel model, int raised) =>
        model with
        {
            Leverage = new(
                model.Leverage!.Points.Select(
                    (point, k) => k == raised ? new(point.Maturity, point.Spot, point.Value * Math.Exp(Bump)) : point
                )
            ),
        };
}
