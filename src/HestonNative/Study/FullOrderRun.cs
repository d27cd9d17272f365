using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Study;

/// <summary>The full-order model, assembled, factored once and stepped to maturity, with the time of each phase.</summary>
internal sealed class FullOrderRun : IDisposable
{
    public const int UsualTimedRuns = 7;

    // As a share of the payoff's size.
    private const double LeastPrice = 1e-6;

    private readonly StudyPayoff[] _payoffs;
    private readonly int _own;

    /// <summary>Each phase is timed at most so many times.</summary>
    public FullOrderRun(
        StudyCase study,
        SparseSolver solver,
        int timedRuns = UsualTimedRuns,
        CancellationToken cancellation = default
    )
    {
        Case = study;
        _payoffs = StudyPayoff.AllOf(study);
        _own = Array.FindIndex(_payoffs, payoff => payoff.Strike == study.Strike);
        ((Problem, Matrix, double[][] starts), Timed assembly) = Timing.Warm(Assemble, old => old.Matrix.Dispose(), timedRuns);
        Start = starts[_own];
        Probe = Problem.Probe();

        (ISparseLu lu, Timed factoring) = Timing.Warm(
            () => StudyMarcher.Factor(study, Matrix, solver, Matrix.Pattern.Unanalysed()),
            old => old.Dispose(),
            timedRuns
        );
        using ISparseLu owned = lu;
        Backend = lu.Backend;
        Snapshots = new DenseMatrix(Start.Length, study.IsReduced ? study.Steps : 0);
        var marcher = new StudyMarcher(Problem, lu, _payoffs);
        Timed steps = March(marcher, starts, _own, timedRuns, cancellation);
        EarlyStages = study.IsReduced ? StudyMarcher.EarlyStages(Problem, lu) : Snapshots;
        OnePayoff =
            _payoffs.Length > 1 && study.IsReduced
                ? March(new(Problem, lu, [Problem.Payoff]), [Start], own: 0, timedRuns, cancellation)
                : steps;

        StrikePrice[] prices = [.. _payoffs.Select((payoff, index) => Read(marcher, index, cancellation))];
        Result = new FullOrderResult
        {
            Unknowns = Problem.Space.Size,
            Price = prices[_own].Price,
            FourierPrice = prices[_own].FourierPrice,
            Payoffs = prices,
            Assembly = assembly,
            Factoring = factoring,
            Steps = steps,
            FactorBytes = lu.Bytes,
            Bytes = lu.Bytes + sizeof(double) * ((long)Matrix.Values.Length + Snapshots.Values.Length + marcher.States.Length),
        };
        RequireSolution(study, Result.Price, Result.FourierPrice);
        if (!Start.AsSpan().ContainsAnyExcept(0) && !marcher.States.AsSpan().ContainsAnyExcept(0))
        {
            throw new InvalidInputException("payoff", "the payoff is zero all over the domain");
        }
    }

    public StudyCase Case { get; }

    public StudyProblem Problem { get; }

    public BlockSparseMatrix Matrix { get; }

    public double[] Start { get; }

    /// <summary>There are none if nothing is to be reduced.</summary>
    public DenseMatrix Snapshots { get; }

    /// <summary>Those that reduced models may see.</summary>
    public DenseMatrix Training => field ??= Case.TrainingSteps < Case.Steps ? Snapshots.Slice(0, Case.TrainingSteps) : Snapshots;

    /// <summary>POD also sees these.</summary>
    public DenseMatrix EarlyStages { get; }

    /// <summary>The vector whose product with a state is the price.</summary>
    public double[] Probe { get; }

    public string Backend { get; }

    public FullOrderResult Result { get; }

    /// <summary>The steps of one payoff alone, which is what a reduced model replaces.</summary>
    public Timed OnePayoff { get; }

    /// <summary>
    /// Runs a study, and refines a default mesh while the price is off. A step that was given may be the cause, and a price that
    /// is next to nothing has no digits to gain.
    /// </summary>
    public static FullOrderRun Refined(StudyCase study, SparseSolver solver, int timedRuns, CancellationToken cancellation)
    {
        FullOrderRun? run = null;
        foreach (StudyCase mesh in NaturalSpace.Refinements(study))
        {
            run?.Dispose();
            run = new(mesh, solver, timedRuns, cancellation);
            if (!study.HasSuitedSteps || !run.Result.Payoffs.Any(run.CanGain))
            {
                break;
            }
        }

        return run!;
    }

    /// <summary>Refuses a price that has blown up beside one of its proper size.</summary>
    public static void RequireSolution(StudyCase study, double price, double usual)
    {
        if (Math.Abs(price) < 1e10 * Math.Max(1, Math.Abs(usual)))
        {
            return;
        }

        throw study.IsNatural
            ? new InvalidInputException("sigma", "the scheme is unstable for these parameters on this mesh; price handles them")
            : new InvalidInputException(
                "sigma",
                $"the paper's unweighted scheme is unstable for these parameters; {new Remedy("sides", "natural")} handles them"
            );
    }

    public void Dispose() => Matrix.Dispose();

    private bool CanGain(StrikePrice payoff) =>
        payoff.RelativeError > StudyDoubts.NearEnough && Math.Abs(payoff.FourierPrice) > LeastPrice * Problem.Payoff.Size;

    private (StudyProblem Problem, BlockSparseMatrix Matrix, double[][] Starts) Assemble()
    {
        var problem = new StudyProblem(Case);
        return (problem, problem.Matrix(Case.Threads), Numerics.Workers.Map(_payoffs, Case.Threads, problem.InitialState));
    }

    private Timed March(StudyMarcher marcher, double[][] starts, int own, int timedRuns, CancellationToken cancellation)
    {
        void Begin()
        {
            for (int index = 0; index < starts.Length; index++)
            {
                Interleaved.Write(marcher.States, index, starts[index]);
            }
        }

        void Step(int step)
        {
            cancellation.ThrowIfCancellationRequested();
            marcher.Advance(step);
            if (Snapshots.Columns > 0)
            {
                Interleaved.Read(marcher.States, own, Snapshots.Column(step));
            }
        }

        return Timing.OfSteps(Begin, Step, Case.Steps, timedRuns);
    }

    private StrikePrice Read(StudyMarcher marcher, int index, CancellationToken cancellation)
    {
        double[] state = new double[Probe.Length];
        Interleaved.Read(marcher.States, index, state);
        return new(_payoffs[index].Strike, TensorPrimitives.Dot<double>(Probe, state), _payoffs[index].Price(Case, cancellation));
    }
}
