namespace HestonNative.Pde;

/// <summary>
/// A value u at one point with its derivatives in log-moneyness x, variance v and time to maturity τ, and an estimate of the
/// value's absolute error.
/// </summary>
internal readonly record struct Jet(double Value, double Dx, double Dxx, double Dv, double Dtau, double Error)
{
    /// <summary>Whether an obstacle is known to raise the value by more than its error. Arithmetic does not keep this.</summary>
    public bool IsClearOfFreeValue { get; init; }

    public static Jet operator +(Jet a, Jet b) =>
        new(a.Value + b.Value, a.Dx + b.Dx, a.Dxx + b.Dxx, a.Dv + b.Dv, a.Dtau + b.Dtau, a.Error + b.Error);

    public static Jet operator *(double factor, Jet a) =>
        new(factor * a.Value, factor * a.Dx, factor * a.Dxx, factor * a.Dv, factor * a.Dtau, Math.Abs(factor) * a.Error);
}
