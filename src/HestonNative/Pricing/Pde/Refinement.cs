using HestonNative.Discretization;

namespace HestonNative.Pricing.Pde;

/// <summary>
/// Solves a unit problem on ever finer rungs until each query has its tolerance. Two rungs differ in degree or cells, time
/// integration and the reach of the domain, so their disagreement measures all three errors of the coarser one. It is reported
/// as the error of the finer one, which is typically several times smaller.
/// </summary>
internal sealed class Refinement(UnitProblem problem, IReadOnlyList<Query> queries, SolveContext context)
{
    /// <summary>The most unknowns of a rung, which keeps its factors below about 400 MB.</summary>
    public const int MostUnknowns = 80_000;

    /// <summary>The most unknowns times solves of a rung, some ten seconds of work.</summary>
    private const double MostWork = 2e8;

    private const double MostDigits = 13.5, LeastDigits = 2;

    /// <summary>What a user should know about how the answers were reached, if anything.</summary>
    public string? Note { get; private set; }

    /// <summary>Writes each query's best answer; its error is infinite if no two rungs could be compared.</summary>
    public void Solve(Span<Jet> results)
    {
        results.Fill(new Jet(0, 0, 0, 0, 0, double.PositiveInfinity));
        List<int> open = [.. Enumerable.Range(0, queries.Count).OrderBy(i => queries[i].Maturity)];
        double[] lastDisagreement = new double[queries.Count];
        var planner = new MeshPlanner(problem, BoxOf(open));
        double rise = Resolution.Rise(planner.IsStepped), amplitude = planner.Amplitude;
        double digits = FirstDigits(planner, queries.Max(query => query.Tolerance)), focus = 1;
        PdeSolution? coarse = null;
        try
        {
            for (int rung = 0; open.Count > 0 && digits <= MostDigits; rung++, digits += rise)
            {
                Resolution resolution = Resolution.For(digits, planner.IsStepped) with { Focus = focus };
                TensorGrid grid = planner.Plan(resolution);
                if (rung > 1 && !Fits(grid, resolution))
                {
                    break;
                }

                using PdeSolution? previous = coarse;
                coarse = null;
                coarse = TrySolve(grid, resolution, 0.1 * resolution.Target * amplitude, BoxOf(open));
                if (previous is not null && coarse is not null)
                {
                    Compare(previous, coarse, open, lastDisagreement, results);

                    // What is left is often next to a kink or an exercise boundary, so the next rung closes in on it.
                    (planner, focus) = (open.Count > 0 ? new MeshPlanner(problem, BoxOf(open)) : planner, focus * Knobs.P[3]);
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

    private QueryBox BoxOf(List<int> open) => open.Aggregate(QueryBox.Of(queries[open[0]]), (box, i) => box.Including(queries[i]));

    /// <summary>The rung that is expected to meet the tolerance, or the highest from which the next one fits.</summary>
    private double FirstDigits(MeshPlanner planner, double tolerance)
    {
        // Derivatives converge more slowly than values.
        double rise = Resolution.Rise(planner.IsStepped), extra = context.Greeks ? rise : 0;
        double digits = Math.Clamp(Math.Log10(planner.Amplitude / tolerance) + Knobs.P[planner.IsStepped ? 5 : 4] + extra, LeastDigits, MostDigits - 2 * rise);
        for (; digits > 5; digits -= rise)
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
            Note = solution.Backend == context.Solver.Name ? Note : $"the {context.Solver.Name} LU failed its check, so {solution.Backend} was used";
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

            // A sudden drop is more likely chance than convergence.
            double disagreement = Knobs.P[problem.Exercise.Style == ExerciseStyle.American ? 12 : 11] * FieldSampler.Disagreement(coarse, fine, query);
            double error = Math.Max(disagreement, Math.Min(lastDisagreement[i], 1) / Knobs.P[6]) + fine.TimeError;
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
