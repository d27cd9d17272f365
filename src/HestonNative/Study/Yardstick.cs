using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;

namespace HestonNative.Study;

/// <summary>
/// A full run, kept so that models in one orthonormal basis can be measured against it. A model's error is what lies outside the
/// basis, and the error of its coordinates.
/// </summary>
internal sealed class Yardstick
{
    private readonly DenseMatrix _coordinates;
    private readonly double _price;

    // For each step, the squared norms of the state and of its part outside the basis.
    private readonly double[] _sizes,
        _outside;

    public Yardstick(DenseMatrix snapshots, double price, DenseMatrix basis, DenseAlgebra algebra)
    {
        _price = price;
        _coordinates = algebra.Multiply(basis, snapshots, transposeA: true);
        _sizes = new double[snapshots.Columns];
        _outside = new double[snapshots.Columns];
        DenseMatrix inside = algebra.Multiply(basis, _coordinates);
        for (int k = 0; k < snapshots.Columns; k++)
        {
            _outside[k] = Math.Pow(TensorPrimitives.Distance<double>(inside.Column(k), snapshots.Column(k)), 2);
            _sizes[k] = TensorPrimitives.SumOfSquares<double>(snapshots.Column(k));
        }
    }

    public ModelErrors Measure(ReducedModel model)
    {
        (DenseMatrix history, double price) = (model.History(), model.Price());
        double[] squares =
        [
            .. _outside.Select(
                (outside, k) =>
                    outside
                    + Math.Pow(TensorPrimitives.Distance<double>(_coordinates.Column(k)[..history.Rows], history.Column(k)), 2)
                    + Math.Pow(TensorPrimitives.Norm<double>([0, .. _coordinates.Column(k)[history.Rows..]]), 2)
            ),
        ];
        return double.IsFinite(price + squares.Sum())
            ? new(
                price,
                FullOrderResult.Distance(price, _price),
                Math.Sqrt(squares.Sum() / _sizes.Sum()),
                [.. squares.Zip(_sizes, (square, size) => Math.Sqrt(square / Math.Max(size, 1e-300)))]
            )
            : throw new InvalidInputException(
                "stable",
                $"{history.Rows} modes overflow before the maturity; train for longer, or give {Remedy.Switch("stable")}"
            );
    }
}

/// <summary>A reduced model's price, and its relative errors: in that, over all steps, and at each step.</summary>
internal sealed record ModelErrors(double Price, double OfPrice, double Frobenius, double[] ByStep);
