using HestonNative.Numerics;
using HestonNative.Pde;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>Contracts on which one rung's error decides how far the ladder climbs.</summary>
/// <param name="Name">Where they come from.</param>
/// <param name="Rung">The rung.</param>
/// <param name="Trials">The contracts.</param>
internal sealed record TrialSet(string Name, int Rung, Trial[] Trials)
{
    private const int TopRung = 4;

    /// <summary>
    /// Desk, wide and harsh contracts of one family on the first rungs. Each higher rung gets those of the rung below that were
    /// furthest from settling, as only they would get there.
    /// </summary>
    public static List<TrialSet> Draw(Family family, int firstSeed, int count)
    {
        SweepKind[] kinds =
            family == Family.Wall
                ? [SweepKind.Barrier, SweepKind.Barrier, SweepKind.Barrier, SweepKind.Barrier, SweepKind.Dividends]
            : family == Family.Gate ? [SweepKind.Schedules]
            : family == Family.Obstacle
                ?
                [
                    SweepKind.American,
                    SweepKind.American,
                    SweepKind.American,
                    SweepKind.American,
                    SweepKind.Bermudan,
                    SweepKind.Dividends,
                ]
            : [SweepKind.European, SweepKind.European, SweepKind.European, SweepKind.Dividends];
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
        Trial[] desk = Take(family == Family.Front ? 0 : count, seed => DeskContracts.Draw(kinds[0], seed)),
            wide = Take(family == Family.Front ? count / 4 : count, seed =>
                RandomContracts.Draw(kinds[seed % kinds.Length], seed)
            ),
            harsh = Take(family == Family.Obstacle ? count / 4 : count / 2, seed =>
                RandomContracts.Draw(kinds[seed % kinds.Length], seed, harsh: true)
            );
        return
        [
            .. Climb("desk", desk, family == Family.Jump ? 1 : 0, 3),
            .. Climb("wide", [.. wide, .. harsh], family == Family.Front ? 3 : 1, family == Family.Front ? TopRung + 2 : TopRung),
        ];
    }

    private static IEnumerable<TrialSet> Climb(string name, Trial[] trials, int firstRung, int lastRung)
    {
        for (int rung = firstRung; rung <= lastRung && trials.Length > 0; rung++)
        {
            yield return new TrialSet(name, rung, trials);
            (double[] gaps, Trial[] ranked) = (new double[trials.Length], [.. trials]);
            Workers.For(rung < lastRung ? ranked.Length : 0, Environment.ProcessorCount, i =>
                gaps[i] = -ranked[i].Disagreement(rung)
            );
            Array.Sort(gaps, ranked);
            trials = ranked[..(ranked.Length / 2)];
        }
    }
}
