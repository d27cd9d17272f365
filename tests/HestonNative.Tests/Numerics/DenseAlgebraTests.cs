using System.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Tests.Numerics;

public class DenseAlgebraTests
{
    [SkippableTheory]
    [MemberData(nameof(Support.DenseBackends), MemberType = typeof(Support))]
    public void Thin_factors_are_orthonormal_and_multiply_back(string backend)
    {
        DenseAlgebra algebra = Support.Dense(backend);
        Assert.Equal(backend, algebra.Name);
        foreach ((int rows, int columns) in new[] { (60_000, 4), (301, 53), (33, 33), (7, 7), (3, 9), (1, 1) })
        {
            var a = new DenseMatrix(rows, columns, new Random(1).RandomValues(rows * columns));
            (DenseMatrix q, DenseMatrix r) = algebra.ThinQr(a);
            (DenseMatrix u, double[] values, DenseMatrix v) = algebra.ThinSvd(a);
            foreach (DenseMatrix basis in new[] { q, u, v })
            {
                Support.AssertClose(
                    DenseMatrix.Identity(Math.Min(rows, columns)).Values,
                    algebra.Multiply(basis, basis, transposeA: true).Values,
                    1e-12
                );
            }

            Support.AssertClose(a.Values, algebra.Multiply(q, r).Values, 1e-11);
            Support.AssertClose(a.Values, algebra.Multiply(u.ScaleColumns(j => values[j]), v, transposeB: true).Values, 1e-11);
            Assert.Equal(values.OrderDescending(), values);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Support.DenseBackends), MemberType = typeof(Support))]
    public void Eigenpairs_satisfy_their_equation(string backend)
    {
        const int Size = 9;
        DenseAlgebra algebra = Support.Dense(backend);
        var a = new DenseMatrix(Size, Size, new Random(2).RandomValues(Size * Size));
        (Complex[] values, DenseMatrix vectors) = algebra.Eigen(a);
        DenseMatrix images = algebra.Multiply(a, vectors);
        Assert.Contains(values, value => value.Imaginary > 0);
        foreach (int j in Enumerable.Range(0, Size).Where(j => values[j].Imaginary >= 0))
        {
            Complex Entry(DenseMatrix m, int i) => new(m[i, j], values[j].Imaginary > 0 ? m[i, j + 1] : 0);
            Assert.All(Enumerable.Range(0, Size), i =>
                Assert.True((Entry(images, i) - values[j] * Entry(vectors, i)).Magnitude < 1e-12)
            );
        }

        DenseMatrix gram = algebra.Multiply(a, a, transposeA: true);
        (double[] squares, DenseMatrix axes) = algebra.SymmetricEigen(gram);
        Support.AssertClose(algebra.ThinSvd(a).Values.Select(value => value * value).Order(), squares, 1e-12);
        Support.AssertClose(algebra.Multiply(gram, axes).Values, axes.ScaleColumns(j => squares[j]).Values, 1e-12);
    }

    [Fact]
    public void A_file_that_is_no_library_is_refused_by_name() =>
        Assert.Contains(
            "paper.csv",
            Assert.Throws<InvalidInputException>(() => Backends.Dense(Support.DataFile("paper.csv"))).Message
        );
}
