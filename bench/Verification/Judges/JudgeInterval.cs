namespace HestonNative.Benchmarks.Judge;

/// <summary>
/// Steps u_τ = ½vL² (u_xx − u_x) + (r − q) u_x − r u from the end of an interval to its start, by central differences and BDF2. The
/// steps grow from the end, where the value has its corners. An American's exercise is decided by policy iteration in every step.
/// The mean after a jump is taken of a value that is extrapolated from the last two steps.
/// </summary>
internal sealed class JudgeInterval(Terms terms, double start, double end, double[] x)
{
    private const int CoarseSteps = 6;

    private readonly double[] _payoff = Array.ConvertAll(x, node => terms.Payoff(Math.Exp(node))),
        _leverage = Array.ConvertAll(x, node => terms.Leverage((start + end) / 2, Math.Exp(node))),
        _below = new double[x.Length],
        _above = new double[x.Length],
        _own = new double[x.Length],
        _known = new double[x.Length],
        _ratios = new double[x.Length];
    private readonly bool[] _exercised = new bool[x.Length];
    private readonly double _jumpRate = terms.Jumps?.Rate ?? 0;
    private readonly JudgeJumps? _jumps = terms.Jumps is { } jumps
        ? new(
            jumps,
            x,
            terms.IsWatchedBetween(start, end) && terms.Barrier!.Lower is not null,
            terms.IsWatchedBetween(start, end) && terms.Barrier!.Upper is not null
        )
        : null;

    /// <summary>The value at the start, as a function of the spot.</summary>
    public Func<double, double> Solve(Func<double, double> atEnd, int split)
    {
        (double[] now, double[] older) = (Averages(node => atEnd(Math.Exp(node))), new double[x.Length]);
        (int steps, double lastStep) = (
            (CoarseSteps + (int)(2 * _jumpRate * (end - start))) * split * (terms.IsAmerican ? 2 : 1),
            double.PositiveInfinity
        );
        for (int k = 1; k <= steps; k++)
        {
            double step = (end - start) * (2.0 * k - 1) / steps / steps,
                ratio = step / lastStep,
                weight = (1 + ratio) / (1 + 2 * ratio),
                memory = ratio * ratio / (1 + 2 * ratio);
            for (int i = 0; i < x.Length; i++)
            {
                _known[i] = (1 + memory) * now[i] - memory * older[i];
            }

            double time = end - (end - start) * k * k / steps / steps;
            double[] foreseen = _jumps is null ? [] : [.. now.Zip(older, (last, before) => last + ratio * (last - before))];
            for (int i = 1; i < foreseen.Length - 1; i++)
            {
                _known[i] += weight * step * _jumpRate * _jumps!.MeanAt(i, foreseen, terms.RebateAt(time));
            }

            SetRows(time, weight * step);
            do
            {
                Eliminate(older);
            } while (terms.IsAmerican && ChangesPolicy(older));
            (now, older, lastStep) = (older, now, step);
        }

        return spot => Interpolate(now, Math.Clamp(Math.Log(spot), x[0], x[^1]));
    }

    /// <summary>Gauss's rule for ∫f and ∫f·(x − origin), on halves as long as that matters.</summary>
    private static (double Plain, double First) Moments(Func<double, double> f, double from, double to, double origin, int depth)
    {
        (double middle, double half) = ((from + to) / 2, (to - from) / 2);
        (double left, double right) = (middle - half * Math.Sqrt(0.6), middle + half * Math.Sqrt(0.6));
        (double a, double b, double c) = (f(left), f(middle), f(right));
        if (depth > 0 && half * Math.Abs(a - 2 * b + c) > 1e-7)
        {
            (double Plain, double First) low = Moments(f, from, middle, origin, depth - 1),
                high = Moments(f, middle, to, origin, depth - 1);
            return (low.Plain + high.Plain, low.First + high.First);
        }

        return (
            half * (5 * a + 8 * b + 5 * c) / 9,
            half * (5 * a * (left - origin) + 8 * b * (middle - origin) + 5 * c * (right - origin)) / 9
        );
    }

    /// <summary>Means under each node's hat, whose error is smooth in the cell size wherever a corner lies.</summary>
    private double[] Averages(Func<double, double> f)
    {
        double[] sums = new double[x.Length];
        for (int i = 1; i < x.Length; i++)
        {
            (double plain, double first) = Moments(f, x[i - 1], x[i], x[i - 1], depth: 3);
            sums[i - 1] += plain - first / (x[i] - x[i - 1]);
            sums[i] += first / (x[i] - x[i - 1]);
        }

        return [.. sums.Select((sum, i) => 2 * sum / (x[Math.Min(i + 1, x.Length - 1)] - x[Math.Max(i - 1, 0)]))];
    }

    /// <summary>The rows of I + h A at a time. A far end is only discounted, and a barrier's value is known.</summary>
    private void SetRows(double time, double h)
    {
        double Forward(RateCurve curve) => (Terms.Growth(curve, end) - Terms.Growth(curve, start)) / (end - start);
        (double variance, double rate) = (terms.Variance(time), Forward(terms.Market.Rate));
        double carry =
            rate
            - Forward(terms.Market.Dividend)
            - (terms.Jumps is { } jumps ? jumps.Rate * (Math.Exp(jumps.Mean + jumps.Volatility * jumps.Volatility / 2) - 1) : 0);
        for (int i = 1; i < x.Length - 1; i++)
        {
            (double left, double right) = (x[i] - x[i - 1], x[i + 1] - x[i]);
            double v = variance * _leverage[i] * _leverage[i],
                drift = carry - v / 2,
                diffusion = Math.Max(v, Math.Max(drift * left, -drift * right)),
                scale = h / (left * right * (left + right));
            (_below[i], _above[i]) = ((diffusion - drift * left) * right * scale, (diffusion + drift * right) * left * scale);
            _own[i] = 1 + h * (rate + _jumpRate) + _below[i] + _above[i];
        }

        bool isWatched = terms.IsWatchedBetween(start, end);
        foreach ((int i, double? level) in new[] { (0, terms.Barrier?.Lower), (x.Length - 1, terms.Barrier?.Upper) })
        {
            (_own[i], _known[i]) = isWatched && level is not null ? (1, terms.RebateAt(time)) : (1 + h * rate, _known[i]);
        }
    }

    /// <summary>Thomas's algorithm, in which an exercised node takes the payoff.</summary>
    private void Eliminate(double[] u)
    {
        (double ratio, double value) = (0, 0);
        for (int i = 0; i < u.Length; i++)
        {
            double inverse = 1 / (_own[i] - _below[i] * ratio);
            (ratio, value) = _exercised[i] ? (0, _payoff[i]) : (_above[i] * inverse, (_known[i] + _below[i] * value) * inverse);
            (_ratios[i], u[i]) = (ratio, value);
        }

        for (int i = u.Length - 2; i >= 0; i--)
        {
            u[i] += _ratios[i] * u[i + 1];
        }
    }

    private bool ChangesPolicy(double[] u)
    {
        bool changes = false;
        for (int i = 0; i < u.Length; i++)
        {
            // The slack keeps rounding from turning a node back and forth.
            double pull = _below[i] * u[Math.Max(i - 1, 0)] + _above[i] * u[Math.Min(i + 1, u.Length - 1)],
                gain = (_known[i] + pull) / _own[i] - _payoff[i];
            if (_payoff[i] > 0 && (_exercised[i] ? gain : -gain) > 1e-13 * _payoff[i])
            {
                (_exercised[i], changes) = (!_exercised[i], true);
            }
        }

        return changes;
    }

    /// <summary>The line between two nodes, bent by the harmonic mean of their curvatures, so that no corner makes it overshoot.</summary>
    private double Interpolate(double[] u, double at)
    {
        int found = Array.BinarySearch(x, at),
            i = Math.Clamp(found < 0 ? ~found - 1 : found, 0, x.Length - 2);
        double Slope(int cell) => (u[cell + 1] - u[cell]) / (x[cell + 1] - x[cell]);
        double Bend(int node) => (Slope(node) - Slope(node - 1)) / (x[node + 1] - x[node - 1]);
        (double left, double right) = (Bend(Math.Max(i, 1)), Bend(Math.Min(i + 1, x.Length - 2)));
        double bend = left * right > 0 ? 2 * left * right / (left + right) : 0;
        return u[i] + (at - x[i]) * (Slope(i) + bend * (at - x[i + 1]));
    }
}
