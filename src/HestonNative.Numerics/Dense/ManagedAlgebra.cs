using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace HestonNative.Numerics.Dense;

/// <summary>Dense algebra without native code: MathNet's decompositions, and our vectorised products, as MathNet's are scalar.</summary>
internal sealed class ManagedAlgebra : DenseAlgebra
{
    public override string Name => "managed";

    public override DenseMatrix Multiply(DenseMatrix a, DenseMatrix b, bool transposeA = false, bool transposeB = false)
    {
        var c = new DenseMatrix(transposeA ? a.Columns : a.Rows, transposeB ? b.Rows : b.Columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(transposeB ? b.Columns : b.Rows, transposeA ? a.Rows : a.Columns);
        if (transposeA)
        {
            DenseMatrix right = transposeB ? b.Transposed() : b;
            for (int k = 0; k < c.Values.Length; k++)
            {
                c.Values[k] = TensorPrimitives.Dot(a.Column(k % c.Rows), right.Column(k / c.Rows));
            }
        }
        else
        {
            SmallKernels.Multiply(a.Values, b.Values, c.Values, a.Rows, a.Columns, transposeB);
        }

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

        (DenseMatrix q, DenseMatrix r) = TallQr(a);
        Svd<double> svd = Converged(() => ToMathNet(r).Svd());
        return (Multiply(q, FromMathNet(svd.U)), svd.S.ToArray(), FromMathNet(svd.VT).Transposed());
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
        QR<double> qr = ToMathNet(a).QR(QRMethod.Thin);
        return (FromMathNet(qr.Q), FromMathNet(qr.R));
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
