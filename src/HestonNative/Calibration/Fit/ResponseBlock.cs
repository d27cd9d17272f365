using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;

namespace HestonNative.Calibration;

/// <summary>
/// One stage of a fit, to first order. It keeps the slope of its squared errors at zero, so H δz + E δy + Q δq = 0, where z is what it
/// chooses, y is the spot and all that earlier stages chose, and q is its quotes.
/// </summary>
/// <param name="Curvature">The factors of H.</param>
/// <param name="OnBounds">The entries of z that stay where they are.</param>
/// <param name="ByEarlier">E.</param>
/// <param name="ByQuote">Q.</param>
internal sealed record ResponseBlock(Cholesky Curvature, int[] OnBounds, DenseMatrix ByEarlier, DenseMatrix ByQuote)
{
    /// <summary>The place of z in a vector that starts with y.</summary>
    public Range Own => ByEarlier.Columns..(ByEarlier.Columns + ByEarlier.Rows);

    /// <summary>Overwrites a vector with H⁻¹ times it.</summary>
    public void Solve(double[] vector)
    {
        Array.ForEach(OnBounds, held => vector[held] = 0);
        Curvature.Solve(vector);
    }

    /// <summary>Passes a price's gradient in z on to y, in place, and returns what it makes in q.</summary>
    public double[] PassBack(double[] gradient)
    {
        double[] adjoint = gradient[Own],
            vegas = new double[ByQuote.Columns];
        Solve(adjoint);
        for (int earlier = 0; earlier < ByEarlier.Columns; earlier++)
        {
            gradient[earlier] -= TensorPrimitives.Dot<double>(ByEarlier.Column(earlier), adjoint);
        }

        for (int quote = 0; quote < vegas.Length; quote++)
        {
            vegas[quote] = -TensorPrimitives.Dot<double>(ByQuote.Column(quote), adjoint);
        }

        return vegas;
    }
}
