using HestonNative.Models;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;
using static System.FormattableString;

namespace HestonNative.Study;

/// <summary>Refuses a study before any work is done.</summary>
internal static class StudyChecks
{
    private const int MostSteps = 5000,
        MostSamples = 500,
        MostPoints = 200,
        MostStrikes = 1000;

    // The weight v^(ratio − 1) has no integral at a ratio of 0.
    private const double LeastFellerRatio = 1e-3;

    private const double FarthestX = 30;

    /// <param name="study">The settings.</param>
    /// <param name="keepsSnapshots">Whether there must be room for more than the LU.</param>
    public static void RequireSound(StudyCase study, bool keepsSnapshots = true)
    {
        RequireMarket(study);
        RequirePayoff(study.Payoff);
        RequireStrikes(study);
        RequireReduction(study);
        RequireDomain(study);
        RequireSteps(study);
        Backends.RequireNamed(study.Backend, study.Lapack);
        RequireRoom(study, keepsSnapshots && study.IsReduced ? study.Steps : 0);
    }

    private static void RequireMarket(StudyCase study)
    {
        Require.Between("the number of pieces", study.Model.LaterPieces.Count, 0, 0);
        Require.Between("the number of leverage points", study.Model.Leverage?.Points.Count ?? 0, 0, 0);
        Require.Between("jump_rate", study.Model.JumpLaw.Rate, 0, 0);
        Require.Rate("rate", study.Rate);
        Require.Rate("dividend", study.Dividend);
        Require.Time("maturity", Require.Positive("maturity", study.Maturity));
    }

    private static void RequirePayoff(IReadOnlyList<(double Spot, double Value)>? points)
    {
        Require.Between("the number of the payoff's points", points?.Count ?? 2, 2, MostPoints);
        for (int i = 0; i < points?.Count; i++)
        {
            Require.Amount("a spot of payoff", points[i].Spot);
            Require.Between("a value of payoff", points[i].Value, -Require.LargestAmount, Require.LargestAmount);
            if (i > 0 && points[i].Spot < points[i - 1].Spot)
            {
                throw new InvalidInputException(
                    "payoff",
                    Invariant($"payoff has {points[i].Spot} after {points[i - 1].Spot}; its spots must ascend")
                );
            }
        }
    }

    private static void RequireStrikes(StudyCase study)
    {
        Require.Positive("spot", study.Spot);
        Require.Between("the number of strikes", study.Strikes?.Count ?? 1, 1, MostStrikes);
        foreach (double strike in study.Strikes ?? [study.Strike])
        {
            Require.Positive("strike", strike);
        }

        if (study.Strikes is not null && study.Payoff is not null)
        {
            throw new InvalidInputException(ErrorCode.Conflict, "strike", $"a payoff of your own takes one strike, and no list");
        }

        if (study.Strikes?.Contains(study.Strike) == false)
        {
            throw new InvalidInputException(ErrorCode.Conflict, "strike", $"strike is {study.Strike}, which the strikes lack");
        }
    }

    private static void RequireReduction(StudyCase study)
    {
        Require.Between("threads", study.Threads, 1, 4096);
        Require.Between("energy", study.EnergyTolerance ?? 0, 0, 1);
        foreach (int count in study.Modes ?? [])
        {
            Require.Between("modes", count, 1, StudyCase.MostModes);
        }

        VariedBox.RequireSound(study.Vary);
        Require.Between("samples", study.Samples, study.Vary.Count + 1, MostSamples);
        Require.Defined("sampling", study.Sampling);
        if (!study.IsReduced && study.Vary.Count > 0)
        {
            throw new InvalidInputException(
                ErrorCode.Conflict,
                "modes",
                $"{Phrase.Option("vary")} trains reduced models, so it cannot go with {Phrase.Option("modes", "none")}"
            );
        }
    }

    private static void RequireDomain(StudyCase study)
    {
        bool isNatural = Require.Defined("sides", study.Sides) == StudySides.Natural;
        if (isNatural && NaturalSpace.LeastFellerRatio(study) < LeastFellerRatio)
        {
            throw new InvalidInputException(
                "sides",
                Invariant($"natural sides need Feller's ratio 2κθ/σ² to be at least {LeastFellerRatio}")
            );
        }

        double highestPower = isNatural ? Math.Min(NaturalSpace.LeastFellerRatio(study) - 1, 0) : 0;
        Require.Between("weight_power", study.WeightPower, isNatural ? LeastFellerRatio - 1 : 0, highestPower);
        ((double lowV, double highV), (double lowX, double highX)) = (study.VarianceRange, study.LogSpotRange);
        Require.Between(
            isNatural ? "with natural sides, the low end of v_range" : "the low end of v_range",
            lowV,
            0,
            isNatural ? 0 : 25
        );
        Require.Between("the high end of v_range", highV, lowV + 1e-6, 1000);
        Require.Between("the low end of x_range", lowX, -FarthestX, FarthestX);
        Require.Between("the high end of x_range", highX, lowX + 1e-6, FarthestX);
        Require.Between("v0", study.Model.V0, lowV, highV);
        Require.Between("spot", study.Spot, study.Strike * Math.Exp(lowX), study.Strike * Math.Exp(highX));
        Require.Between("degree", study.Degree, 1, 6);
    }

    private static void RequireSteps(StudyCase study)
    {
        Require.Defined("scheme", study.Scheme);
        Require.Between(
            "the number of steps, maturity / step,",
            Math.Round(study.Maturity / Require.Positive("step", study.Step)),
            2,
            MostSteps
        );
        if (Math.Abs(study.Steps * study.Step - study.Maturity) > 1e-9 * study.Maturity)
        {
            throw new InvalidInputException(
                "step",
                Invariant($"step is {study.Step}; it must divide the maturity, {study.Maturity}")
            );
        }

        Require.Between(
            "train_until",
            study.TrainUntil ?? study.Maturity,
            Math.Min(2 * study.Step, study.Maturity),
            study.Maturity
        );
    }

    private static void RequireRoom(StudyCase study, int snapshots)
    {
        double block = TriangleBasis.SizeOf(study.Degree);
        double unknowns = 2 * block * Require.Positive("nv", study.CellsV) * Require.Positive("nx", study.CellsX);

        // Each of these is in numbers per unknown. The factors grow with the block and the mesh's shorter side.
        double factors = block * (8 + 4 * Math.Log2(Math.Min(study.CellsV, study.CellsX) + 1));
        double payoffs = Interleaved.Pad(study.Strikes?.Count ?? 1) * study.Tableau.Stages;
        double modes = snapshots > 0 ? study.Modes?.Max() ?? StudyCase.DefaultModes : 0;
        double ofSamples = study.Vary.Count > 0 ? study.Samples * Math.Min(snapshots, CompressedRun.MostModes) : 0;
        double longest = unknowns * ((double[])[factors, snapshots, ofSamples, 3 * payoffs]).Max();
        double bytes = 8 * unknowns * (2 * factors + 5 * payoffs + 6 * snapshots + 4 * ofSamples + 4 * modes);
        double memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > memory || longest > Array.MaxLength)
        {
            Phrase size = $"{study.CellsV} × {study.CellsX} cells of degree {study.Degree} have {unknowns:0.##e0} unknowns";
            Phrase need = $"about {bytes / 1e9:0.#} GB, and {Math.Min(memory, 0.99 * bytes) / 1e9:0.#} GB can be used";
            Phrase advice = $"lower {(ofSamples > 0 ? "samples, " : "")}nv, nx or degree, or raise step";
            throw new InvalidInputException(
                "nv",
                $"the mesh is too large for memory: {size}, which with {study.Steps} steps need {need}; {advice}"
            );
        }
    }
}
