using System.Numerics.Tensors;

namespace HestonNative.Numerics.Dense;

/// <summary>A + shift × I = Rᵀ R for a symmetric A. MathNet's factorisation is scalar, and measured several times slower.</summary>
internal sealed class Cholesky(int size)
{
    private readonly DenseMatrix _upper = new(size, size);

    /// <summary>Reads the upper triangle. False if the matrix is not positive definite.</summary>
    public bool TryFactor(DenseMatrix a, double shift)
    {
        for (int j = 0; j < size; j++)
        {
            Span<double> above = _upper.Column(j)[..j];
            a.Column(j)[..j].CopyTo(above);
            SolveTransposed(above);
            _upper[j, j] = Math.Sqrt(a[j, j] + shift - TensorPrimitives.SumOfSquares<double>(above));
            if (!(_upper[j, j] > 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Overwrites a right-hand side with the solution.</summary>
    public void Solve(Span<double> x)
    {
        SolveTransposed(x);
        for (int j = size - 1; j >= 0; j--)
        {
            x[j] /= _upper[j, j];
            TensorPrimitives.MultiplyAdd(_upper.Column(j)[..j], -x[j], x[..j], x[..j]);
        }
    }

    /// <summary>With as large a leading corner of Rᵀ as x is long.</summary>
    private void SolveTransposed(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - TensorPrimitives.Dot<double>(_upper.Column(i)[..i], x[..i])) / _upper[i, i];
        }
    }
}
