namespace HestonNative;

/// <summary>What an option pays for a spot S and a strike K.</summary>
public enum OptionType
{
    /// <summary>max(S − K, 0).</summary>
    Call,

    /// <summary>max(K − S, 0).</summary>
    Put,

    /// <summary>1 if S is above K.</summary>
    DigitalCall,

    /// <summary>1 if S is below K.</summary>
    DigitalPut,

    /// <summary>max(wing − |S − K|, 0).</summary>
    Butterfly,

    /// <summary>1 if the barrier is touched. It has no strike.</summary>
    OneTouch,

    /// <summary>1 at maturity if the barrier is never touched. It has no strike.</summary>
    NoTouch,

    /// <summary>S if S is above K. For a currency, this is a digital that pays 1 of the foreign one.</summary>
    AssetCall,

    /// <summary>S if S is below K.</summary>
    AssetPut,

    /// <summary>
    /// A note with <see cref="OptionContract.Autocall"/> terms. If it is never called it pays 1, or min(S / K, 1) once its barrier has
    /// knocked in.
    /// </summary>
    Autocall,

    /// <summary>One share. It has no strike, and its maturity must be 0.</summary>
    Stock,

    /// <summary>S − K.</summary>
    Forward,

    /// <summary>At each of its <see cref="OptionContract.Resets"/> but the first, the return since the one before. It has no strike.</summary>
    Cliquet,

    /// <summary>The squared log returns between its <see cref="OptionContract.Resets"/>, per year, less K.</summary>
    VarianceSwap,
}
