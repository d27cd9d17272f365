using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The transpose of a <see cref="ColumnStepper{T}"/>: it takes the weights with which a price reads a column one step into the future.
/// Each solve meets the one that it mirrors, and the pair goes to the gradient. A workspace that allocates only to grow.
/// </summary>
/// <param name="resolvent">The transposed one.</param>
/// <param name="saved">What the backward steps left.</param>
/// <param name="gradient">Where the pairs go.</param>
internal sealed class TransposedStepper<T>(ColumnResolvent<T> resolvent, SavedVectors<T> saved, OperatorGradient<T> gradient)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer _solved = new(),
        _kept = new();
    private ColumnFields<T> _weights = new();

    public void Step(ColumnFields<T> weights, ColumnStep[] panel, LaguerreRule rule, bool hasObstacle)
    {
        _weights = weights;
        _solved.Reserve<T>(panel.Length * weights.Length);
        _kept.Reserve<T>(panel.Length * weights.Length);
        if (hasObstacle)
        {
            StepUnderObstacle(panel, rule);
        }
        else
        {
            StepFreely(panel, rule);
        }
    }

    private static T Number(double value) => T.CreateTruncating(value);

    private Span<T> Solved(int place) => _solved.As<T>().Slice(place * _weights.Length, _weights.Length);

    private Span<T> Kept(int place) => _kept.As<T>().Slice(place * _weights.Length, _weights.Length);

    /// <summary>The sum of each weight times (I − Rᵀ)ᵏ p, by Horner's rule.</summary>
    private void StepFreely(ColumnStep[] panel, LaguerreRule rule)
    {
        Span<T> sums = _kept.As<T>();
        sums.Clear();
        for (int k = rule.Order; k >= 1; k--)
        {
            for (int i = 0; i < panel.Length; i++)
            {
                TensorPrimitives.MultiplyAdd(
                    _weights.Slot(panel[i].Slot),
                    Number(rule.Weight(k, panel[i].Share)),
                    Kept(i),
                    Kept(i)
                );
            }

            TensorPrimitives.Negate(sums, _solved.As<T>());
            Solve(panel);
            TensorPrimitives.Add<T>(sums, _solved.As<T>(), sums);
        }

        for (int i = 0; i < panel.Length; i++)
        {
            Span<T> own = _weights.Slot(panel[i].Slot);
            TensorPrimitives.Add<T>(own, Kept(i), own);
            resolvent.ClearOutside(own, panel[i]);
        }
    }

    /// <summary>
    /// Backwards, U comes from u + m and V from (1 − c) u + c U + m, and the step ends at (1 − a) u + (a − b) U + b V. Here the weights
    /// of V give those of U, and both give those of u.
    /// </summary>
    private void StepUnderObstacle(ColumnStep[] panel, LaguerreRule rule)
    {
        double c = 1 / rule.Gamma - 1;
        for (int i = 0; i < panel.Length; i++)
        {
            TensorPrimitives.Multiply(_weights.Slot(panel[i].Slot), Number(rule.StageWeights(panel[i].Share).Second), Solved(i));
        }

        UnprojectAndSolve(panel);
        for (int i = 0; i < panel.Length; i++)
        {
            (double a, double b) = rule.StageWeights(panel[i].Share);
            Span<T> own = _weights.Slot(panel[i].Slot);
            TensorPrimitives.Multiply(own, Number(a - b), Kept(i));
            TensorPrimitives.Multiply(own, Number(1 - a), own);
            TensorPrimitives.MultiplyAdd(Solved(i), Number(1 - c), own, own);
            TensorPrimitives.MultiplyAdd(Solved(i), Number(c), Kept(i), Solved(i));
        }

        UnprojectAndSolve(panel);
        for (int i = 0; i < panel.Length; i++)
        {
            Span<T> own = _weights.Slot(panel[i].Slot);
            TensorPrimitives.Add<T>(own, Solved(i), own);
            resolvent.ClearOutside(own, panel[i]);
        }
    }

    /// <summary>Takes the weights of a stage and of its multiplier to those of its right-hand side and of the multiplier before.</summary>
    private void UnprojectAndSolve(ColumnStep[] panel)
    {
        int length = _weights.Length;
        for (int i = panel.Length - 1; i >= 0; i--)
        {
            // These are the derivatives that ColumnStepper.SaveProjection left.
            ReadOnlySpan<T> slopes = saved.Pop(3 * length);
            Span<T> stage = Solved(i),
                multiplier = _weights.Slot(panel[i].Slot + 1),
                held = Kept(i);
            TensorPrimitives.Multiply(slopes.Slice(length, length), multiplier, held);
            TensorPrimitives.MultiplyAdd(slopes[..length], stage, held, held);
            TensorPrimitives.Multiply(slopes[(2 * length)..], stage, multiplier);
            TensorPrimitives.Subtract<T>(multiplier, held, multiplier);
            held.CopyTo(stage);
        }

        Solve(panel);
        for (int i = 0; i < panel.Length; i++)
        {
            Span<T> multiplier = _weights.Slot(panel[i].Slot + 1);
            TensorPrimitives.Add<T>(multiplier, Solved(i), multiplier);
        }
    }

    private void Solve(ColumnStep[] panel)
    {
        for (int i = 0; i < panel.Length; i++)
        {
            resolvent.ClearOutside(Solved(i), panel[i]);
        }

        resolvent.ApplyTransposed(_solved.As<T>(), panel);
        ReadOnlySpan<T> solutions = saved.Pop(panel.Length * _weights.Length);
        for (int i = 0; i < panel.Length; i++)
        {
            gradient.Add(panel[i].Place, Solved(i), solutions.Slice(i * _weights.Length, _weights.Length));
        }
    }
}
