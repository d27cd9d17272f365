namespace HestonNative.Problems;

/// <summary>Which derivatives are wanted beside a value. Each level holds the one before.</summary>
internal enum Detail
{
    Value,

    /// <summary>Those in x, x twice, v and τ.</summary>
    Slopes,

    /// <summary>Those of a <see cref="RiskJet"/>.</summary>
    All,
}

/// <summary>
/// A value u at one point with its derivatives in log-moneyness x, variance v and time to maturity τ, and an estimate of the
/// value's absolute error.
/// </summary>
internal readonly record struct Jet(double Value, double Dx, double Dxx, double Dv, double Dtau, double Error)
{
    /// <summary>A delta this near the payoff's, at a price that is the payoff within its error, means that the option is exercised.</summary>
    public const double LeastDeltaLag = 2e-4;

    /// <summary>The further derivatives, if they are wanted and not all zero.</summary>
    public RiskJet? Further { get; init; }

    /// <summary>Whether the derivatives were still changing when the refinement ended.</summary>
    public bool IsUnsettled { get; init; }

    /// <summary>Whether an obstacle is known to raise the value by more than its error. Arithmetic does not keep this.</summary>
    public bool IsClearOfFreeValue { get; init; }

    /// <summary>The same with its derivatives in w = v / factor, and not in v.</summary>
    public Jet InVarianceOver(double factor) =>
        this with
        {
            Dv = factor * Dv,
            Further = Further?.WithSecond(factor * Further.Dxv, factor * factor * Further.Dvv),
        };

    public static Jet operator +(Jet a, Jet b) =>
        new(a.Value + b.Value, a.Dx + b.Dx, a.Dxx + b.Dxx, a.Dv + b.Dv, a.Dtau + b.Dtau, a.Error + b.Error)
        {
            Further = a.Further is null || b.Further is null ? a.Further ?? b.Further : a.Further + b.Further,
            IsUnsettled = a.IsUnsettled || b.IsUnsettled,
        };

    public static Jet operator *(double factor, Jet a) =>
        new(factor * a.Value, factor * a.Dx, factor * a.Dxx, factor * a.Dv, factor * a.Dtau, Math.Abs(factor) * a.Error)
        {
            Further = a.Further is null ? null : factor * a.Further,
            IsUnsettled = a.IsUnsettled,
        };
}
