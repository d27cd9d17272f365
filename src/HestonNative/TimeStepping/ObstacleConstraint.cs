using HestonNative.Discretization;
using HestonNative.Numerics.Dense;

namespace HestonNative.TimeStepping;

/// <summary>
/// u ≥ obstacle at the quadrature points of some columns, through a <see cref="Multiplier"/>. The obstacle is a field of the
/// space, so it can be met exactly. Elements that share a basis are kept together, so each transform is one matrix product.
/// </summary>
internal sealed class ObstacleConstraint : IConstraint, IDisposable
{
    private readonly DgSpace _space;
    private readonly PointRule[] _rules;
    private readonly int _firstColumn,
        _columns,
        _start,
        _length,
        _points;
    private readonly PooledBuffer _obstacle,
        _load,
        _grouped,
        _multiplier,
        _guess,
        _cap;
    private int _updates;

    public ObstacleConstraint(DgSpace space, ReadOnlySpan<double> obstacle, Range columns)
    {
        (_space, _rules) = (space, RulesFor(space));
        (_firstColumn, _columns) = columns.GetOffsetAndLength(space.Grid.Columns);
        (_start, _length) = (_firstColumn * _rules.Length * space.BlockSize, _columns * _rules.Length * space.BlockSize);
        _points = _columns * _rules[0].Count;
        int padded = Multiplier.Padded(_points * _rules.Length);
        (_obstacle, _load, _grouped) = (new(_length), PooledBuffer.Zeros(_length), new(_columns * space.BlockSize));
        (_multiplier, _guess, _cap) = (PooledBuffer.Zeros(padded), PooledBuffer.Zeros(padded), PooledBuffer.Zeros(padded));
        obstacle.Slice(_start, _length).CopyTo(_obstacle.Span);
    }

    public static PointRule[] RulesFor(DgSpace space) => PointRule.For(space, space.Degree + 1, space.Degree + 1);

    /// <summary>The multiplier over its cap, 0 to 1, ordered by basis, then column, then point.</summary>
    public void Activity(Span<double> activity)
    {
        for (int i = 0; i < activity.Length; i++)
        {
            activity[i] = _cap.Span[i] > 0 ? _multiplier.Span[i] / _cap.Span[i] : 0;
        }
    }

    /// <summary>Begins a run of steps over which holding the obstacle at x loses value at the rate carry(x).</summary>
    public void Begin(Func<double, double> carry)
    {
        int at = 0;
        foreach (PointRule rule in _rules)
        {
            for (int column = _firstColumn; column < _firstColumn + _columns; column++)
            {
                double left = _space.Grid.X[column],
                    width = _space.Grid.Width(column),
                    scale = Multiplier.Headroom * Math.Sqrt(width);
                foreach (double s in rule.S)
                {
                    _cap.Span[at++] = scale * Math.Max(carry(left + width * s), 0);
                }
            }
        }

        _updates = 0;
    }

    public void Predict(double h, Span<double> rightSide)
    {
        Span<double> part = rightSide.Slice(_start, _length);
        SmallKernels.Combine(h, _load.Span, 1, part, part);
    }

    public void Correct(double h, Span<double> state)
    {
        Span<double> part = state.Slice(_start, _length),
            load = _load.Span,
            grouped = _grouped.Span;
        int n = _space.BlockSize,
            stride = _rules.Length * n;
        for (int i = 0; i < _rules.Length && _columns > 0; i++)
        {
            SmallKernels.CombineBlocks(
                1 / h,
                _obstacle.Span[(i * n)..],
                stride,
                -1 / h,
                part[(i * n)..],
                stride,
                grouped,
                n,
                (n, _columns)
            );
            SmallKernels.Multiply(
                _rules[i].ToPoints,
                grouped,
                _guess.Span.Slice(i * _points, _points),
                _rules[i].Count,
                n,
                accumulate: true
            );
        }

        Multiplier.Update(_multiplier.Span, _guess.Span, _cap.Span, momentum: ++_updates > 1 ? 1 : 0, leastGuess: 0);
        SmallKernels.Combine(-h, load, 1, part, part);
        for (int i = 0; i < _rules.Length && _columns > 0; i++)
        {
            SmallKernels.Multiply(_rules[i].FromPoints, _multiplier.Span[(i * _points)..], grouped, n, _rules[i].Count);
            SmallKernels.CombineBlocks(h, grouped, n, 1, part[(i * n)..], stride, part[(i * n)..], stride, (n, _columns));
            SmallKernels.Multiply(_rules[i].FromPoints, _guess.Span[(i * _points)..], grouped, n, _rules[i].Count);
            SmallKernels.CombineBlocks(1, grouped, n, 0, grouped, n, load[(i * n)..], stride, (n, _columns));
        }
    }

    public void Dispose()
    {
        _obstacle.Dispose();
        _load.Dispose();
        _grouped.Dispose();
        _multiplier.Dispose();
        _guess.Dispose();
        _cap.Dispose();
    }
}
