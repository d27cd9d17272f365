namespace HestonNative.Pde;

/// <summary>The hardest feature of a solution, which decides the constants that it is solved with.</summary>
internal enum Family
{
    /// <summary>Early exercise.</summary>
    Obstacle,

    /// <summary>A level at which paths stop.</summary>
    Wall,

    /// <summary>A level at which paths stop on dates only.</summary>
    Gate,

    /// <summary>The kink of a call or a put.</summary>
    Kink,

    /// <summary>The jump of a digital.</summary>
    Jump,

    /// <summary>A kink or a jump that a correlation near ±1 keeps sharp.</summary>
    Front,
}
