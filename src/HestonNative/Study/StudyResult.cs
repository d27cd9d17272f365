using System.Numerics;

namespace HestonNative.Study;

/// <summary>The full-order model's result and cost.</summary>
internal sealed record FullOrderResult(
    int Unknowns,
    double Price,
    double FourierPrice,
    double AssembleSeconds,
    double FactorSeconds,
    double StepSeconds
)
{
    public double TotalSeconds => AssembleSeconds + FactorSeconds + StepSeconds;
}

/// <summary>One reduced model against the full one. Online times are for the price alone and for the whole field at maturity.</summary>
internal sealed record ReducedResult(
    string Method,
    int Modes,
    double Price,
    double RelativePriceError,
    double RelativeFrobeniusError,
    double OfflineSeconds,
    double OnlineSeconds,
    double OnlineFieldSeconds,
    int GrowingModes
)
{
    /// <summary>Against the time steps alone, since the full model reuses its LU too.</summary>
    public double Speedup(FullOrderResult full) => full.StepSeconds / OnlineSeconds;

    /// <summary>
    /// The fewest queries n for which one full solve, the offline work and n online prices take no longer than n runs of the steps
    /// on the reused LU. Null if there is no such n.
    /// </summary>
    public double? BreakEvenQueries(FullOrderResult full) =>
        OnlineSeconds < full.StepSeconds
            ? Math.Ceiling((full.StepSeconds + OfflineSeconds) / (full.StepSeconds - OnlineSeconds))
            : null;
}

/// <summary>One method's sweep, and its details at the mode count of the paper's figure, or the nearest that was run.</summary>
/// <param name="Method">"pod", "dmd-tu" or "dmd-chen".</param>
/// <param name="Rank">The numerical rank that the method sees.</param>
/// <param name="SingularValues">Descending.</param>
/// <param name="Runs">By ascending mode count.</param>
/// <param name="ShownModes">The mode count of the error field and the spectrum.</param>
/// <param name="ErrorField">Reduced less full at maturity, on an even grid indexed by v and then x.</param>
/// <param name="Spectrum">DMD's eigenvalues; empty for POD.</param>
internal sealed record MethodResult(
    string Method,
    int Rank,
    IReadOnlyList<double> SingularValues,
    IReadOnlyList<ReducedResult> Runs,
    int ShownModes,
    double[,] ErrorField,
    IReadOnlyList<Complex> Spectrum
);

internal sealed record StudyResult(
    StudyCase Case,
    string SparseBackend,
    string DenseBackend,
    FullOrderResult Full,
    IReadOnlyList<MethodResult> Methods,
    IReadOnlyList<string> Warnings
)
{
    public IEnumerable<ReducedResult> Runs => Methods.SelectMany(method => method.Runs);
}
