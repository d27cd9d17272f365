namespace HestonNative.TimeStepping;

/// <summary>
/// The derivatives of an implicit step in some parameters p: if (I + γA) u = b, then (I + γA) w = ∂b/∂p − γ (∂A/∂p) u. The
/// tangents w lie one after another, each as long as u.
/// </summary>
internal interface ITangentStep
{
    /// <summary>Subtracts γ (∂A/∂p) u from each right-hand side.</summary>
    void AddForcing(ReadOnlySpan<double> solution, Span<double> tangents);

    /// <summary>Overwrites the right-hand sides with their solutions.</summary>
    void Solve(Span<double> tangents);
}
