using System.Diagnostics.CodeAnalysis;

namespace HestonNative.Numerics;

/// <summary>How this code was compiled.</summary>
internal static class Compilation
{
    private const string Switch = "HestonNative.AheadOfTime";

    /// <summary>
    /// Whether it is part of the C library. The native LU is then linked in, so it cannot be missed. CSparse is left out, since its
    /// licence asks that users can replace it.
    /// </summary>
    [FeatureSwitchDefinition(Switch)]
    public static bool IsAheadOfTime => AppContext.TryGetSwitch(Switch, out bool isSet) && isSet;
}
