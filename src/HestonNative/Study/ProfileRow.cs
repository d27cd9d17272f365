using HestonNative.Study;

namespace HestonNative;

/// <summary>The costs and errors of one study in a sweep over meshes, degrees, steps, schemes, back ends or threads.</summary>
public sealed class ProfileRow
{
    private const int DefaultModes = 12,
        MostRows = 10_000;

    private ProfileRow(StudyResult result, double? observedOrder)
    {
        Case = result.Case;
        SparseBackend = result.SparseBackend;
        DenseBackend = result.DenseBackend;
        Full = result.Full;
        Reduced = [.. result.Methods.Select(method => method.Runs[^1])];
        Warnings = result.Warnings;
        ObservedOrder = observedOrder;
    }

    /// <summary>The settings.</summary>
    public StudyCase Case { get; }

    /// <summary>The sparse LU that was used.</summary>
    public string SparseBackend { get; }

    /// <summary>The dense library that was used.</summary>
    public string DenseBackend { get; }

    /// <summary>The full-order model.</summary>
    public FullOrderResult Full { get; }

    /// <summary>POD and the DMDs, at the case's largest mode count, or at 12 if it names none.</summary>
    public IReadOnlyList<ReducedResult> Reduced { get; }

    /// <summary>
    /// The order of convergence that its price shows with two earlier rows, which differ from it only in the step or only in the
    /// mesh. It is null if there are none.
    /// </summary>
    public double? ObservedOrder { get; }

    /// <summary>Those of its study.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Checks every case, and then runs one after another. No snapshots are kept.</summary>
    /// <exception cref="InvalidInputException">A case makes no sense or would not fit in memory, or there are over 10,000.</exception>
    public static IReadOnlyList<ProfileRow> Measure(
        IEnumerable<StudyCase> cases,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        StudyCase[] all =
        [
            .. cases
                .Take(MostRows + 1)
                .Select(study => study is { Modes: null, EnergyTolerance: null } ? study with { Modes = [DefaultModes] } : study),
        ];
        Models.Require.Between("the number of rows", all.Length, 1, MostRows);
        List<(StudyCase Case, double Price)> prices = [];
        List<ProfileRow> rows = [];
        foreach (StudyCase study in Array.ConvertAll(all, study => study.Prepared()))
        {
            void Report(double share) => progress?.Report((rows.Count + share) / all.Length);
            StudyResult result = new StudyRunner(study, Report, cancellation).Run();
            prices.Add((result.Case, result.Full.Price));
            rows.Add(new(result, Study.ObservedOrder.Of(prices)));
        }

        return rows;
    }
}
