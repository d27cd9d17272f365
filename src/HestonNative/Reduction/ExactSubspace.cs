using System.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Reduction;

/// <summary>
/// Tu's and Chen's DMD. With S₀ = U Σ Vᵀ, every mode is B w for B = S₁ V Σ⁻¹ and an eigenvector w of UᵀB. B is kept as Q R.
/// </summary>
internal sealed class ExactSubspace : DmdSubspace
{
    // S₀ᵀS₀ squares the singular values, so rounding error hides those below about √ε.
    private const double GramRankFraction = 2e-8;

    // UᵀB and R.
    private readonly DenseMatrix _operator,
        _triangle;

    public ExactSubspace(DenseMatrix snapshots, DmdVariant variant, int? mostModes, DenseAlgebra algebra)
        : base(algebra)
    {
        DenseMatrix before = snapshots.Slice(0, snapshots.Columns - 1);
        (DenseMatrix? u, SingularValues, DenseMatrix v) = variant == DmdVariant.Chen ? FromGram(before) : algebra.ThinSvd(before);
        Rank = SnapshotMatrix.Rank(SingularValues, variant == DmdVariant.Chen ? GramRankFraction : Pod.RankFraction);
        int modes = Math.Min(mostModes ?? Rank, Rank);
        DenseMatrix scaled = v.Slice(0, modes).ScaleColumns(j => 1 / SingularValues[j]);

        // S₁ X is S times X moved down one row, which spares a copy of S₁.
        var shifted = new DenseMatrix(snapshots.Columns, modes);
        for (int j = 0; j < modes; j++)
        {
            scaled.Column(j).CopyTo(shifted.Column(j)[1..]);
        }

        DenseMatrix images = algebra.Multiply(snapshots, shifted);
        _operator = algebra.Multiply(u?.Slice(0, modes) ?? algebra.Multiply(before, scaled), images, transposeA: true);
        (Basis, _triangle) = algebra.ThinQr(images);
        Coordinates = algebra.Multiply(Basis, snapshots, transposeA: true);
    }

    public override (Complex[] Values, DenseMatrix Vectors) Spectrum(int count, bool isStable)
    {
        (Complex[] values, DenseMatrix vectors) = Algebra.Eigen(_operator.Corner(count, count));
        return (
            isStable ? Array.ConvertAll(values, value => value / Math.Max(value.Magnitude, 1)) : values,
            Algebra.Multiply(_triangle.Corner(count, count), vectors)
        );
    }

    private (DenseMatrix? U, double[] Values, DenseMatrix V) FromGram(DenseMatrix before)
    {
        (double[] squares, DenseMatrix ascending) = Algebra.SymmetricEigen(Algebra.Multiply(before, before, transposeA: true));
        var v = new DenseMatrix(squares.Length, Math.Min(before.Rows, squares.Length));
        for (int j = 0; j < v.Columns; j++)
        {
            ascending.Column(squares.Length - 1 - j).CopyTo(v.Column(j));
        }

        return (null, [.. Enumerable.Reverse(squares).Take(v.Columns).Select(square => Math.Sqrt(Math.Max(square, 0)))], v);
    }
}
