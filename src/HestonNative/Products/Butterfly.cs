using HestonNative.Pricing;

namespace HestonNative.Products;

/// <summary>max(wing − |S − K|, 0), which is two puts sold between two that are bought.</summary>
internal sealed class Butterfly : PlainOption
{
    public static Butterfly Instance { get; } = new();

    public override string Name(OptionContract contract) => "a butterfly";

    public override double Payoff(OptionContract contract, double spot) =>
        Math.Max(contract.Wing - Math.Abs(spot - contract.Strike), 0);

    public override (double Least, double Most) Bounds(OptionContract contract, Market market) =>
        (0, market.Discount(contract.Maturity) * contract.Wing);

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.Wing;

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Wing == 0 || contract.Wing >= contract.Strike
            ? new("wing", $"wing is {contract.Wing}; a butterfly needs one above 0 and below its strike, {contract.Strike}")
            : null;

    protected override double Slope(OptionContract contract, double spot) => Math.Sign(contract.Strike - spot);

    protected override void AddLegs(Decomposition sum)
    {
        OptionContract contract = sum.Contract;
        Vanilla.AddPuts(sum, contract.Strike - contract.Wing, 1);
        Vanilla.AddPuts(sum, contract.Strike, -2);
        Vanilla.AddPuts(sum, contract.Strike + contract.Wing, 1);
    }
}
