using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;

namespace HestonNative.Tests.Sipg;

public class SpaceTests
{
    private static readonly TensorGrid Uneven = new([0, 0.01, 0.3, 1], [-1, -0.2, 0.5, 0.6], Rising: true);

    [Theory]
    [InlineData(0, 2, -0.9999)]
    [InlineData(0, 0.1, -0.4)]
    [InlineData(1e-6, 1, -0.9)]
    [InlineData(0.5, 0.7, 0)]
    public void Weighted_rules_integrate_powers_exactly(double low, double high, double power)
    {
        GaussRule rule = GaussRule.Weighted(8, low, high, power);
        for (int k = 0; k < 16; k++)
        {
            double exact = (Math.Pow(high, k + 1 + power) - Math.Pow(low, k + 1 + power)) / (k + 1 + power);
            Assert.Equal(1, rule.Nodes.Zip(rule.Weights, (t, w) => w * Math.Pow(low + (high - low) * t, k)).Sum() / exact, 1e-10);
        }
    }

    [Theory]
    [InlineData(1, 0, true)]
    [InlineData(4, -0.6, false)]
    [InlineData(6, -0.99, true)]
    public void The_basis_is_orthonormal_under_the_weight(int degree, double power, bool rising)
    {
        var space = new DgSpace(Uneven with { Rising = rising }, degree, power);
        double[] mass = new double[space.BlockSize * space.BlockSize];
        foreach (PointRule rule in PointRule.For(space, degree + 5, degree + 5))
        {
            SmallKernels.Multiply(rule.FromPoints, rule.ToPoints, mass, space.BlockSize, rule.Count);
            Support.AssertClose(DenseMatrix.Identity(space.BlockSize).Values, mass, 1e-10);
        }
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(-0.7, false)]
    public void Projection_is_exact_across_jumps_inside_a_cell(double power, bool rising)
    {
        var space = new DgSpace(Uneven with { Rising = rising }, 2, power);
        double[] pulse = new double[space.Size],
            test = new double[space.Size];
        new Projector(space).Project((_, x) => x is > 0.1 and < 0.3 ? 1 : 0, [0.1, 0.3], pulse);
        new Projector(space).Project((v, x) => v * x, [], test);

        // ∫∫ v^α v x over 0 < v < 1 and 0.1 < x < 0.3.
        Assert.Equal(0.04 / (2 + power), pulse.Zip(test, (a, b) => a * b).Sum(), 1e-13);
    }

    [Fact]
    public void Threads_do_not_change_the_matrix()
    {
        var space = new DgSpace(new TensorGrid(TensorGrid.Uniform(0, 1, 40), TensorGrid.Uniform(-1, 1, 60), true), 1, -0.3);
        var assembler = new Assembler(space, default);
        Coefficients operation = Coefficients.Heston(Support.Typical.Dynamics, 0.03, 0.01, -0.3);
        using BlockSparseMatrix one = assembler.Matrix(operation, 1),
            four = assembler.Matrix(operation, 4);
        Assert.True(one.Values.SequenceEqual(four.Values));
    }
}
