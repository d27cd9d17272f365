using HestonNative.Numerics.Dense;

namespace HestonNative.Reduction;

/// <summary>
/// The part of a DMD that has the full size. With S₀ = U Σ Vᵀ, every mode is B w for B = S₁ V Σ⁻¹ and an eigenvector w of UᵀB.
/// B is kept as Q R. Leading corners of these give every smaller mode count, so a sweep pays for this once.
/// </summary>
internal sealed class DmdSubspace
{
    // S₀ᵀS₀ squares the singular values, so rounding error hides those below about √ε.
    private const double GramRankFraction = 2e-8;

    public DmdSubspace(DenseMatrix snapshots, DmdVariant variant, int? mostModes, DenseAlgebra algebra)
    {
        Algebra = algebra;
        DenseMatrix before = snapshots.Slice(0, snapshots.Columns - 1);
        (SingularValues, DenseMatrix v, DenseMatrix? u) = variant == DmdVariant.Chen ? FromGram(before) : FromSvd(before);
        Rank = SnapshotMatrix.Rank(SingularValues, variant == DmdVariant.Chen ? GramRankFraction : Pod.RankFraction);
        if (Rank == 0)
        {
            throw new InvalidInputException("snapshots", "all snapshots but the last are zero");
        }

        int modes = Math.Min(mostModes ?? Rank, Rank);
        DenseMatrix scaled = v.Slice(0, modes).ScaleColumns(j => 1 / SingularValues[j]);

        // S₁ X is S times X moved down one row, which spares a copy of S₁.
        var shifted = new DenseMatrix(snapshots.Columns, modes);
        for (int j = 0; j < modes; j++)
        {
            scaled.Column(j).CopyTo(shifted.Column(j)[1..]);
        }

        DenseMatrix images = algebra.Multiply(snapshots, shifted);
        Operator = algebra.Multiply(u?.Slice(0, modes) ?? algebra.Multiply(before, scaled), images, transposeA: true);
        (Basis, Triangle) = algebra.ThinQr(images);
        Coordinates = algebra.Multiply(Basis, snapshots, transposeA: true);
    }

    public DenseAlgebra Algebra { get; }

    public double[] SingularValues { get; }

    public int Rank { get; }

    /// <summary>UᵀB.</summary>
    public DenseMatrix Operator { get; }

    /// <summary>Q.</summary>
    public DenseMatrix Basis { get; }

    /// <summary>R.</summary>
    public DenseMatrix Triangle { get; }

    /// <summary>QᵀS.</summary>
    public DenseMatrix Coordinates { get; }

    private (double[], DenseMatrix, DenseMatrix?) FromSvd(DenseMatrix before)
    {
        (DenseMatrix u, double[] values, DenseMatrix v) = Algebra.ThinSvd(before);
        return (values, v, u);
    }

    private (double[], DenseMatrix, DenseMatrix?) FromGram(DenseMatrix before)
    {
        (double[] squares, DenseMatrix ascending) = Algebra.SymmetricEigen(Algebra.Multiply(before, before, transposeA: true));
        var v = new DenseMatrix(squares.Length, Math.Min(before.Rows, squares.Length));
        for (int j = 0; j < v.Columns; j++)
        {
            ascending.Column(squares.Length - 1 - j).CopyTo(v.Column(j));
        }

        return ([.. Enumerable.Reverse(squares).Take(v.Columns).Select(square => Math.Sqrt(Math.Max(square, 0)))], v, null);
    }
}
