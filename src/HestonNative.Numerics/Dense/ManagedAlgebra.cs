using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// Dense algebra without native code. MathNet is scalar, so it decomposes only small matrices, and tall ones are ours.
/// </summary>
internal sealed class ManagedAlgebra : DenseAlgebra
{
    public override string Name => "managed";

    public override DenseMatrix Multiply(DenseMatrix a, DenseMatrix b, bool transposeA = false, bool transposeB = false)
    {
        DenseMatrix right = transposeB ? b.Transposed() : b;
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Rows, transposeA ? a.Rows : a.Columns);
        if (a.Values.Length == 0 || right.Values.Length == 0)
        {
            return new(transposeA ? a.Columns : a.Rows, right.Columns);
        }

        if (transposeA)
        {
            return TallProducts.Project(a.Values, right.Values, a.Rows);
        }

        var c = new DenseMatrix(a.Rows, right.Columns);
        TallProducts.AddProduct(1, a.Values, right.Values, c.Values, a.Rows);
        return c;
    }

    /// <summary>MathNet's SVD always makes the full U and V, so it only ever sees the square R of a thin QR.</summary>
    public override (DenseMatrix U, double[] Values, DenseMatrix V) ThinSvd(DenseMatrix a)
    {
        if (a.Rows < a.Columns)
        {
            (DenseMatrix v, double[] values, DenseMatrix u) = ThinSvd(a.Transposed());
            return (u, values, v);
        }

        var qr = new HouseholderQr(a);
        Svd<double> svd = Converged(() => ToMathNet(qr.R).Svd());
        return (qr.Times(FromMathNet(svd.U)), svd.S.ToArray(), FromMathNet(svd.VT).Transposed());
    }

    public override (double[] Values, DenseMatrix Vectors) SymmetricEigen(DenseMatrix a)
    {
        Evd<double> evd = Converged(() => ToMathNet(a).Evd(Symmetricity.Symmetric));
        return ([.. evd.EigenValues.Select(value => value.Real)], FromMathNet(evd.EigenVectors));
    }

    public override (Complex[] Values, DenseMatrix Vectors) Eigen(DenseMatrix a)
    {
        Evd<double> evd = Converged(() => ToMathNet(a).Evd(Symmetricity.Asymmetric));
        return (evd.EigenValues.ToArray(), FromMathNet(evd.EigenVectors));
    }

    protected override (DenseMatrix Q, DenseMatrix R) TallQr(DenseMatrix a)
    {
        var qr = new HouseholderQr(a);
        return (qr.Times(DenseMatrix.Identity(a.Columns), isUpperTriangular: true), qr.R);
    }

    private static Matrix<double> ToMathNet(DenseMatrix a) => Matrix<double>.Build.Dense(a.Rows, a.Columns, a.Values);

    private static DenseMatrix FromMathNet(Matrix<double> a) =>
        new(a.RowCount, a.ColumnCount, a.AsColumnMajorArray() ?? a.ToColumnMajorArray());

    private static T Converged<T>(Func<T> decompose)
    {
        try
        {
            return decompose();
        }
        catch (NonConvergenceException failure)
        {
            throw new ArithmeticException("a dense decomposition did not converge", failure);
        }
    }
}
