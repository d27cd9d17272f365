namespace HestonNative.Study;

/// <summary>Those settings of a <see cref="StudyCase"/> whose defaults depend on others. Each is null until it is set.</summary>
internal sealed record GivenSettings
{
    public HestonModel? Model { get; init; }

    public double? Rate { get; init; }

    public double? Dividend { get; init; }

    public double? Maturity { get; init; }

    public double? Spot { get; init; }

    public double? Strike { get; init; }

    public StudySides? Sides { get; init; }

    public ParameterRange? VarianceRange { get; init; }

    public ParameterRange? LogSpotRange { get; init; }

    public double? WeightPower { get; init; }

    public int? CellsV { get; init; }

    public int? CellsX { get; init; }

    public int? Degree { get; init; }

    public double? Step { get; init; }

    public TimeScheme? Scheme { get; init; }

    /// <summary>
    /// Whether any of the model, the market or the contract was set. The values do not count, so a loop over κ does not fall back
    /// to the paper's mesh when it meets the paper's κ.
    /// </summary>
    public bool HasOwnTerms => Model is not null || (Rate ?? Dividend ?? Maturity ?? Spot ?? Strike) is not null;

    /// <summary>Those, without the discretisation.</summary>
    internal GivenSettings TermsAlone =>
        new()
        {
            Model = Model,
            Rate = Rate,
            Dividend = Dividend,
            Maturity = Maturity,
            Spot = Spot,
            Strike = Strike,
        };
}
