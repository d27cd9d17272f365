using HestonNative.Numerics.Sparse;
using static System.FormattableString;

namespace HestonNative.Study;

/// <summary>The warnings of a study.</summary>
internal static class StudyDoubts
{
    // A price that is within this share of the true one needs no explanation.
    public const double NearEnough = 0.003;

    public static IEnumerable<string> OfProblem(
        StudyCase study,
        FullOrderResult full,
        SparseSolver solver,
        CancellationToken cancellation
    )
    {
        StrikePrice worst = full.Payoffs.MaxBy(payoff => payoff.RelativeError);
        if (worst.RelativeError <= NearEnough)
        {
            yield break;
        }

        // The paper's own problems are known to be off, and the summary says by how much.
        bool isPapers = !study.Given.HasOwnTerms && study.Payoff is null && study.Strikes is null;
        string miss = Invariant($"the price at strike {worst.Strike} is {100 * worst.RelativeError:G3}% from the true one");
        if (NaturalSpace.HasDefaultMesh(study))
        {
            yield return Invariant($"{miss}, {worst.FourierPrice:G6}; more cells or a higher scheme bring it nearer");
        }
        else if (
            !study.IsNatural
            && !isPapers
            && WithNaturalSides(study, solver, cancellation) is { RelativeError: < NearEnough } natural
        )
        {
            yield return $"{miss}, on the paper's sides and cells. Natural sides with their own mesh give "
                + Invariant($"{natural.Price:G6} at strike {study.Strike}, which is {100 * natural.RelativeError:G2}% from it");
        }
    }

    public static IEnumerable<string> OfGrowth(StudyCase study, IEnumerable<ReducedResult> runs)
    {
        ReducedResult[] growing = [.. runs.Where(run => run.Growth > Dmd.HarmlessGrowth)];
        if (study.TrainingSteps < study.Steps && growing.MaxBy(run => run.Growth) is { } worst)
        {
            yield return $"{growing.Length} of the DMD models grow enough to spoil a forecast. The worst, {worst.Method} with "
                + Invariant($"{worst.Modes} modes, is {worst.Growth:G3} times as large at twice the maturity. ")
                + "The option stable prevents that";
        }
    }

    /// <summary>Null if those sides cannot serve this problem.</summary>
    private static FullOrderResult? WithNaturalSides(StudyCase study, SparseSolver solver, CancellationToken cancellation)
    {
        try
        {
            StudyCase natural = study.WithNaturalSides().Prepared();
            using FullOrderRun run = FullOrderRun.Refined(natural, solver, timedRuns: 1, cancellation);
            return run.Result;
        }
        catch (Exception unfit) when (unfit is InvalidInputException or ArithmeticException)
        {
            return null;
        }
    }
}
