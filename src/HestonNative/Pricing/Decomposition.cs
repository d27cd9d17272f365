using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>A row's price as a sum of legs and of cash and shares delivered at maturity. The contract's product writes the terms.</summary>
internal sealed class Decomposition
{
    private const double LeastVariance = 1e-26;

    /// <param name="request">The row.</param>
    /// <param name="leverageSize">The size that a leverage is divided by, if it must be that of another row.</param>
    public Decomposition(PricingRequest request, double? leverageSize = null)
    {
        Request = request;
        Model = request.Model.UpTo(Contract.Maturity);
        Market exDividend = request.Market.ExDividend(0);
        Market = Contract.Settlement?.Apply(exDividend, Contract.Maturity) ?? exDividend;
        LeverageSize = Model.Leverage is null ? 1 : leverageSize ?? UnitLeverage.SizeOf(Model, Market.Spot, Contract.Maturity);
        Contract.Product.Decompose(this);
    }

    /// <summary>The row as it was given.</summary>
    public PricingRequest Request { get; }

    public OptionContract Contract => Request.Contract;

    /// <summary>The market that the terms add up in: the one given, with the rates of any settlement lag, once the dividends that fall due this instant are paid.</summary>
    public Market Market { get; }

    /// <summary>The model up to the maturity.</summary>
    public HestonModel Model { get; }

    public double LeverageSize { get; }

    public List<Leg> Legs { get; } = new(1);

    public Delivery Delivery { get; set; }

    /// <summary>The plain European that an early-exercise price cannot be below, if there is one.</summary>
    public Decomposition? European { get; set; }

    /// <summary>Whether the contract's barrier has been hit, today's check included.</summary>
    public bool HasTouched => Request.HasTouched || Contract.Barrier?.IsTouchedToday(Market.Spot) == true;

    public bool PaysCash => Market.PaysCashBy(Contract.Maturity);

    /// <summary>Whether the returns have the same law at any spot, which Fourier needs.</summary>
    public bool ScalesWithSpot => Scales(Request with { Market = Market });

    /// <summary>The K of a contract that has none. It is near the spot, and the same for spots that are near each other.</summary>
    public double RoundSpot => Math.Pow(2, Math.Round(Math.Log2(Market.Spot)));

    public bool HasNoVariance => IsCertain(Model, 0, Contract.Maturity);

    /// <inheritdoc cref="ScalesWithSpot"/>
    public static bool Scales(in PricingRequest request) =>
        request.Model.Leverage is null && !request.Market.PaysCashBy(request.Contract.Maturity);

    /// <summary>Whether the return between two times is known today.</summary>
    public static bool IsCertain(HestonModel model, double from, double to) =>
        model.TotalVariance(to) - (from > 0 ? model.TotalVariance(from) : 0) < LeastVariance && model.JumpLaw.IsNone;

    /// <summary>Adds a European in the forward, which only a price that scales with the spot can have.</summary>
    /// <param name="payoff">A put or a digital put.</param>
    /// <param name="strike">Its strike.</param>
    /// <param name="weight">The money that a payoff of 1 stands for.</param>
    public void AddEuropean(UnitPayoff payoff, double strike, double weight)
    {
        var problem = new UnitProblem(Model with { V0 = 0 }, payoff) { IsPlain = true };
        Legs.Add(new(problem, Frame.Forward, Math.Log(Market.Forward(Contract.Maturity) / strike), weight));
    }

    /// <summary>Adds a quantity of a problem that <see cref="Problem"/> posed.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="strike">The strike that it was posed for.</param>
    /// <param name="quantity">How many are held.</param>
    /// <param name="unit">The money that a payoff of 1 in cash stands for.</param>
    public void Add(UnitProblem problem, double strike, double quantity, double unit)
    {
        double x = Math.Log(Market.Spot / strike);
        Legs.Add(
            problem.UnderShareMeasure
                ? new(problem, Frame.Share, -x, quantity * Market.Spot)
                : new(problem, Frame.Spot, x, quantity * unit)
        );
    }

    /// <summary>Adds a quantity of what remembers its path in the x of <see cref="Problem"/>.</summary>
    public void Add(PathState state, double strike, double quantity, bool inShares = false) =>
        Add(Problem(state.Payoff, strike, inShares) with { State = state }, strike, quantity, 1);

    /// <summary>A payoff in x = log(S/K), or in shares in x = log(K/S), with this market, this model and the contract's exercise.</summary>
    public UnitProblem Problem(UnitPayoff payoff, double strike, bool inShares = false) =>
        new(Model with { V0 = 0, Leverage = null }, payoff)
        {
            Leverage = Model.Leverage is null ? null : new(Model.Leverage, strike, LeverageSize),
            IsCertain = HasNoVariance,
            UnderShareMeasure = inShares,
            Rate = inShares ? Market.Dividend : Market.Rate,
            Dividend = inShares ? Market.Rate : Market.Dividend,
            Exercise = Contract.Exercise,
            CashDividends = PaysCash ? DividendsPerStrike(strike) : ValueList<(double, double)>.Empty,
        };

    private ValueList<(double Time, double Amount)> DividendsPerStrike(double strike) =>
        new(
            Market
                .CashDividends.Where(dividend => dividend.IsDueBy(Contract.Maturity) && dividend.Amount > 0)
                .Select(dividend => (dividend.Time, dividend.Amount / strike))
        );
}
