using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>Takes a stage's solution from the end of a period to its start: by Arnoldi, and under an obstacle by time steps too.</summary>
internal sealed class PeriodSolver(Outline outline, CellLu lu)
{
    // Any shift within this factor of the best will do, so a run of similar periods shares one factorisation.
    private const double ShiftSlack = 1.5;

    // Arnoldi shares the time steps' factors if their shift is at most this many times below its best.
    private const double SharedShiftSlack = 4.5;

    // With more periods than this, each is short and starts from a smooth solution.
    private const int MostLongPeriods = 3;

    // However tight the tolerance, Arnoldi stops at this share of the error that the rung aims at.
    private const double TightestTimeShare = 0.03;

    // A period that ends within this share of the life has tiny cells, on which any noise would swamp gamma.
    private const double Instant = 0.005;

    // Factors with more numbers than these outgrow a level of cache, and each time are read at about half the speed.
    private const int MostInNearCache = 1 << 17,
        MostInFarCache = 1 << 21;

    private readonly CellMatrix _matrix = new();
    private readonly HestonOperator _operator = new();
    private readonly KrylovIntegrator _krylov = new();
    private readonly ObstacleMarcher _marcher = new();
    private readonly TangentMarcher _tangentMarcher = new();
    private readonly SidedStep _step = new(lu);
    private Stage _stage = new();
    private Rung _rung;
    private Period? _integrated;
    private double _factoredShift,
        _tolerance;
    private bool _marched;
    private CancellationToken _cancellation;

    /// <summary>The estimated error of Arnoldi's integrations since the run began.</summary>
    public double TimeError { get; private set; }

    /// <summary>The arithmetic since the run began, in multiplications.</summary>
    public double Work { get; private set; }

    /// <summary>Told the time from today after each step under an obstacle.</summary>
    public Action<double, bool>? Observer { get; set; }

    /// <summary>The observer is told of no step that ends later than this time from today, which saves forming its solution.</summary>
    public double LatestObserved { get; set; } = double.PositiveInfinity;

    /// <summary>What the obstacle added to the field during the last period; empty if it did not apply.</summary>
    public ReadOnlySpan<double> Premium => _marched ? _marcher.Premium : [];

    private Tuning Tuning => _rung.Tuning;

    private double FactorsLength => CellMatrix.LengthOf(_stage.Mesh.Cells, _stage.Mesh.Degree, _stage.Basis.Size);

    private double SolveWork =>
        FactorsLength
        * (
            FactorsLength switch
            {
                > MostInFarCache => 4.0,
                > MostInNearCache => 2,
                _ => 1,
            }
        );

    // The LU's products run from registers, about three times as fast as a solve's. Large factors also need fresh memory.
    private double FactorWork =>
        3 * SolveWork + (0.6 * _stage.Basis.Size + (FactorsLength > MostInFarCache ? 100 : 0)) * FactorsLength;

    // Each tangent costs about half as much again, as they are solved together.
    private double Fields => 0.5 + 0.5 * _stage.Fields;

    public void BeginRun(in Rung rung, double tolerance, CancellationToken cancellation)
    {
        (_rung, _cancellation, TimeError, Work) = (rung, cancellation, 0, 0);
        _tolerance = Math.Max(tolerance, TightestTimeShare * outline.Amplitude * Math.Pow(10, -rung.Digits));
    }

    public void BeginStage(Stage stage) => (_stage, _integrated) = (stage, null);

    /// <summary>The work that a period will take, if Arnoldi needs as many vectors as last time.</summary>
    public double Foresee(in Period period) =>
        FactorWork + ArnoldiWork(_krylov.Count) + (period.IsFloored ? MarchWork(Steps(period)) : 0);

    public void Solve(in Period period)
    {
        if (
            _integrated is not { } known
            || (known.Rate, known.Dividend) != (period.Rate, period.Dividend)
            || !known.Directions.AsSpan().SequenceEqual(period.Directions)
        )
        {
            _operator.Integrate(_stage.Basis, period);
            _step.Tangents.Integrate(_stage, period, _operator);
            (_integrated, _factoredShift) = (period, 0);
        }

        int steps = period.IsFloored ? Steps(period) : 0;
        Factor(ArnoldiShift(period, steps));
        BuildFreeSolution(period);
        _marched = period.IsFloored;
        if (_marched)
        {
            March(period, steps);
        }
        else
        {
            MoveTo(period.Length);
        }
    }

    /// <summary>Makes the field the solution at a time before the end of the last period, which had no obstacle.</summary>
    public void MoveTo(double time)
    {
        _krylov.MoveTo(time);
        _krylov.State(_stage.State);
    }

    /// <summary>The field's derivative in the time to maturity.</summary>
    public void Rate(Span<double> rate)
    {
        _krylov.Rate(rate);
        if (_marched)
        {
            _marcher.AddRate(rate);
        }
    }

    private double Earliest(in Period period) => outline.Periods.Length == 1 ? outline.Box.Earliest : period.Length;

    private double ArnoldiShift(in Period period, int steps)
    {
        // Convection wants a shorter step, and a negative rate must not cancel the identity.
        double convection = Math.Abs(period.Drift) / Math.Sqrt(outline.Scales.Level * period.Length),
            best = Tuning.Pole * _rung.Ratio(-Tuning.PolePower) * Math.Sqrt(Earliest(period) * period.Length),
            ofSteps = steps > 0 ? ObstacleMarcher.ImplicitWeight(period.Length / steps) : 0;
        best = Math.Min(
            best / (1 + Math.Min(0.3 * convection, 10)),
            0.25 / Math.Max(-Math.Min(period.Rate, period.Dividend), 1e-9)
        );
        return ofSteps * SharedShiftSlack > best && ofSteps < 2 * best ? ofSteps
            : _factoredShift < best * ShiftSlack && _factoredShift * ShiftSlack > best ? _factoredShift
            : best;
    }

    private void Factor(double shift)
    {
        if (shift == _factoredShift)
        {
            return;
        }

        _cancellation.ThrowIfCancellationRequested();
        _operator.Assemble(_stage, _factoredShift = shift, _matrix);
        _step.Tangents.Shift = shift;
        lu.Factor(_matrix);
        Work += FactorWork;
    }

    /// <summary>Builds the Krylov space that holds the period's solution without its obstacle.</summary>
    private void BuildFreeSolution(in Period period)
    {
        // An error of √width in the field's norm is about 1 at a point.
        int periods = outline.Periods.Length;
        double width = Math.Min(Math.Sqrt(outline.Scales.Level * period.End), _stage.Mesh.Edges[^1] - _stage.Mesh.Edges[0]),
            share = Math.Min(1, period.End / (Instant * outline.Timeline.Maturity)) / Math.Sqrt(periods),
            tolerance = Math.Max(share * _tolerance, 1e-14) * Math.Sqrt(width);
        _step.Begin(_stage, period, _factoredShift, width);
        _krylov.Begin(_stage.State, _factoredShift);

        // A very small space can miss the slowest modes and not know it, so each rung has more vectors than the last.
        int least =
            periods > MostLongPeriods
                ? 4 + _rung.Index
                : Math.Max(6 + 2 * _rung.Index, (int)(Tuning.VectorsPerDigit * _rung.Digits));
        double error = _krylov.Converge(_step, (Earliest(period), period.Length), tolerance, least, _cancellation);
        TimeError = double.Hypot(TimeError, error / Math.Sqrt(width));
        Work += ArnoldiWork(_krylov.Count);
    }

    private double ArnoldiWork(double count) =>
        count * (Fields * SolveWork + count * (_stage.State.Length * (count > 24 ? 3 : 1) + 4 * count));

    /// <summary>A step's solves run back to back, about half as fast again as Arnoldi's.</summary>
    private double MarchWork(int steps) =>
        0.7 * steps * (ObstacleMarcher.Passes * Fields * SolveWork + (_krylov.Count + 30.0) * _stage.State.Length);

    /// <summary>Each period starts afresh, so a short one gets more than its share of the steps.</summary>
    private int Steps(in Period period)
    {
        (Scales scales, double life) = (outline.Scales, outline.Timeline.Maturity);
        double steps =
            Tuning.Steps
            * _rung.Ratio(Tuning.StepsPower)
            * Math.Pow(Math.Clamp(10 * period.Incentive(life, scales.Deviation), 0.05, 30), Tuning.StepsByIncentive)
            * Math.Pow(scales.Persistence, -Tuning.StepsByPersistence)
            * Math.Pow(period.Length / life, Tuning.StepsByLength)
            / outline.EdgeRefinement;
        return Math.Max(2 + _rung.Index, (int)(steps + 0.5));
    }

    private void March(in Period period, int steps)
    {
        double step = period.Length / steps;
        var scheme = new Splitting(Tuning.Lead * _rung.Ratio(-Tuning.LeadPower), Tuning.Headroom, Tuning.Relaxation);
        Factor(ObstacleMarcher.ImplicitWeight(step));
        SetObstacle(period, step);
        _tangentMarcher.Begin(_stage.Tangents.Length);
        _krylov.MoveTo(step);
        int exposed = PaddedLengthOfPositives(_marcher.Decay);
        for (int done = 1; done <= steps; done++)
        {
            _cancellation.ThrowIfCancellationRequested();
            if (done > 1)
            {
                _krylov.MoveOn();
            }

            Step(scheme, exposed);
            double time = period.End - done * step;
            if (done == steps || (Observer is not null && time <= LatestObserved))
            {
                _krylov.State(_stage.State);
                _marcher.AddPremium(_stage.Field);
                _tangentMarcher.AddPremium(_stage.Tangents);
                Observer?.Invoke(time, false);
            }
        }

        Work += MarchWork(steps);
    }

    /// <summary>The free solution is needed only where it may rest on the obstacle, and its tangents only where it does.</summary>
    private void Step(in Splitting scheme, int exposed)
    {
        _krylov.State(_stage.Field[..exposed]);
        _marcher.Step(lu, _stage.Field, scheme);
        int resting = _stage.Fields > 1 ? PaddedLengthOfPositives(_marcher.Push[..exposed]) : 0;
        for (int field = 1; field < _stage.Fields; field++)
        {
            _krylov.State(_stage.FieldAt(field)[..resting], field * _stage.Length);
        }

        _tangentMarcher.Step(_step.Tangents, _marcher, _stage.Tangents, scheme);
    }

    private static int PaddedLengthOfPositives(ReadOnlySpan<double> values)
    {
        int length = values.Length;
        while (length > 0 && values[length - 1] <= 0)
        {
            length--;
        }

        return PaddedKernels.Pad(length);
    }

    private void SetObstacle(in Period period, double step)
    {
        Affine function = outline.Timeline.Obstacle;
        _marcher.Begin(_stage.Length, step);
        Span<double> obstacle = _marcher.Obstacle,
            decay = _marcher.Decay;
        _stage.Interpolate(function, obstacle);
        _stage.Interpolate(period.Decay(function), decay);

        // The value is never negative, so it cannot rest on a negative obstacle, whatever rounding says.
        for (int i = 0; i < obstacle.Length; i++)
        {
            decay[i] = obstacle[i] > 0 ? decay[i] : 0;
        }
    }
}
