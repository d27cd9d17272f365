using HestonNative.Pricing;

namespace HestonNative.Products;

/// <summary>Any contract that has ended. What it paid has been paid, so it is worth nothing, whatever its terms were.</summary>
internal sealed class Expired : Product
{
    public static Expired Instance { get; } = new();

    public override string Name(OptionContract contract) => "an expired contract";

    public override bool DependsOnModel(OptionContract contract) => false;

    public override void Decompose(Decomposition sum) { }

    public override (double Least, double Most) Bounds(OptionContract contract, Market market) => (0, 0);

    protected override OptionalTerms AllowedTerms(OptionContract contract) => ~OptionalTerms.None;
}
