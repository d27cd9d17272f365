using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>A trial's ladder at one tolerance per unit of strike. Its rungs are solved when some rule first climbs to them.</summary>
internal sealed class Climb(Trial trial, double tolerance, Jet truth)
{
    // No rule climbs on from a rung that took this many multiplications.
    private const double MostWork = 3e8;

    private readonly Outline _outline = trial.Draw(tolerance / trial.Unit);
    private readonly List<(RungRun Run, double Gap)> _rungs = [];

    private double Allowed => tolerance / trial.Unit;

    /// <summary>The work until a rule stops, and the error then as a share of the tolerance. That is 0 if it gives up.</summary>
    public (double Work, double Error) Under(Trust trust)
    {
        (var rule, double work) = (new ErrorRule(_outline, trust), 0);
        for (int rung = 0; rung < Rung.Count && (rung < 4 || _rungs[rung - 1].Run.Work < MostWork); rung++)
        {
            (RungRun run, double gap) = At(rung);
            work += run.Work;
            if (rung > 0 && rule.Estimate(rung, gap, _rungs[rung - 1].Gap, Allowed, run.TimeError) <= Allowed)
            {
                return (work, Math.Max(Math.Abs(run.Values[0] - truth.Value) - truth.Error, 0) / Allowed);
            }
        }

        return (work, 0);
    }

    private (RungRun Run, double Gap) At(int rung)
    {
        if (rung == _rungs.Count)
        {
            RungRun run = trial.Solve(new(_outline, rung, Ladder.TimeTolerance * Allowed));
            _rungs.Add((run, rung == 0 ? double.NaN : run.Gap(_rungs[^1].Run, _outline.Zooms(rung))));
        }

        return _rungs[rung];
    }
}
