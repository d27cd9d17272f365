using HestonNative.Discretization;

namespace HestonNative.Pricing.Pde;

/// <summary>
/// Solves a unit problem on ever finer rungs until each query has its tolerance. Two rungs differ in degree or cells, time
/// integration and the reach of the domain, so their disagreement measures all three errors of the coarser one. A multiple of it
/// is reported as the error of the finer one, whose true error is typically under a tenth of that.
/// </summary>
internal sealed class Refinement(UnitProblem problem, IReadOnlyList<Query> queries, SolveContext context)
{
    /// <summary>The most unknowns of a rung, which keeps its factors below about 400 MB.</summary>
    public const int MostUnknowns = 80_000;

    /// <summary>The most unknowns times solves of a rung, some ten seconds of work.</summary>
    private const double MostWork = 2e8;

    // Now and then the finer rung is no better than the coarser. This factor covers that on the sweeps with room to spare.
    private const double SafetyFactor = 2.5;

    // A disagreement that falls faster than this from one rung to the next is taken for chance.
    private const double FastestFall = 30;

    private const double MostDigits = 13.5;

    private static Jet Unanswered => new(0, 0, 0, 0, 0, double.PositiveInfinity);

    /// <summary>What a user should know about how the answers were reached, if anything.</summary>
    public string? Note { get; private set; }

    /// <summary>Writes each query's best answer; its error is infinite if no two rungs could be compared.</summary>
    public void Solve(Span<Jet> results)
    {
        results.Fill(Unanswered);
        List<int> open = [.. Enumerable.Range(0, queries.Count).OrderBy(i => queries[i].Maturity)];
        double[] lastDisagreement = new double[queries.Count];
        var planner = new MeshPlanner(problem, BoxOf(open));
        double rise = Resolution.Rise(planner.IsStepped),
            amplitude = planner.Amplitude;
        double digits = FirstDigits(planner, queries.Max(query => query.Tolerance));
        Hotspot? hotspot = null;
        PdeSolution? coarse = null;
        try
        {
            for (int rung = 0; open.Count > 0 && digits <= MostDigits; rung++, digits += rise)
            {
                Resolution resolution = Resolution.For(digits, planner.IsStepped);
                TensorGrid grid = planner.Plan(resolution, hotspot);
                if (!Fits(grid, resolution))
                {
                    Note ??= results.Contains(Unanswered)
                        ? $"these inputs need more than {MostUnknowns} unknowns or too many steps"
                        : null;
                    break;
                }

                using PdeSolution? previous = coarse;
                coarse = null;
                coarse = TrySolve(grid, resolution, 0.1 * resolution.Target * amplitude, BoxOf(open));
                if (previous is not null && coarse is not null)
                {
                    Compare(previous, coarse, open, lastDisagreement, results);
                    planner = open.Count > 0 ? new MeshPlanner(problem, BoxOf(open)) : planner;
                }

                // The first rung that shows the boundary next to a query is too coarse there to compare with, so it is done again.
                if (
                    planner.IsStepped
                    && coarse is not null
                    && Hotspot.Find(problem, coarse, open.Select(i => queries[i])) is { } found
                )
                {
                    (digits, hotspot) = (rung == 0 ? digits - rise : digits, found);
                    if (rung == 0)
                    {
                        coarse.Dispose();
                        coarse = null;
                    }
                }
            }
        }
        finally
        {
            coarse?.Dispose();
        }
    }

    private bool Fits(TensorGrid grid, Resolution resolution)
    {
        double unknowns = (double)grid.Elements * TriangleBasis.SizeOf(resolution.Degree);
        double periods = 1 + problem.CashDividends.Count + problem.Exercise.Times.Count;
        return unknowns <= MostUnknowns && unknowns * (resolution.Steps + 20 * periods) <= MostWork;
    }

    private QueryBox BoxOf(List<int> open) =>
        open.Aggregate(QueryBox.Of(queries[open[0]]), (box, i) => box.Including(queries[i]));

    /// <summary>The rung that is expected to meet the tolerance, or the highest from which the next one fits.</summary>
    private double FirstDigits(MeshPlanner planner, double tolerance)
    {
        // Derivatives converge more slowly than values.
        double rise = Resolution.Rise(planner.IsStepped),
            extra = (context.Greeks ? rise : 0) + (planner.IsStepped ? 0.2 : 0);

        // Below these, two rungs can both miss a feature altogether and so agree.
        double least = planner.IsStepped ? 3 : 2.5;
        double digits = Math.Clamp(Math.Log10(planner.Amplitude / tolerance) + extra, least, MostDigits - 2 * rise);
        for (; digits - rise >= least; digits -= rise)
        {
            Resolution next = Resolution.For(digits + rise, planner.IsStepped);
            if (Fits(planner.Plan(next), next))
            {
                break;
            }
        }

        return digits;
    }

    private PdeSolution? TrySolve(TensorGrid grid, Resolution resolution, double tolerance, QueryBox box)
    {
        var solution = new PdeSolution(problem, grid, resolution, Math.Max(tolerance, 1e-14), context);
        try
        {
            solution.Solve(box);
            Note =
                solution.Backend == context.Solver.Name
                    ? Note
                    : $"the {context.Solver.Name} LU failed its check, so {solution.Backend} was used";
            (PdeSolution solved, solution) = (solution, null);
            return solved;
        }
        catch (ArithmeticException failure)
        {
            Note = $"a solve failed: {failure.Message}";
            return null;
        }
        finally
        {
            solution?.Dispose();
        }
    }

    private void Compare(PdeSolution coarse, PdeSolution fine, List<int> open, double[] lastDisagreement, Span<Jet> results)
    {
        int kept = 0;
        for (int k = 0; k < open.Count; k++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            (int i, Query query) = (open[k], queries[open[k]]);
            coarse.MoveTo(query.Maturity);
            fine.MoveTo(query.Maturity);
            double disagreement = SafetyFactor * FieldSampler.Disagreement(coarse, fine, query);
            double error = Math.Max(disagreement, Math.Min(lastDisagreement[i], 1) / FastestFall) + fine.TimeError;
            lastDisagreement[i] = double.IsFinite(disagreement) ? disagreement : 0;
            if (error < results[i].Error)
            {
                results[i] = FieldSampler.Sample(fine, query, context.Greeks) with { Error = error };
            }

            if (!(error <= query.Tolerance))
            {
                open[kept++] = i;
            }
        }

        open.RemoveRange(kept, open.Count - kept);
    }
}
