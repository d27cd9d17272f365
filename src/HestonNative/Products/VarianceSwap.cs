using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>At maturity it pays the squared log returns, over the years from the first reset to the last, less the strike.</summary>
internal sealed class VarianceSwap : SumOverResets
{
    // A smaller power loses digits to rounding, and a larger one meets the return's higher moments.
    private const double Power = 0.01;

    public static VarianceSwap Instance { get; } = new();

    public override string Name(OptionContract contract) => "a variance swap";

    protected override double TimeOfPayment(OptionContract contract, int reset) => contract.Maturity;

    protected override double CashAtMaturity(OptionContract contract) => -contract.Strike;

    protected override Jet Payment(OptionContract contract, double x) => 1 / Years(contract) * new Jet(x * x, 2 * x, 2, 0, 0, 0);

    /// <summary>E X² is the second derivative of E e^(pX) at p = 0, which two central differences give by Richardson's rule.</summary>
    protected override Jet MeanPayment(OptionContract contract, double x, FutureReturn future)
    {
        var lessOne = UnitPayoff.Of(new(-1, 1));
        Jet Difference(double power) => 1 / (power * power) * (future.Mean(lessOne, x, power) + future.Mean(lessOne, x, -power));

        Jet fine = Difference(Power);
        Jet correction = 1 / 3.0 * (fine + -1 * Difference(2 * Power));
        Jet mean = fine + correction;
        return 1 / Years(contract) * (mean with { Error = mean.Error + Math.Abs(correction.Value) });
    }

    protected override void AddFuture(Decomposition sum, ValueList<double> times, double? fixedX) =>
        sum.Add(new SquaredReturns(times, fixedX), sum.RoundSpot, 1 / Years(sum.Contract));

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Resets is { LocalFloor: not null } or { LocalCap: not null }
            ? new(ErrorCode.Conflict, "local_floor", "local_floor or local_cap is given, but only a cliquet has them")
            : base.Check(contract);

    private static double Years(OptionContract contract) => contract.Resets!.Times[^1] - contract.Resets.Times[0];
}
