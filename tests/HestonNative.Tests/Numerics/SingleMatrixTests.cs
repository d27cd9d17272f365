using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Tests.Numerics;

/// <summary>Both vector widths run on any processor, since the runtime emulates what it lacks.</summary>
public unsafe class SingleMatrixTests
{
    public static TheoryData<bool, int> Shapes =>
        new()
        {
            { false, 16 },
            { false, 48 },
            { false, 96 },
            { true, 16 },
            { true, 48 },
            { true, 96 },
            { true, 112 },
        };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void An_inverse_undoes_its_product(bool wide, int size)
    {
        var random = new Random(size);
        var matrix = new DenseMatrix(size, size, random.RandomValues(size * size));
        SmallMatrix.AddToDiagonal(matrix.Values, size, 8);
        (double[] x, double[] y, float[] back) = (random.RandomValues(size), new double[size], new float[size]);
        SmallKernels.Product(matrix.Values, x, y);
        var single = new SingleMatrix(matrix);
        fixed (float* values = single.Values)
        {
            if (wide)
            {
                SingleInverse<WideLanes<float>>.Invert(values, size);
            }
            else
            {
                SingleInverse<UsualLanes<float>>.Invert(values, size);
            }
        }

        single.Multiply(Singles(y), back);
        Support.AssertClose(x, back.Select(value => (double)value), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_product_with_a_corner_equals_the_plain_loop(bool wide, int rows)
    {
        const int Stride = 128;
        var random = new Random(rows);
        for (int columns = 0; columns < 6; columns++)
        {
            bool add = columns % 3 > 0;
            float[] a = Singles(random.RandomValues(Stride * columns)),
                x = Singles(random.RandomValues(columns)),
                y = Singles(random.RandomValues(Stride));
            double[] expected =
            [
                .. y.Select(
                    (old, i) =>
                        i >= rows ? old : (add ? old : 0) + x.Select((factor, j) => (double)factor * a[i + j * Stride]).Sum()
                ),
            ];
            fixed (
                float* pa = a,
                    px = x,
                    py = y
            )
            {
                if (wide)
                {
                    VectorProduct.WideStrips<WideLanes<float>, float>(pa, Stride, px, columns, py, rows, add);
                }
                else
                {
                    VectorProduct.WideStrips<UsualLanes<float>, float>(pa, Stride, px, columns, py, rows, add);
                }
            }

            Support.AssertClose(expected, y.Select(value => (double)value), 1e-6);
        }
    }

    private static float[] Singles(double[] values) => Array.ConvertAll(values, value => (float)value);
}
