using HestonNative.Calibration;
using HestonNative.Models;
using HestonNative.Products;

namespace HestonNative.Positions;

/// <summary>A scenario that is ready to be applied to positions.</summary>
/// <param name="Scenario">The scenario.</param>
/// <param name="Smile">What stays fixed as the spot moves.</param>
/// <param name="Refitted">The fit once its quotes have moved, which throws if there is none.</param>
internal sealed record Move(Scenario Scenario, SmileDynamics Smile = SmileDynamics.Model, Lazy<MovedFit>? Refitted = null)
{
    // A model has not followed its quotes if it misses by over this share of their move, and by over this volatility.
    private const double MostMissShare = 0.1,
        LeastMiss = 5e-4;

    // The last leverage that was scaled with the spot, and what came of it. Most rows share one.
    private Tuple<Leverage, Leverage>? _scaled;

    /// <summary>Whether the scenario moves nothing but the spot. The model may still follow that.</summary>
    public bool MovesSpotAlone { get; } =
        Scenario
        == new Scenario(Scenario.Name)
        {
            SpotChange = Scenario.SpotChange,
            VolChanges = Scenario.MovesSurface ? [] : Scenario.VolChanges,
        };

    /// <summary>The scenario's result before any position is counted, which says how well its model has followed the quotes.</summary>
    public ScenarioResult Empty()
    {
        MovedFit? refit = Refitted is { IsValueCreated: true } ? Refitted.Value : null;
        return new(Scenario, null, 0, 0, null)
        {
            QuoteMiss = refit?.Miss,
            RepricesQuotes = !(refit?.Miss > Math.Max(MostMissShare * refit?.Size ?? 0, LeastMiss)),
        };
    }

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
        HestonModel model = Moved(Scaled(Refitted is null ? request.Model : RefittedModel(hasFit)));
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
            ? Refitted!.Value.Model
            : throw new InvalidInputException(
                ErrorCode.Conflict,
                "vol_change",
                $"{(Scenario.MovesVolatility ? "vol_change moves" : "a sticky strike holds")} the fit's quotes, but a row has a model of its own"
            );

    private HestonModel Scaled(HestonModel model)
    {
        if (Smile != SmileDynamics.StickyMoneyness || model.Leverage is not { } leverage)
        {
            return model;
        }

        Tuple<Leverage, Leverage> scaled =
            _scaled is { } last && last.Item1 == leverage
                ? last
                : _scaled = new(leverage, leverage.Scaled(1 + Scenario.SpotChange));
        return model with { Leverage = scaled.Item2 };
    }

    private Market WithMovedRates(Market market) =>
        Parameter.OfMarket.Aggregate(market, (moved, curve) => curve.Shift(moved, Scenario.ChangeOf(curve)));

    private HestonModel Moved(HestonModel model) =>
        Parameter
            .OfModel.Where(parameter => Scenario.ChangeOf(parameter) != 0)
            .Aggregate(model, (moved, parameter) => parameter.Change(moved, value => value + Scenario.ChangeOf(parameter)));
}
