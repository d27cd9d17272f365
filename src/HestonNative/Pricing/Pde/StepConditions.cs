using HestonNative.Discretization;
using HestonNative.Numerics.Dense;

namespace HestonNative.Pricing.Pde;

/// <summary>What happens to the solution on a dividend or exercise date, between two stretches of time stepping.</summary>
internal sealed class StepConditions(UnitProblem problem, DgSpace space)
{
    // The maximum has a kink along an unknown curve, and a shifted field has many small ones.
    private const int ExtraPoints = 6;

    private readonly Projector _projector = new(space, 1);
    private readonly PointRule[] _fine = PointRule.For(space, space.Degree + ExtraPoints / 2, 2 * space.Degree + ExtraPoints);

    /// <summary>The x to which a dividend takes x; infinite if it takes the spot to zero.</summary>
    public static double AfterDrop(double x, double amount, bool underShareMeasure)
    {
        double sign = underShareMeasure ? -1 : 1;
        return sign * Math.Log(Math.Max(Math.Exp(sign * x) - amount, 0));
    }

    /// <summary>u ← max(u, payoff).</summary>
    public void Exercise(Span<double> field, ReadOnlySpan<double> payoff)
    {
        int n = space.BlockSize;
        Span<double> difference = stackalloc double[n],
            gain = stackalloc double[_fine[0].Count];
        for (int element = 0; element < space.Grid.Elements; element++)
        {
            int column = space.ColumnOf(element);
            if (problem.Payoff.Branch(space.Grid.X[column] + space.Grid.Width(column) / 2) == default)
            {
                continue;
            }

            PointRule rule = _fine[element % _fine.Length];
            Span<double> own = field.Slice(element * n, n);
            SmallKernels.Combine(1, payoff[(element * n)..], -1, own, difference);
            SmallKernels.Product(rule.ToPoints, difference, gain);
            System.Numerics.Tensors.TensorPrimitives.Max(gain, 0, gain);
            SmallKernels.AddProduct(rule.FromPoints, gain, own);
        }
    }

    /// <summary>u(S) ← u(S − amount). Under the share measure u is the value over S, so it also shrinks by (S − amount) / S.</summary>
    public void Drop(Span<double> field, double amount, ref FarSide low, ref FarSide high)
    {
        (FarSide below, FarSide above, bool share) = (low, high, problem.UnderShareMeasure);
        using var after = new PooledBuffer(field.Length);
        field.CopyTo(after.Span);

        double Before(double v, double x)
        {
            double to = AfterDrop(x, amount, share),
                shrink = share ? Math.Exp(x - to) : 1;
            return to <= below.X ? shrink * below.Beyond.At(to)
                : to >= above.X ? shrink * above.Beyond.Cash + above.Beyond.Asset * Math.Exp(share ? x : to)
                : shrink * space.Evaluate(after.Span, v, to);
        }

        FarSide edge = share ? above : below;
        double[] kinks = [AfterDrop(0, -amount, share), AfterDrop(edge.X, -amount, share)];
        _projector.Project(Before, kinks, field);
        (low, high) = (Dropped(low, amount), Dropped(high, amount));
    }

    private FarSide Dropped(FarSide side, double amount)
    {
        (double cash, double asset) = side.Beyond;
        bool wipedOut = double.IsInfinity(AfterDrop(side.X, amount, problem.UnderShareMeasure));
        return side.IsBarrier
            ? side
            : side with
            {
                Beyond = problem.UnderShareMeasure
                    ? wipedOut
                        ? new(0, asset)
                        : new(cash, asset - cash * amount)
                    : wipedOut
                        ? new(cash, 0)
                        : new(cash - asset * amount, asset),
            };
    }
}
