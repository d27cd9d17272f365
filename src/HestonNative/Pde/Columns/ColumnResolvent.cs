using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What a slot does in one step.</summary>
/// <param name="Place">Its column's place in the bundle.</param>
/// <param name="Slot">Its place in the <see cref="ColumnFields{T}"/>. Under an obstacle, the next one holds its multiplier.</param>
/// <param name="Share">The step's length over the longest that the LU allows.</param>
/// <param name="BarrierCell">The cells before its continuous barrier, in the LU's order, if that is watched and lies on the mesh.</param>
/// <param name="Obstacle">The value of exercise, in the spot over that at the origin.</param>
internal readonly record struct ColumnStep(int Place, int Slot, double Share, int? BarrierCell, Affine Obstacle);

/// <summary>How a period's equation is factored.</summary>
/// <param name="Shift">γ.</param>
/// <param name="Order">The LU's order.</param>
/// <param name="StartsAtBarrier">Whether the LU's first node is on a barrier.</param>
/// <param name="Accuracy">The error that the rounds on the jumps, and rounding, may each leave, as a share of the solution.</param>
internal readonly record struct Factoring(double Shift, CellOrder Order, bool StartsAtBarrier, double Accuracy);

/// <summary>
/// R = (I + γA)⁻¹ of one period, with its jumps and its tangents, for a panel of slots. The two far ends are only discounted, and
/// values on a barrier stay. A workspace that allocates only to grow.
/// </summary>
internal sealed class ColumnResolvent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An elimination in single precision errs by about this share of the solution, times the root of the cell's largest diagonal entry.
    private const double SingleError = 3e-7;

    private const double LargeValue = 0.3;

    private readonly Generator _generator = new() { Leverage = new() { IsAveraged = true } };
    private readonly TangentOperator _tangents = new();
    private readonly JumpMatrix _jumps = new();
    private readonly CellMatrix _matrix = new();
    private readonly ColumnLu<T> _lu = new();
    private readonly AlignedBuffer _given = new(),
        _guess = new(),
        _jumped = new();
    private ColumnFields<T> _fields = new();
    private Period? _period;
    private CellOrder _order;
    private bool _startsAtBarrier;
    private double _shift;
    private int _rounds;

    public double Shift => _shift;

    /// <summary>Whether it factors the transpose, which <see cref="ApplyTransposed"/> needs.</summary>
    public bool IsTransposed { get; init; }

    /// <summary>It holds the terms of the last period.</summary>
    public Generator Generator => _generator;

    /// <summary>What R does to cash.</summary>
    private double Discount => 1 / (1 + _shift * _period!.Value.Rate);

    private Stage Stage => _fields.Stage;

    public void BeginStage(ColumnFields<T> fields)
    {
        _fields = fields;
        _period = null;
    }

    /// <summary>Takes a period's equation, in the x that the stage now has.</summary>
    public void Factor(in Period period, in Factoring factoring)
    {
        (double shift, CellOrder order, bool startsAtBarrier, double accuracy) = factoring;
        if (_period?.HasEquationOf(period) != true)
        {
            Stage.Sides = default;
            _generator.Integrate(Stage, period);
            _tangents.Integrate(Stage, period, _generator);
            if (!period.Jumps.IsNone && _period?.Jumps != period.Jumps)
            {
                _jumps.Build(Stage, period);
            }

            _shift = 0;
        }

        if (shift != _shift || order != _order)
        {
            _generator.Assemble(shift, _matrix);
            if (IsTransposed)
            {
                _matrix.Transpose();
            }

            _lu.Factor(_matrix, order, Math.Pow(accuracy / SingleError, 2));
        }

        _period = period;
        _order = order;
        _startsAtBarrier = startsAtBarrier;
        _tangents.Shift = _shift = shift;
        _rounds = StepSolver.RoundsFor(shift * period.Jumps.Rate, accuracy);
    }

    /// <summary>
    /// Overwrites a panel with R times it. The panel holds a field for each step, and then as many for each tangent. The steps are in the
    /// order of their barriers, from the furthest.
    /// </summary>
    public void Apply(Span<T> panel, ReadOnlySpan<ColumnStep> steps)
    {
        int length = steps.Length * _fields.Length;
        SolveLessCash(panel[..length], steps);
        if (Stage.Fields == 1)
        {
            return;
        }

        for (int i = 0; i < steps.Length; i++)
        {
            ForceTangents(panel[(i * _fields.Length)..], length, steps[i]);
        }

        for (int field = 1; field < Stage.Fields; field++)
        {
            Solve(panel.Slice(field * length, length), steps);
        }
    }

    /// <summary>Overwrites a panel with Rᵀ times it, but for what its ends gain. It must be zero on barriers, and there may be no jumps.</summary>
    public void ApplyTransposed(Span<T> panel, ReadOnlySpan<ColumnStep> steps) => Solve(panel, steps);

    /// <summary>Adds what the two far ends gain to a transposed solution, whose nodes ascend.</summary>
    public void AbsorbAtEnds(Span<T> vector)
    {
        (int size, int degree, int stride) = (_matrix.BlockSize, _matrix.Degree, _matrix.Stride);
        Span<double> inCell = stackalloc double[(degree + 1) * size],
            gain = stackalloc double[stride];
        foreach ((int cell, int end) in (ReadOnlySpan<(int, int)>)[(0, 0), (_matrix.Cells - 1, degree)])
        {
            Span<T> own = vector.Slice(cell * degree * size, inCell.Length);
            Precision.Widen<T>(own, inCell);
            gain.Clear();
            for (int node = 0; node <= degree; node++)
            {
                if (node != end)
                {
                    PaddedKernels.MultiplyVector(
                        _matrix.Block(cell, end, node),
                        inCell.Slice(node * size, size),
                        gain,
                        add: true
                    );
                }
            }

            SmallKernels.Combine(1, inCell[(end * size)..], -Discount, gain, gain[..size]);
            Precision.Round(gain[..size], 0, own.Slice(end * size, size));
        }
    }

    /// <summary>Sets a vector to zero on a step's two ends and beyond them.</summary>
    public void ClearOutside(Span<T> vector, in ColumnStep step)
    {
        Range inside = Inside(step);
        vector[..inside.Start].Clear();
        vector[inside.End..].Clear();
    }

    /// <summary>Writes −A u for the stage's field, at the nodes of some cells but the outermost two.</summary>
    public void WriteRate(Span<double> rate, Range cells)
    {
        _matrix.Multiply(Stage.Field, rate, cells);
        SmallKernels.Combine(1 / _shift, Stage.Field, -1 / _shift, rate, rate);
        if (_period!.Value.Jumps is { IsNone: false } jumps)
        {
            _jumps.Add(jumps.Rate, Stage.Field, rate);
        }
    }

    private int EndCell(in ColumnStep step) => step.BarrierCell ?? _matrix.Cells;

    /// <summary>The unknowns between a step's first node and its last.</summary>
    private Range Inside(in ColumnStep step) =>
        ((_order.FirstCell * _matrix.Degree + 1) * _matrix.BlockSize)..(EndCell(step) * _matrix.Degree * _matrix.BlockSize);

    /// <summary>
    /// Rounding errs in proportion to the values. A note is mostly cash, which R only discounts, so that is taken out of its solve.
    /// </summary>
    private void SolveLessCash(Span<T> vectors, ReadOnlySpan<ColumnStep> steps)
    {
        Span<double> cash = stackalloc double[steps.Length];
        for (int i = 0; i < steps.Length && !_startsAtBarrier && typeof(T) == typeof(float); i++)
        {
            double value = _fields.AtOrigin(vectors[(i * _fields.Length)..]);
            cash[i] = steps[i].BarrierCell is null && value > LargeValue ? value : 0;
        }

        AddCash(vectors, cash, -1);
        Solve(vectors, steps);
        AddCash(vectors, cash, Discount);
    }

    private void AddCash(Span<T> vectors, ReadOnlySpan<double> amounts, double factor)
    {
        for (int i = 0; i < amounts.Length; i++)
        {
            if (amounts[i] != 0)
            {
                Span<T> vector = vectors.Slice(i * _fields.Length, _fields.Length);
                TensorPrimitives.MultiplyAdd(_fields.Ones, T.CreateTruncating(factor * amounts[i]), vector, vector);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(Span<T> vectors, ReadOnlySpan<ColumnStep> steps)
    {
        Span<int> endCells = stackalloc int[steps.Length];
        T discount = T.CreateTruncating(Discount);
        int size = _matrix.BlockSize;
        for (int i = 0; i < steps.Length; i++)
        {
            endCells[i] = EndCell(steps[i]);
            Span<T> vector = vectors[(i * _fields.Length)..];
            Scale(vector[..(_startsAtBarrier ? 0 : size)], discount);
            Scale(vector.Slice((_matrix.Nodes - 1) * size, steps[i].BarrierCell is null ? size : 0), discount);
        }

        if (_period!.Value.Jumps.IsNone)
        {
            _lu.Solve(vectors, _fields.Length, endCells);
            return;
        }

        Span<T> given = _given.Reserve<T>(vectors.Length);
        vectors.CopyTo(given);
        for (int round = 0; round < _rounds; round++)
        {
            for (int i = 0, at = 0; i < steps.Length; i++, at += _fields.Length)
            {
                AddJumps(given[at..], vectors[at..], steps[i]);
            }

            _lu.Solve(vectors, _fields.Length, endCells);
        }
    }

    private static void Scale(Span<T> values, T factor)
    {
        foreach (ref T value in values)
        {
            value *= factor;
        }
    }

    /// <summary>Replaces a guess of the solution by the right-hand side plus γλ times the guess's mean after a jump.</summary>
    private void AddJumps(ReadOnlySpan<T> given, Span<T> guess, in ColumnStep step)
    {
        Span<double> unpacked = _guess.Zeros(Stage.Length),
            jumped = _jumped.Zeros(Stage.Length);
        _fields.Unpack(guess, unpacked);
        _jumps.Add(_shift * _period!.Value.Jumps.Rate, unpacked, jumped);
        given[.._fields.Length].CopyTo(guess);
        AddInside(jumped, guess, step);
    }

    /// <summary>Adds −γ A′ u to each tangent of a solved field u.</summary>
    private void ForceTangents(Span<T> field, int apart, in ColumnStep step)
    {
        _fields.Unpack(field, Stage.Field);
        Stage.Tangents.Clear();
        _tangents.AddForcing(Stage.Field, Stage.Tangents);
        for (int tangent = 1; tangent < Stage.Fields; tangent++)
        {
            AddInside(Stage.FieldAt(tangent), field[(tangent * apart)..], step);
        }
    }

    private void AddInside(ReadOnlySpan<double> addend, Span<T> vector, in ColumnStep step)
    {
        Span<T> packed = _guess.Reserve<T>(_fields.Length);
        _fields.Pack(addend, packed);
        Range inside = Inside(step);
        TensorPrimitives.Add<T>(vector[inside], packed[inside], vector[inside]);
    }
}
