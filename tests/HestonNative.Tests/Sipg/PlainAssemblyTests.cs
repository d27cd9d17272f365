using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;
using MathNet.Numerics.Integration;
using Point = (double V, double X);

namespace HestonNative.Tests.Sipg;

/// <summary>The weak form of docs/other-methods.md, integrated term by term from corners and basis values alone, against the fast assembly.</summary>
public class PlainAssemblyTests
{
    private const int Degree = 2;

    private static readonly Coefficients C = Coefficients.Heston(new(1, 0.02, 0.3, -0.6), 0.5, 0, 0);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_fast_assembly_equals_the_plain_weak_form(bool rising)
    {
        // On these cells the flow crosses no edge in both directions, so Gauss's rule is exact for the upwind term too.
        var space = new DgSpace(new TensorGrid([0.1, 0.13, 0.2], [-4, -1, 0.5], rising), Degree);
        using BlockSparseMatrix matrix = new Assembler(
            space,
            new(Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet)
        ).Matrix(C);
        var random = new Random(1);
        (double[] u, double[] w, double[] image) = (
            random.RandomValues(space.Size),
            random.RandomValues(space.Size),
            new double[space.Size]
        );
        matrix.Multiply(u, image);
        Triangle[] mesh = [.. Enumerable.Range(0, space.Grid.Elements).Select(element => new Triangle(space, element))];
        double plain = mesh.Sum(own => Volume(own, u, w) + Enumerable.Range(0, 3).Sum(edge => Edge(own, edge, mesh, u, w)));
        Assert.Equal(1, w.Zip(image, (a, b) => a * b).Sum() / plain, 1e-9);
    }

    private static double Dot(Point a, Point b) => a.V * b.V + a.X * b.X;

    private static Point Flux(Point at, Point slope) =>
        (at.V * (C.Avv * slope.V + C.Avx * slope.X), at.V * (C.Avx * slope.V + C.Axx * slope.X));

    private static Point Flow(Point at) => (C.Bv + C.BvSlope * at.V, C.Bx + C.BxSlope * at.V);

    private static Point Between(Point a, Point b, double t) => (double.Lerp(a.V, b.V, t), double.Lerp(a.X, b.X, t));

    private static double Integral(Func<double, double> of) => GaussLegendreRule.Integrate(of, 0, 1, 6);

    /// <summary>∫ A∇u·∇w + (b·∇u) w + r u w.</summary>
    private static double Volume(Triangle k, double[] u, double[] w)
    {
        double At(Point p) =>
            Dot(Flux(p, k.Slope(u, p)), k.Slope(w, p))
            + (Dot(Flow(p), k.Slope(u, p)) + C.Reaction * k.Value(u, p)) * k.Value(w, p);
        return 2
            * k.Area
            * Integral(s => s * Integral(t => At(Between(k.Corners[0], Between(k.Corners[1], k.Corners[2], t), s))));
    }

    /// <summary>One triangle's share of ∫ (penalty + inflow) [u] w − {A∇u·n} [w] − [u] {A∇w·n}.</summary>
    private static double Edge(Triangle own, int edge, Triangle[] mesh, double[] u, double[] w)
    {
        (Point a, Point b, Point opposite) = (own.Corners[edge], own.Corners[(edge + 1) % 3], own.Corners[(edge + 2) % 3]);
        double length = double.Hypot(b.V - a.V, b.X - a.X),
            outwards = Math.Sign(Dot((b.X - a.X, a.V - b.V), (a.V - opposite.V, a.X - opposite.X))) / length;
        Point n = (outwards * (b.X - a.X), outwards * (a.V - b.V));
        Triangle? other = Array.Find(mesh, k => k != own && k.Corners.Contains(a) && k.Corners.Contains(b));
        double At(Point p)
        {
            double jump = own.Value(u, p) - (other?.Value(u, p) ?? 0),
                meanFlux = Dot(Flux(p, Between(own.Slope(u, p), (other ?? own).Slope(u, p), 0.5)), n),
                penalty =
                    (Degree + 1)
                    * (Degree + 1)
                    * Dot(Flux(p, n), n)
                    * length
                    * (other is null ? 2 / own.Area : (1 / own.Area + 1 / other.Area) / 2);
            return ((penalty + Math.Max(-Dot(Flow(p), n), 0)) * jump - meanFlux) * own.Value(w, p)
                - (other is null ? 1 : 0.5) * jump * Dot(Flux(p, own.Slope(w, p)), n);
        }

        return length * Integral(t => At(Between(a, b, t)));
    }

    private sealed class Triangle
    {
        private readonly DgSpace _space;
        private readonly int _element;

        public Triangle(DgSpace space, int element)
        {
            (_space, _element, TensorGrid grid) = (space, element, space.Grid);
            (int half, int row, int column) = (element % 2, element / 2 % grid.Rows, space.ColumnOf(element));
            Corners =
            [
                (grid.V[row + half], grid.X[column]),
                (grid.V[row + half], grid.X[column + 1]),
                (grid.V[row + 1 - half], grid.X[column + (half == 0 == grid.Rising ? 1 : 0)]),
            ];
            Area = grid.Height(row) * grid.Width(column) / 2;
        }

        public Point[] Corners { get; }

        public double Area { get; }

        public double Value(double[] field, Point at)
        {
            double[] basis = new double[_space.BlockSize];
            _space.EvaluateBasis(_element, at.V, at.X, basis);
            return basis.Zip(field.Skip(_element * basis.Length), (a, b) => a * b).Sum();
        }

        /// <summary>Central differences are exact for a quadratic.</summary>
        public Point Slope(double[] field, Point at) =>
            (
                (Value(field, (at.V + 0.01, at.X)) - Value(field, (at.V - 0.01, at.X))) / 0.02,
                (Value(field, (at.V, at.X + 0.1)) - Value(field, (at.V, at.X - 0.1))) / 0.2
            );
    }
}
