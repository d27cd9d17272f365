using HestonNative.Numerics;
using HestonNative.Pde;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>Contracts on which one level's error decides how far the refinement goes.</summary>
/// <param name="Name">Where they come from.</param>
/// <param name="Level">The level.</param>
/// <param name="Trials">The contracts.</param>
internal sealed record TrialSet(string Name, int Level, Trial[] Trials)
{
    private const int TopLevel = 4;

    /// <summary>
    /// Desk, wide and harsh contracts of one family on the first levels. Each higher level gets those of the level below that
    /// were furthest from settling, as only they would get there.
    /// </summary>
    public static List<TrialSet> Draw(Family family, int firstSeed, int count)
    {
        (Trial[] desk, Trial[] wide) = Contracts(family, firstSeed, count);
        return
        [
            .. Refine("desk", desk, family == Family.Discontinuity ? 1 : 0, 3),
            .. Refine("wide", wide, family == Family.Front ? 3 : 1, family == Family.Front ? TopLevel + 2 : TopLevel),
        ];
    }

    /// <summary>About a number of a family's desk contracts, and as many again from the wide ranges, with some harsh ones.</summary>
    public static (Trial[] Desk, Trial[] Wide) Contracts(Family family, int firstSeed, int count)
    {
        SweepKind[] kinds = Kinds(family);
        Trial[] Take(int wanted, Func<int, PricingRequest> draw) =>
            [
                .. Enumerable
                    .Range(firstSeed, 100 * wanted)
                    .Select(draw)
                    .Select(Trial.Of)
                    .OfType<Trial>()
                    .Where(trial => trial.Family == family)
                    .Take(wanted),
            ];
        PricingRequest Wide(int seed, bool harsh) => RandomContracts.Draw(kinds[seed % kinds.Length], seed, harsh);
        return (
            Take(family == Family.Front ? 0 : count, seed => DeskContracts.Draw(kinds[0], seed)),
            [
                .. Take(family == Family.Front ? count / 4 : count, seed => Wide(seed, harsh: false)),
                .. Take(family == Family.Obstacle ? count / 4 : count / 2, seed => Wide(seed, harsh: true)),
            ]
        );
    }

    /// <summary>A kind is drawn as often as it is listed. The first is that of the desk's contracts.</summary>
    private static SweepKind[] Kinds(Family family) =>
        family switch
        {
            Family.ContinuousBarrier =>
            [
                .. Enumerable.Repeat(SweepKind.Barrier, 4),
                SweepKind.Dividends,
                SweepKind.Schedules,
                SweepKind.Events,
            ],
            Family.DiscreteBarrier => [SweepKind.Schedules, SweepKind.Schedules, SweepKind.Events],
            Family.Obstacle =>
            [
                .. Enumerable.Repeat(SweepKind.American, 4),
                SweepKind.Bermudan,
                SweepKind.Dividends,
                SweepKind.Events,
            ],
            _ => [.. Enumerable.Repeat(SweepKind.European, 6), SweepKind.Dividends, SweepKind.Pieces],
        };

    private static IEnumerable<TrialSet> Refine(string name, Trial[] trials, int firstLevel, int lastLevel)
    {
        for (int level = firstLevel; level <= lastLevel && trials.Length > 0; level++)
        {
            yield return new TrialSet(name, level, trials);
            (double[] gaps, Trial[] ranked) = (new double[trials.Length], [.. trials]);
            Workers.For(level < lastLevel ? ranked.Length : 0, Environment.ProcessorCount, i =>
                gaps[i] = -ranked[i].Disagreement(level)
            );
            Array.Sort(gaps, ranked);
            trials = ranked[..(ranked.Length / 2)];
        }
    }
}
