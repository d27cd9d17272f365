using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>A plain option that is one problem of strike 1, so that a barrier can be put on it.</summary>
internal abstract class SingleStrikeOption : PlainOption
{
    public static SingleStrikeOption Of(OptionType type) =>
        type switch
        {
            OptionType.Call or OptionType.Put => Vanilla.Instance,
            OptionType.DigitalCall or OptionType.DigitalPut or OptionType.AssetCall or OptionType.AssetPut => Digital.Instance,
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "This type has a product of its own."),
        };

    /// <summary>Whether the payoff grows with the spot without bound, so that it is bounded only in shares.</summary>
    public static bool IsUnbounded(OptionContract contract) => contract.Type is OptionType.Call or OptionType.AssetCall;

    /// <summary>The payoff at a strike of 1, in cash or in shares.</summary>
    public abstract UnitPayoff PayoffPerUnit(OptionContract contract, bool inShares);
}
