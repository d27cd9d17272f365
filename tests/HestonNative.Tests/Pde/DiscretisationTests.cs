using HestonNative.Fourier;
using HestonNative.Numerics.Banded;
using HestonNative.Pde;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Tests.Pde;

/// <summary>The engine's parts on meshes laid by hand, against closed forms and Fourier.</summary>
public class DiscretisationTests
{
    private static readonly HestonModel Model = new(0.05, 2, 0.06, 0.4, -0.6);
    private static readonly VariancePlan Plan = new(0, 1.2, 0.04, 4, 0, Model.V0, Model.V0);
    private static readonly Period Year = new(0, 1, Model.Dynamics, 0, 0);

    [Theory]
    [InlineData(0.4)]
    [InlineData(1.5)]
    public void The_occupation_measure_has_the_variances_discounted_moments(double sigma)
    {
        // m(k) = λ ∫ e^(−λt) E v^k dt obeys (λ + kκ) m(k) = λ v0^k + k (κθ + ½(k − 1)σ²) m(k − 1).
        var measure = new OccupationMeasure();
        measure.Build(Plan with { High = 8 }, [Year with { Model = Model.Dynamics with { Sigma = sigma } }], 200);
        double Moment(int k) =>
            Plan.Discount * measure.Weights.ToArray().Zip(measure.Variances.ToArray(), (w, v) => w * Math.Pow(v, k)).Sum();
        double first = (4 * 0.05 + 0.12) / (4 + 2),
            second = (4 * 0.05 * 0.05 + 2 * (0.12 + sigma * sigma / 2) * first) / (4 + 4);
        Assert.Equal(1, Moment(0), 1e-12);
        Assert.Equal(1, Moment(1) / first, 1e-6);
        Assert.Equal(1, Moment(2) / second, 1e-3);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(96)]
    public void The_variance_basis_is_orthonormal_and_nodal(int size)
    {
        var basis = new VarianceBasis();
        basis.Build(Plan with { High = 0.5 }, [Year], new Stretch(0, 0.5, 0.05, 0.05), size);
        double[] table = basis.Table(0).ToArray(),
            values = new double[basis.Stride];
        for (int i = 0; i < size; i++)
        {
            double[] unit = [.. Enumerable.Range(0, size).Select(j => i == j ? 1.0 : 0)];
            double Inner(int j) =>
                Enumerable.Range(0, basis.Points).Sum(q => table[i * basis.Points + q] * table[j * basis.Points + q]);
            Support.AssertClose(unit, Enumerable.Range(0, size).Select(Inner), 1e-9);
            basis.Evaluate(basis.Nodes[i], values);
            Support.AssertClose(unit, values[..size].Select(value => value * basis.RootWeights[i]), 1e-7);
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.6, 0)]
    [InlineData(0.3, -1.5)]
    public void The_operator_gives_hestons_equation_in_any_coordinates(double power, double shear)
    {
        // For u = e^(2x) (1 + v²), the equation's right side is known in closed form.
        const double Rate = 0.05,
            Yield = 0.02,
            Shift = 0.01;
        double Right(double x, double v) =>
            Math.Exp(2 * x)
            * (
                (1 + v * v) * (v + 2 * (Rate - Yield) - Rate)
                + 4 * Model.Rho * Model.Sigma * v * v
                + Model.Sigma * Model.Sigma * v
                + 4 * (0.06 - v) * v
            );
        Stage stage = Build(new Stretch(0.1, power, 0.05, 0.05, shear), 20, 6, 16);
        var generator = new Generator();
        var matrix = new CellMatrix();
        generator.Integrate(stage, new Period(0, 1, Model.Dynamics, Rate, Yield));
        generator.Assemble(Shift, matrix);
        for (int at = 0; at < stage.Size; at++)
        {
            (int node, int line) = Math.DivRem(at, stage.Basis.Stride);
            (double x, double v) = (Math.Log(stage.Spots[at]), stage.Basis.Nodes[line]);
            double inside = node == 0 || node == stage.Mesh.Nodes.Length - 1 ? 0 : 1;
            stage.Field[at] =
                stage.Mesh.RootMasses[node]
                * stage.Basis.RootWeights[line]
                * (Math.Exp(2 * x) * (1 + v * v) - inside * Shift * Right(x, v));
        }

        using var lu = new ManagedCellLu();
        lu.Factor(matrix);
        lu.Solve(stage.Field);
        var reading = new FieldLine();
        reading.Aim(stage, 0.07, derivatives: true);
        FieldSlopes got = reading.Slopes(0.23, stage.Field);
        double exact = Math.Exp(0.46) * (1 + 0.07 * 0.07);
        Assert.Equal(exact, reading.Value(0.23), 1e-8);
        Support.AssertClose(
            [2 * exact, 4 * exact, 0.14 * Math.Exp(0.46), exact, 0.28 * Math.Exp(0.46)],
            [got.Dx, got.Dxx, got.Dv, got.Dtau, got.Dxv],
            1e-5
        );
        Assert.Equal(2 * Math.Exp(0.46), got.Dvv, 1e-4);
    }

    [Theory]
    [InlineData(2, 32, 2e-5)]
    [InlineData(3, 24, 3e-7)]
    [InlineData(4, 16, 2e-7)]
    public void The_price_at_an_edge_converges_at_twice_the_degree(int degree, int cells, double size)
    {
        (double coarse, double fine) = (Error(cells, degree, 24), Error(2 * cells, degree, 24));
        Assert.InRange(Math.Log2(coarse / fine), 2 * degree - 1, 2 * degree + 3);
        Assert.InRange(fine, 0, size);
    }

    [Fact]
    public void The_price_converges_geometrically_in_the_polynomials()
    {
        double[] errors = [.. ((int[])[4, 6, 10]).Select(size => Error(40, 5, size))];
        Assert.InRange(errors[0], 1e-6, 1e-3);
        Assert.InRange(errors[1], 0, errors[0] / 4);
        Assert.InRange(errors[2], 0, Math.Min(errors[1] / 16, 1e-8));
    }

    [Fact]
    public void A_dividend_is_carried_between_unlike_stages()
    {
        (Stage later, Stage earlier) = (Build(Stretch.None, 30, 5, 8), Build(Stretch.None, 22, 4, 6));
        var put = new Affine(1, -1);
        later.Interpolate(put, later.Field);
        later.Sides = new(new(put), new(put));
        new StageTransfer().Carry(later, new(UnitPayoff.Put, new DiscreteDividend(0.1, Inverted: false)), earlier);
        var reading = new FieldLine();
        reading.Aim(earlier, 0.08);
        Assert.All((double[])[-1.3, -0.2, 0.45], x => Assert.Equal(1.1 - Math.Exp(x), reading.Value(x), 2e-6));

        // Below the dividend the spot is wiped out.
        Assert.Equal(1, reading.Value(-2.9), 1e-9);
    }

    private static Stage Build(Stretch stretch, int cells, int degree, int size)
    {
        double[] edges = [.. Enumerable.Range(0, cells + 1).Select(i => 6.0 * i / cells - 3)];
        return Stage.Of(new(Plan, (Period[])[Year], stretch, size, edges, degree));
    }

    /// <summary>The error of an at-the-money put of one year on equal cells.</summary>
    private static double Error(int cells, int degree, int size)
    {
        Stage stage = Build(new Stretch(0, 0.4, 0.1, 0.05), cells, degree, size);
        var period = new Period(0, 1, Model.Dynamics, 0, 0);
        (var generator, var matrix, var krylov, var reading) = (
            new Generator(),
            new CellMatrix(),
            new KrylovIntegrator(),
            new FieldLine()
        );
        using var lu = new ManagedCellLu();
        var step = new SidedStep(new(lu));
        new StageTransfer().Carry(null, Settlement.Alone(UnitPayoff.Put), stage);
        generator.Integrate(stage, period);
        generator.Assemble(0.05, matrix);
        lu.Factor(matrix);
        step.Begin(stage, period, 0.05, 1);
        krylov.Begin(stage.Field, 0.05);
        krylov.Converge(step, (1, 1), 1e-12, 20, CancellationToken.None);
        krylov.MoveTo(1);
        krylov.State(stage.Field);
        reading.Aim(stage, Model.V0);
        var exact = new Jet[1];
        FourierSolver.Solve(Model, UnitPayoff.Put, [], [new Query(Model.V0, 0, 1, 0)], Detail.Value, exact);
        return Math.Abs(reading.Value(0) - exact[0].Value);
    }
}
