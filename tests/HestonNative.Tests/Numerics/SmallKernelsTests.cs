using CsCheck;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Tests.Numerics;

public class SmallKernelsTests
{
    [Fact]
    public void Products_of_every_shape_equal_the_plain_loop() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int[1, 11], Gen.Int[0, 9], Gen.Bool, Gen.Bool)
            .Sample(
                (rows, columns, depth, transposed, accumulate) =>
                {
                    var random = new Random(rows);
                    double[] a = random.RandomValues(rows * depth),
                        b = random.RandomValues(depth * columns),
                        c = random.RandomValues(rows * columns);
                    double[] expected =
                    [
                        .. c.Select(
                            (old, k) =>
                                (accumulate ? old : 0)
                                + Enumerable
                                    .Range(0, depth)
                                    .Sum(p =>
                                        a[k % rows + p * rows] * b[transposed ? k / rows + p * columns : p + k / rows * depth]
                                    )
                        ),
                    ];
                    SmallKernels.Multiply(a, b, c, rows, depth, transposed, accumulate);
                    Support.AssertClose(expected, c, 1e-14);
                },
                seed: "0N0XIzNsQ0O2",
                iter: 2000,
                threads: 1
            );

    [Fact]
    public void Rounded_products_agree_to_single_precision() =>
        Gen.Select(Gen.Int[1, 150], Gen.Int[0, 40])
            .Sample(
                (rows, columns) =>
                {
                    var random = new Random(rows);
                    double[] a = random.RandomValues(rows * columns),
                        x = random.RandomValues(columns),
                        expected = random.RandomValues(rows),
                        y = [.. expected];
                    SmallKernels.AddProduct(a, [.. x.Select(value => 2 * value)], expected);
                    new SingleMatrix(new DenseMatrix(rows, columns, a)).Multiply(2, x, y, add: true);
                    Support.AssertClose(expected, y, 2e-6);
                },
                seed: "0N0XIzNsQ0O2",
                iter: 300,
                threads: 1
            );

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(37)]
    public void The_inverse_inverts_despite_zeros_on_the_diagonal(int n)
    {
        double[] a = new Random(n).RandomValues(n * n),
            product = new double[n * n];
        a[0] = n > 1 ? 0 : 2;
        double[] inverse = [.. a];
        Assert.True(SmallMatrix.TryInvert(inverse, n));
        SmallKernels.Multiply(a, inverse, product, n, n);
        Support.AssertClose(DenseMatrix.Identity(n).Values, product, 1e-11);
        Assert.False(SmallMatrix.TryInvert(new double[n * n], n));
    }
}
