using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Sipg;

/// <summary>The L2 projection of a function of (v, x) onto a space.</summary>
internal sealed class Projector(DgSpace space, int extraPoints = 0)
{
    private readonly PointRule[] _rules = PointRule.For(space, space.Degree + 2 + extraPoints, space.Degree + 2 + extraPoints);

    /// <summary>Projects a function that is smooth between its kinks, the values of x where it or a derivative jumps.</summary>
    public void Project(Func<double, double, double> function, ReadOnlySpan<double> kinks, Span<double> field)
    {
        TensorGrid grid = space.Grid;
        Span<double> samples = stackalloc double[_rules[0].Count];
        List<double> cuts = [];
        for (int column = 0, element = 0; column < grid.Columns; column++)
        {
            double left = grid.X[column],
                width = grid.Width(column),
                scale = Math.Sqrt(width);
            cuts.Clear();
            foreach (double kink in kinks)
            {
                if (kink > left + 1e-12 * width && kink < left + (1 - 1e-12) * width)
                {
                    cuts.Add((kink - left) / width);
                }
            }

            foreach (PointRule rule in _rules)
            {
                Span<double> coefficients = field.Slice(element * space.BlockSize, space.BlockSize);
                if (cuts.Count > 0)
                {
                    ProjectInPieces(function, cuts, element, coefficients);
                }
                else
                {
                    for (int point = 0; point < samples.Length; point++)
                    {
                        samples[point] = scale * function(rule.V[point], left + width * rule.S[point]);
                    }

                    SmallKernels.Product(rule.FromPoints, samples, coefficients);
                }

                element++;
            }
        }
    }

    /// <summary>Splits the triangle in v wherever a cut meets the diagonal, and every slice at each cut.</summary>
    private void ProjectInPieces(Func<double, double, double> function, List<double> cuts, int element, Span<double> coefficients)
    {
        TriangleBasis basis = space.BasisOf(element);
        double left = space.Grid.X[space.ColumnOf(element)],
            width = space.Grid.Width(space.ColumnOf(element));
        double[] levels = [0, .. cuts.Select(cut => space.Grid.Rising ? cut : 1 - cut).Distinct().Order(), 1];
        double[] borders = [0, .. cuts.Order(), 1],
            values = new double[basis.Size];
        GaussRule across = GaussRule.Legendre(space.Degree + 3 + extraPoints);
        coefficients.Clear();
        for (int level = 1; level < levels.Length; level++)
        {
            double low = basis.Low + basis.Height * levels[level - 1],
                high = basis.Low + basis.Height * levels[level];
            GaussRule slices = GaussRule.Weighted(across.Count, low, high, basis.Power);
            for (int q = 0; q < slices.Count; q++)
            {
                double v = low + (high - low) * slices.Nodes[q];
                (double start, double extent) = basis.Slice((v - basis.Low) / basis.Height);
                for (int piece = 1; piece < borders.Length; piece++)
                {
                    double from = Math.Max(start, borders[piece - 1]),
                        length = Math.Min(start + extent, borders[piece]) - from;
                    for (int m = 0; m < across.Count && length > 0; m++)
                    {
                        double x = left + width * (from + length * across.Nodes[m]);
                        space.EvaluateBasis(element, v, x, values);
                        double weight = slices.Weights[q] * across.Weights[m] * length * width;
                        SmallKernels.Combine(weight * function(v, x), values, 1, coefficients, coefficients);
                    }
                }
            }
        }
    }
}
