using HestonNative.Discretization;
using HestonNative.Models;

namespace HestonNative.Pricing.Pde;

/// <summary>
/// Chooses the domain and grades the mesh from a problem's length scales. The constants minimise cost at a given error over
/// random contracts. They set only the speed: the error is measured afterwards, by refinement.
/// </summary>
internal sealed class MeshPlanner
{
    private readonly UnitProblem _problem;
    private readonly QueryBox _box;
    private readonly Dynamics _model;
    private readonly double _deviation,
        _level,
        _wildness,
        _sharpness,
        _leastDrift,
        _mostDrift,
        _firstDate;
    private readonly bool _exercised;

    public MeshPlanner(UnitProblem problem, QueryBox box)
    {
        (_problem, _box, _model) = (problem, box, problem.Model);
        _level = _model.TotalVariance(box.LowV, box.Earliest) / box.Earliest;
        _deviation = Math.Sqrt(_level * box.Earliest);

        // Above 1 the variance tends to stick at zero, and the kink is smoothed over far less than a deviation.
        _wildness = _model.Sigma * _deviation / (box.LowV + _model.Inflow * box.Earliest);
        _sharpness = 1 / Math.Sqrt(1 + _wildness * _wildness / (3 - 0.8 * _model.Rho * _model.Rho));

        double[] times = problem.Timeline(box.Latest);
        for (int i = 1; i < times.Length; i++)
        {
            double drift = problem.Rate.Integral(times[i]) - problem.Dividend.Integral(times[i]);
            (_leastDrift, _mostDrift) = (Math.Min(_leastDrift, drift), Math.Max(_mostDrift, drift));
            IsStepped |= problem.ExercisesBetween(times[i - 1], times[i]);
        }

        _exercised = IsStepped || problem.Exercise.Style == ExerciseStyle.Bermudan;
        _firstDate = problem.IsPlain
            ? box.Latest
            : problem
                .Exercise.Times.Concat(problem.CashDividends.Select(dividend => dividend.Time))
                .Where(time => time > UnitProblem.SameTime)
                .Append(box.Latest)
                .Min();
    }

    /// <summary>Whether exercise between dates can pay, which needs time steps.</summary>
    public bool IsStepped { get; }

    /// <summary>The size of what the mesh must resolve: the time value at the money, or a jump.</summary>
    public double Amplitude => _problem.Payoff.Jumps || HasBarrier ? Math.Min(Jump + _deviation, 1) : Math.Min(_deviation, 1);

    private bool HasBarrier => _problem.Lower is not null || _problem.Upper is not null;

    private double Jump => Math.Max(_problem.Payoff.Jumps ? 1 : 0, Math.Max(JumpAt(_problem.Lower), JumpAt(_problem.Upper)));

    /// <summary>The deviation, capped where eˣ itself needs resolving.</summary>
    private double Unit => _deviation / (1 + 0.1 * _deviation);

    public TensorGrid Plan(Resolution resolution, Hotspot? hotspot = null)
    {
        var reach = new Reach(_model, _box.HighV, _box.Latest, 0.8 * Math.Log(10) * resolution.Digits);

        // Where a barrier meets v = 0 the solution is singular, and only geometric grading keeps up with the degree.
        double corner = Math.Pow(10, (3 - Math.Min(resolution.Digits, 8)) * _wildness / (1 + _wildness));
        (Grading rows, Grading columns) = (VarianceGrading(reach, corner), SpotGrading(reach, corner));

        // The variance's density is not smooth at zero. A first row that stayed put would leave one error in every rung.
        double shrink = Math.Pow(10, (4.5 - resolution.Digits) / 4);
        rows.Refine(0, 0, _level * shrink, 2.5);

        // The same goes for a jump's first moments, before mean reversion has averaged the variance out.
        foreach (double jump in Jumps())
        {
            columns.Refine(jump, jump, 0.5 * shrink * Math.Sqrt(_level * _model.Memory(_box.Earliest)), 2);
        }

        if (IsStepped)
        {
            // The solution is also singular where the exercise boundary meets v = 0.
            rows.Refine(0, 0, 0.25 * _level * Math.Pow(10, (4 - resolution.Digits) / 4 * (1 + _wildness / (2 + _wildness))), 1.8);
        }

        if (hotspot is { } near)
        {
            double size = Math.Max(near.CellSize(resolution, resolution.Target * Amplitude), (near.HighX - near.LowX) / 6);
            columns.Refine(near.LowX, near.HighX, size, 1.2);
            rows.Refine(
                _box.LowV,
                _box.HighV,
                Math.Max(2 * size / Unit * (_box.LowV + _level), (_box.HighV - _box.LowV) / 4),
                1.5
            );
        }

        // With too few rows, two rungs can share one error in v and so hide it.
        return new TensorGrid(
            rows.Lines(resolution.Fineness, Math.Max(1, (int)resolution.Digits - 3)),
            columns.Lines(resolution.Fineness),
            _model.Rho > 0
        );
    }

    /// <summary>Where the payoff jumps, by itself or against a barrier's rebate.</summary>
    private IEnumerable<double> Jumps() =>
        new[] { _problem.Lower, _problem.Upper }
            .Where(barrier => JumpAt(barrier) > 0)
            .Select(barrier => barrier!.Value.Level)
            .Concat(_problem.Payoff.Jumps ? [0] : []);

    private double JumpAt(UnitBarrier? barrier) =>
        barrier is { } b ? Math.Min(Math.Abs(_problem.Payoff.At(b.Level) - b.Rebate.At(b.Level)), 1) : 0;

    private Grading VarianceGrading(Reach reach, double corner)
    {
        double high = Math.Max(reach.Variance.High, 1.5 * _box.HighV),
            low = (reach with { V0 = _box.LowV }).Variance.Low;
        if (_model.Kappa < 0)
        {
            // The variance can explode, but the price saturates long before.
            high = Math.Min(high, 4 * _box.HighV + 8 * reach.Rarity * (_model.Sigma - _model.Kappa + 1 / _box.Latest));
        }

        // The change of v0 that doubles the total variance.
        double scale = Math.Min(_deviation * _deviation / _model.Memory(_box.Earliest), 1e3 * _level);
        var grading = new Grading(low < 0.05 * high ? 0 : Math.Min(low, _box.LowV / 1.5), high);
        grading.Refine(0, 0, 0.85 * _level * Math.Cbrt(scale / _level * Math.Pow(_level / (_level + _box.LowV), 2)), 1.2);
        grading.Refine(_box.LowV, _box.HighV, 0.58 * scale, 1.3);

        // Where the variance ends up. The solution is smooth there, but the early kink leaks into v unless its law is resolved.
        double settled = Math.Max(Math.Min(_model.MeanVariance(_box.LowV, _box.Latest), high), _level);
        grading.Refine(settled, settled, 1.5 * settled / (1 + 2.5 * Math.Max(0, 1 - _level / scale)), 1.3);
        if (_exercised)
        {
            grading.Refine(_box.LowV, _box.HighV, 0.53 * (_box.LowV + 2.8 * _level), 1.5);
        }

        if (HasBarrier)
        {
            grading.Refine(0, 0, 0.6 * _level * Math.Pow(corner, 1.5), 2);
        }

        return grading;
    }

    private (double Low, double High) SpotRange(Reach reach)
    {
        double margin = 1e-6 * Math.Max(Math.Abs(_box.LowX), Math.Abs(_box.HighX));
        double low = _box.LowX + _leastDrift - reach.Down - margin,
            high = _box.HighX + _mostDrift + reach.Up + margin;

        // Far enough down, the whole dependence on the spot is below the target.
        double depth = 1.25 * reach.Rarity - Math.Log(Amplitude) + _mostDrift,
            paid = TotalDividends();
        if (paid > 0 && _problem.UnderShareMeasure)
        {
            high = Math.Min(StepConditions.AfterDrop(high, paid, true), high + depth);
        }
        else if (paid > 0)
        {
            low = StepConditions.AfterDrop(low, paid, false);
        }

        low = Math.Max(low, Math.Min(_box.LowX, 0) - depth);
        return (Math.Max(low, _problem.Lower?.Level ?? low), Math.Min(high, _problem.Upper?.Level ?? high));
    }

    private double TotalDividends() => _problem.IsPlain ? 0 : _problem.CashDividends.Sum(dividend => dividend.Amount);

    private Grading SpotGrading(Reach reach, double corner)
    {
        (double low, double high) = SpotRange(reach);
        var grading = new Grading(low, high);
        double rho = _model.Rho,
            skew = 0.56 * rho * _deviation * _wildness / (1.2 + _wildness * _wildness);
        double growth = 1.4 / (1 + 0.76 * Math.Abs(rho) * _wildness / (0.5 + _wildness)),
            kink = 0.5 * Unit * _sharpness;
        grading.Pin(0);
        grading.Refine(0, skew, kink, growth);

        // Drift and dividends carry the kink along. Queries many deviations from it and from the barriers see a smooth solution.
        double carried = Math.Min(StepConditions.AfterDrop(0, -TotalDividends(), _problem.UnderShareMeasure), 10);
        double from = Math.Min(carried, 0) - _mostDrift,
            to = Math.Max(carried, 0) - _leastDrift;
        grading.Refine(from, to, Math.Max(1.5 * kink, (to - from) / 6), 1.5);
        grading.Refine(_box.LowX, _box.HighX, Math.Max(0.6 * Unit, 0.5), 0.87);
        RefineQueries(grading, from, to, 0.6 * Unit, 0.87);
        if (_firstDate < _box.Latest)
        {
            double first = Math.Sqrt(_model.TotalVariance(_box.LowV, _firstDate));
            RefineQueries(grading, from, to, Math.Max(0.5 * Math.Min(first, Unit), 0.03 * Unit), 0.7);
        }

        if (_exercised)
        {
            RefineExercise(grading);
        }

        foreach (
            (UnitBarrier? barrier, double end) in (ReadOnlySpan<(UnitBarrier?, double)>)
                [(_problem.Lower, low), (_problem.Upper, high)]
        )
        {
            if (barrier?.Level == end)
            {
                RefineBarrier(grading, end, end == low ? 1 : -1, Math.Min(Unit, high - low), corner);
            }
        }

        return grading;
    }

    /// <summary>Refines the queries that lie within a few deviations of a range.</summary>
    private void RefineQueries(Grading grading, double from, double to, double size, double growth)
    {
        (double low, double high) = (Math.Max(_box.LowX, from - 4 * _deviation), Math.Min(_box.HighX, to + 4 * _deviation));
        if (low <= high)
        {
            grading.Refine(low, high, Math.Max(size, (high - low) / 40), growth);
        }
    }

    /// <summary>At maturity the exercise boundary leaves from the strike, or from where the two rates balance.</summary>
    private void RefineExercise(Grading grading)
    {
        int inTheMoney = _problem.Payoff == UnitPayoff.Call ? 1 : -1;
        (double earned, double lost) = _problem.ExerciseRates(0, _box.Latest);
        double start = lost > earned && earned > 0 ? inTheMoney * Math.Log(lost / earned) : 0;
        double incentive = 0.01 + 5 * Math.Max(Math.Max(earned, earned - lost), 0) * _box.Latest / Unit;
        double travel = 1.2 * Unit / Math.Cbrt(incentive),
            size = 0.56 * Unit / Math.Sqrt(incentive) * Math.Pow(_sharpness, 0.3);
        grading.Refine(start, start + inTheMoney * travel, size, 1.5);
    }

    private void RefineBarrier(Grading grading, double level, int inwards, double unit, double corner)
    {
        // A drift away from the barrier leaves a layer of thickness v / 2μ; one towards it carries the jump inwards.
        (double away, double towards) = inwards > 0 ? (_mostDrift, -_leastDrift) : (-_leastDrift, _mostDrift);
        double distance = Math.Max(0, inwards > 0 ? _box.LowX - level : level - _box.HighX);
        double size = unit * (1 + 0.1 * Math.Pow(distance / (_deviation * (1 + 0.17 * _wildness)), 2));
        double edge = 0.4 * size * Math.Sqrt(_sharpness) * Math.Pow(corner, 0.26) / (1 + 0.9 * Math.Min(away / _deviation, 1e3));
        grading.Refine(level, level, edge, 0.7);
        grading.Refine(level, level + inwards * towards, Math.Max(size * _sharpness, towards / 8), 1);
        RefineQueries(grading, level, level + inwards * towards, 0.8 * unit, 0.87);
        if (inwards > 0 != _problem.UnderShareMeasure)
        {
            // A drop knocks out every spot within the dividend of the barrier, which leaves a kink there.
            foreach (double amount in _problem.CashDividends.Select(dividend => dividend.Amount).Distinct().Take(8))
            {
                double kink = StepConditions.AfterDrop(level, -amount, _problem.UnderShareMeasure);
                grading.Pin(kink);
                grading.Refine(kink, kink, 2 * edge, 1);
            }
        }
    }
}
