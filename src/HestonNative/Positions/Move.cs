using HestonNative.Models;
using HestonNative.Products;

namespace HestonNative.Positions;

/// <summary>A scenario that is ready to be applied to positions.</summary>
/// <param name="Scenario">The scenario.</param>
/// <param name="Refitted">The fit's model once its quotes have moved, which throws if there is none.</param>
internal sealed record Move(Scenario Scenario, Lazy<HestonModel>? Refitted)
{
    public bool MovesSpotAlone { get; } = Scenario == new Scenario(Scenario.Name) { SpotChange = Scenario.SpotChange };

    /// <summary>A barrier that today's spot has touched stays touched, wherever the spot goes.</summary>
    public static PricingRequest Start(PricingRequest request) =>
        request is { Contract.Barrier: { Touched: false } barrier, Market: not null } && request.HasTouched
            ? request with
            {
                Contract = request.Contract with { Barrier = new(Require.LargestAmount, null, barrier.Knock, barrier.Rebate) },
            }
            : request;

    /// <exception cref="InvalidInputException">The moved market or model is impossible, or the request has no quotes to move.</exception>
    public MovedTrade Apply(in PricingRequest request, bool hasFit)
    {
        HestonModel model = Moved(Refitted is null ? request.Model : RefittedModel(hasFit));
        Market market = WithMovedRates(request.Market);
        double spot = market.Spot * (1 + Scenario.SpotChange);
        double years = Scenario.Days / 365;
        if (years <= Require.SameTime)
        {
            return new(new(request.Contract, market with { Spot = spot }, model));
        }

        AgedTrade aged = Ageing.After(request.Contract, new SpotPath(market, spot, years));
        return new(new(aged.Terms.Contract, aged.Market, model))
        {
            Cash = aged.Terms.Cash,
            ExerciseOnTheWay = aged.Terms.ExerciseValue,
            ExerciseToday = request.Contract.Exercise.Style == ExerciseStyle.Bermudan ? request.ExerciseValue : 0,
        };
    }

    private HestonModel RefittedModel(bool hasFit) =>
        hasFit
            ? Refitted!.Value
            : throw new InvalidInputException(
                ErrorCode.Conflict,
                "vol_change",
                "vol_change moves the fit's quotes, but a row has a model of its own"
            );

    private Market WithMovedRates(Market market) =>
        Parameter.OfMarket.Aggregate(market, (moved, curve) => curve.Shift(moved, Scenario.ChangeOf(curve)));

    private HestonModel Moved(HestonModel model) =>
        Parameter
            .OfModel.Where(parameter => Scenario.ChangeOf(parameter) != 0)
            .Aggregate(model, (moved, parameter) => parameter.Change(moved, value => value + Scenario.ChangeOf(parameter)));
}
