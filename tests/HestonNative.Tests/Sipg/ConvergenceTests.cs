using System.Numerics.Tensors;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;

namespace HestonNative.Tests.Sipg;

/// <summary>Manufactured solutions, with Heston's operator written out here in its plain form.</summary>
public class ConvergenceTests
{
    private const double Rate = 0.05,
        Dividend = 0.02;

    [Theory]
    [InlineData(1, 5e-3)]
    [InlineData(2, 1e-4)]
    [InlineData(3, 5e-6)]
    [InlineData(4, 1e-7)]
    [InlineData(5, 2e-9)]
    [InlineData(6, 1e-10)]
    public void Space_error_has_order_p_plus_one_with_dirichlet_and_flux_sides(int degree, double largest)
    {
        var model = new HestonModel(0.1, 1, 0.5, 0.9, -0.5);
        var sides = new Sides(Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet, Condition.Flux);
        int cells = degree < 5 ? 6 : 4;
        (double coarse, double fine) = (
            SteadyError(model, 0.2, sides, degree, cells),
            SteadyError(model, 0.2, sides, degree, 2 * cells)
        );
        Assert.InRange(Math.Log2(coarse / fine), degree + 0.75, degree + 1.4);
        Assert.InRange(fine, 0, largest);
    }

    /// <summary>With ρ ≠ 0 the tangential flux term is not symmetric, so it is not adjoint consistent and costs half an order.</summary>
    [Theory]
    [InlineData(1, 0, 2)]
    [InlineData(3, 0, 4)]
    [InlineData(1, -0.5, 1.5)]
    [InlineData(3, -0.5, 3.5)]
    public void A_zero_derivative_side_converges(int degree, double rho, double order)
    {
        var model = new HestonModel(0.1, 1, 0.5, 0.9, rho);
        var sides = new Sides(Condition.Dirichlet, Condition.ZeroDerivative, Condition.Dirichlet, Condition.Flux);
        (double coarse, double fine) = (SteadyError(model, 0.2, sides, degree, 6), SteadyError(model, 0.2, sides, degree, 12));
        Assert.Equal(order, Math.Log2(coarse / fine), 0.25);
        Assert.InRange(fine, 0, degree == 1 ? 1e-2 : 1e-5);
    }

    /// <summary>Paths that drift away from a side seldom reach it, so it needs no condition.</summary>
    [Theory]
    [InlineData(1, 3e-3)]
    [InlineData(3, 3e-6)]
    public void An_open_side_converges_where_the_variance_drifts_away_from_it(int degree, double largest)
    {
        var model = new HestonModel(0.1, 4, 0.3, 0.01, -0.5);
        var sides = new Sides(Condition.Open, Condition.Open, Condition.Dirichlet, Condition.Flux);
        (double coarse, double fine) = (SteadyError(model, 0.2, sides, degree, 6), SteadyError(model, 0.2, sides, degree, 12));
        Assert.InRange(Math.Log2(coarse / fine), degree + 0.7, degree + 1.4);
        Assert.InRange(fine, 0, largest);
    }

    [Theory]
    [InlineData(2, 0.7)]
    [InlineData(3, -0.7)]
    public void The_weighted_scheme_keeps_its_order_from_zero_variance_with_feller_broken(int degree, double rho)
    {
        var model = new HestonModel(0.1, 0.5, 0.04, 1.5, rho);
        var sides = new Sides(Condition.Flux, Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet);
        (double coarse, double fine) = (SteadyError(model, 0, sides, degree, 6), SteadyError(model, 0, sides, degree, 12));
        Assert.InRange(Math.Log2(coarse / fine), degree + 0.7, degree + 1.4);
        Assert.InRange(fine, 0, 1e-2 * Math.Pow(0.1, degree - 1));
    }

    [Fact]
    public void Backward_euler_has_order_one()
    {
        // u = e^(x − qτ) solves the equation, so all error beyond the space's is the time scheme's.
        const double Yield = 0.8;
        var space = new DgSpace(new TensorGrid([0.1, 0.3], [-0.5, 0, 0.5], true), 6);
        var assembler = new Assembler(
            space,
            new Sides(Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet)
        );
        Coefficients operation = Coefficients.Heston(Support.Typical.Dynamics, Rate, Yield, 0);
        using BlockSparseMatrix matrix = assembler.Matrix(operation);
        using ISparseLu lu = SparseSolver.Select("auto").Analyze(space.Pattern, space.BlockSize);
        double[] exact = Project(space, (_, x) => Math.Exp(x - Yield)),
            load = new double[space.Size];
        BoundaryLoad sides = assembler.Load(operation, Enum.GetValues<Side>());
        sides.Add([.. sides.Points.Select(point => Math.Exp(point.X))], load);
        double Error(int steps)
        {
            lu.Factor(matrix, 1, 1.0 / steps);
            double[] state = Project(space, (_, x) => Math.Exp(x));
            for (int step = 1; step <= steps; step++)
            {
                TensorPrimitives.MultiplyAdd(load, Math.Exp(-Yield * step / steps) / steps, state, state);
                lu.Solve(state);
            }

            return TensorPrimitives.Distance(state, exact);
        }

        Assert.Equal(1, Math.Log2(Error(40) / Error(80)), 0.05);
        Assert.InRange(Error(80), 1e-5, 1e-3);
    }

    private static double[] Project(DgSpace space, Func<double, double, double> function)
    {
        double[] field = new double[space.Size];
        new Projector(space, 3).Project(function, [], field);
        return field;
    }

    /// <summary>The L2 error of u − L u = f for u = cos(3 (v − 1)) sin(2x + 1), whose derivative in v vanishes at v = 1.</summary>
    private static double SteadyError(HestonModel m, double lowV, Sides sides, int degree, int cells)
    {
        static double Exact(double v, double x) => Math.Cos(3 * (v - 1)) * Math.Sin(2 * x + 1);
        static double ByV(double v, double x) => -3 * Math.Sin(3 * (v - 1)) * Math.Sin(2 * x + 1);
        static double ByX(double v, double x) => 2 * Math.Cos(3 * (v - 1)) * Math.Cos(2 * x + 1);
        double Source(double v, double x) =>
            (1 + Rate + v * (2 + 4.5 * m.Sigma * m.Sigma)) * Exact(v, x)
            - (Rate - Dividend - v / 2) * ByX(v, x)
            - m.Kappa * (m.Theta - v) * ByV(v, x)
            + 6 * m.Rho * m.Sigma * v * Math.Sin(3 * (v - 1)) * Math.Cos(2 * x + 1);

        var grid = new TensorGrid(
            TensorGrid.Uniform(lowV, 1, cells),
            [.. TensorGrid.Uniform(-1, 1, 2 * cells).Select(t => Math.Sinh(t) / 1.5)],
            m.Rho > 0
        );
        var space = new DgSpace(grid, degree, lowV == 0 ? Math.Clamp(m.Dynamics.FellerRatio - 1, -0.9999, 0) : 0);
        var assembler = new Assembler(space, sides);
        Coefficients operation = Coefficients.Heston(m.Dynamics, Rate, Dividend, space.Power);
        double[] u = Project(space, Source);
        foreach (Side side in Enum.GetValues<Side>().Where(side => sides[side] == Condition.Dirichlet || side == Side.HighX))
        {
            Func<double, double, double> data =
                sides[side] == Condition.Dirichlet ? Exact : (v, x) => v / 2 * (m.Rho * m.Sigma * ByV(v, x) + ByX(v, x));
            BoundaryLoad load = assembler.Load(operation, side);
            load.Add([.. load.Points.Select(point => data(point.V, point.X))], u);
        }

        using BlockSparseMatrix matrix = assembler.Matrix(operation);
        using ISparseLu lu = SparseSolver.Select("auto").Analyze(space.Pattern, space.BlockSize);
        lu.Factor(matrix, 1, 1);
        lu.Solve(u);
        var richer = new DgSpace(grid, degree + 2, space.Power);
        return TensorPrimitives.Norm(Project(richer, (v, x) => space.Evaluate(u, v, x) - Exact(v, x)));
    }
}
