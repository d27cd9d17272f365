namespace HestonNative.TimeStepping;

/// <summary>One backward Euler step S = (I + γA)⁻¹ of u′ + A u = 0, in coordinates whose inner product is the plain one.</summary>
internal interface IImplicitStep
{
    /// <summary>γ, in years.</summary>
    double Shift { get; }

    /// <summary>Overwrites u with S u.</summary>
    void Apply(Span<double> vector);
}
