using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>At each reset but the first it pays the return since the one before, held between a floor and a cap.</summary>
internal sealed class Cliquet : SumOverResets
{
    public static Cliquet Instance { get; } = new();

    public override string Name(OptionContract contract) => "a cliquet";

    public override PathPayoff AlongPath(OptionContract contract, Market market) =>
        base.AlongPath(contract, market) with
        {
            GrowsWithSpot = contract.Resets!.LocalCap is null,
        };

    protected override double TimeOfPayment(OptionContract contract, int reset) => contract.Resets!.Times[reset];

    protected override Jet Payment(OptionContract contract, double x)
    {
        double growth = Math.Exp(x);
        double paid = Math.Clamp(growth - 1, contract.Resets!.LocalFloor ?? -1, contract.Resets.LocalCap ?? double.MaxValue);
        double slope = paid == growth - 1 ? growth : 0;
        return new(paid, slope, slope, 0, 0, 0);
    }

    /// <summary>It is the cap less a put there, or without a cap the return itself, plus a put at the floor.</summary>
    protected override Jet MeanPayment(OptionContract contract, double x, FutureReturn future)
    {
        Jet Put(double? atReturn) =>
            1 + atReturn is > 0 and double strike ? strike * future.Mean(UnitPayoff.Put, x - Math.Log(strike)) : default;

        Jet capped = contract.Resets!.LocalCap is { } cap
            ? new Jet(cap, 0, 0, 0, 0, 0) + -1 * Put(cap)
            : future.Mean(UnitPayoff.Of(new(-1, 1)), x);
        return capped + Put(contract.Resets.LocalFloor);
    }

    protected override void AddFuture(Decomposition sum, ValueList<double> times, double? fixedX)
    {
        Resets resets = sum.Contract.Resets!;
        var limits = (Math.Log(1 + (resets.LocalFloor ?? -1)), Math.Log(1 + (resets.LocalCap ?? double.PositiveInfinity)));
        sum.Add(new ReturnPayments(times, new(-1, 1), limits) { Fixed = fixedX }, sum.RoundSpot, 1);
    }

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Resets is { LocalFloor: { } floor, LocalCap: { } cap } && floor > cap
            ? new(ErrorCode.Conflict, "local_floor", $"local_floor is {floor}, above local_cap, {cap}")
            : base.Check(contract);
}
