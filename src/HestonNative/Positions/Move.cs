using HestonNative.Models;

namespace HestonNative.Positions;

/// <summary>A scenario that is ready to be applied to positions.</summary>
/// <param name="Scenario">The scenario.</param>
/// <param name="Refitted">The fit's model once its quotes have moved, which throws if there is none.</param>
internal sealed record Move(Scenario Scenario, Lazy<HestonModel>? Refitted)
{
    /// <summary>A barrier that today's spot has touched stays touched, wherever the spot goes.</summary>
    public static PricingRequest Start(PricingRequest request) =>
        request is { HasTouched: true, Contract.Barrier: { Touched: false } barrier }
            ? request with
            {
                Contract = request.Contract with { Barrier = new(Require.LargestAmount, null, barrier.Knock, barrier.Rebate) },
            }
            : request;

    /// <exception cref="InvalidInputException">The moved market or model is impossible, or the request has no quotes to move.</exception>
    public PricingRequest Apply(in PricingRequest request, bool hasFit)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double years = Scenario.Days / 365;
        market = market.After(years) with { Spot = market.Spot * (1 + Scenario.SpotChange) };
        market = Parameter.OfMarket.Aggregate(market, (moved, curve) => curve.Shift(moved, Scenario.ChangeOf(curve)));
        model =
            Refitted is null ? model
            : hasFit ? Refitted.Value
            : throw new InvalidInputException(
                "vol_change",
                "vol_change moves the fit's quotes, but a row has a model of its own"
            );
        return new(contract.After(years), market, Apply(model));
    }

    private HestonModel Apply(HestonModel model) =>
        Parameter
            .OfModel.Where(parameter => Scenario.ChangeOf(parameter) != 0)
            .Aggregate(model, (moved, parameter) => parameter.Change(moved, value => value + Scenario.ChangeOf(parameter)));
}
