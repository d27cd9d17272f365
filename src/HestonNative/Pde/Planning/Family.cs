namespace HestonNative.Pde;

/// <summary>The hardest feature of a solution, which decides the constants that it is solved with.</summary>
internal enum Family
{
    /// <summary>Early exercise.</summary>
    Obstacle,

    /// <summary>A level at which paths stop.</summary>
    ContinuousBarrier,

    /// <summary>A level at which paths stop on dates only.</summary>
    DiscreteBarrier,

    /// <summary>The kink of a call or a put.</summary>
    Kink,

    /// <summary>The discontinuity of a digital.</summary>
    Discontinuity,

    /// <summary>A kink or a discontinuity that a correlation near ±1 keeps sharp.</summary>
    Front,
}
