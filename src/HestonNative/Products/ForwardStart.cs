using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>A call or a put whose strike is set at a time t. It pays S(t) times an option on S(T) / S(t).</summary>
internal sealed class ForwardStart : OptionOnReturns
{
    public static ForwardStart Instance { get; } = new();

    public override string Name(OptionContract contract) => "a forward start";

    public override double Unit(OptionContract contract, Market market) => contract.Strike * market.Spot;

    public override void Decompose(Decomposition sum)
    {
        (OptionContract contract, Market market) = (sum.Contract, sum.Market);
        double time = Math.Min(contract.StrikeTime!.Value, contract.Maturity);
        if (!sum.ScalesWithSpot && contract.Maturity > Require.SameTime)
        {
            AddReturn(sum, IsSetToday(contract) ? 0 : time);
            return;
        }

        var afterwards = new ReturnWeight(Math.Max(contract.Maturity, time + Instant), 0, 1);
        AddLegs(
            sum,
            IsSetToday(contract) ? [afterwards] : [new(time, 1, 0), afterwards],
            Math.Log(market.Forward(contract.Maturity) / market.Forward(time) / contract.Strike),
            contract.Strike * market.Forward(time),
            (time, contract.Maturity)
        );
    }

    /// <summary>A strike that is set today still moves with today's spot, but it stays as time passes.</summary>
    public override Jet LegInSpot(OptionContract contract, Market market, Jet unit)
    {
        double time = contract.StrikeTime!.Value;
        return ChainRule.ThroughForwards(
            ChainRule.InSpot(unit, 1, 0),
            market,
            contract.Maturity,
            byCarry: time * unit.Value + (contract.Maturity - time) * unit.Dx,
            byFirstReturn: IsSetToday(contract) ? unit.Dx : unit.Value
        );
    }

    public override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        double discount = market.Discount(contract.Maturity);
        return new(
            [contract.StrikeTime!.Value, contract.Maturity],
            path => discount * path[0] * Vanilla.Instance.Payoff(contract, path[1] / path[0])
        )
        {
            GrowsWithSpot = true,
        };
    }

    public override AgedContract After(OptionContract contract, SpotPath path)
    {
        double time = contract.StrikeTime!.Value;
        return new(
            path.HasPassed(time)
                ? contract with
                {
                    Strike = contract.Strike * path.At(time),
                    StrikeTime = null,
                }
                : contract with
                {
                    StrikeTime = path.Left(time),
                }
        );
    }

    public override OptionContract Before(OptionContract contract, History history, double years) =>
        contract with
        {
            StrikeTime = contract.StrikeTime + years,
        };

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.StrikeTime;

    protected override InvalidInputException? Check(OptionContract contract) =>
        Require.After("strike_time", contract.StrikeTime!.Value, contract.Maturity);

    /// <summary>
    /// With R = S(T) / S(t), a put pays S(t) (k − R)⁺, and a call (1 − k / R)⁺ shares. A strike that is set at the maturity leaves a
    /// known number of shares.
    /// </summary>
    private static void AddReturn(Decomposition sum, double time)
    {
        (OptionContract contract, double level) = (sum.Contract, sum.RoundSpot);
        (double k, ValueList<double> times) = (contract.Strike, new([time, contract.Maturity]));
        if (contract.Maturity - time <= Require.SameTime)
        {
            sum.Add(sum.Problem(UnitPayoff.Of(new(1, 0)), level, inShares: true), level, Vanilla.Instance.Payoff(contract, 1), 1);
        }
        else if (contract.Type == OptionType.Call)
        {
            sum.Add(new ReturnPayments(times, new(1, -k), (double.NegativeInfinity, -Math.Log(k))), level, 1, inShares: true);
        }
        else
        {
            sum.Add(
                new ReturnPayments(times, new(k, -1), (double.NegativeInfinity, Math.Log(k))) { IsOnSpot = true },
                level,
                level
            );
        }
    }

    private static bool IsSetToday(OptionContract contract) => contract.StrikeTime <= Require.SameTime;
}
