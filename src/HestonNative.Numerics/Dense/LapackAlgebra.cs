using System.Numerics;
using HestonNative.Numerics.Interop;

namespace HestonNative.Numerics.Dense;

/// <summary>Dense algebra by MKL, OpenBLAS or another Fortran LAPACK.</summary>
internal sealed class LapackAlgebra(Lapack lapack) : DenseAlgebra
{
    public override string Name => lapack.Vendor;

    public string Version => lapack.Version;

    public string Location => lapack.Library.Location;

    /// <summary>Binds a library and checks one known answer. Null if there is no library.</summary>
    /// <exception cref="DllNotFoundException">The library lacks a routine, has 64-bit integers or gives a wrong answer.</exception>
    public static LapackAlgebra? From(LoadedLibrary? library)
    {
        if (library is null)
        {
            return null;
        }

        var algebra = new LapackAlgebra(new Lapack(library));
        return
            algebra.ThinSvd(new DenseMatrix(2, 2, [3, 4, 0, 5])).Values is [var first, var second]
            && Math.Abs(first * first - 45) + Math.Abs(second * second - 5) < 1e-12
            ? algebra
            : throw new DllNotFoundException(
                $"{library.Location} gave wrong singular values for a known matrix, so it is not used"
            );
    }

    public override DenseMatrix Multiply(DenseMatrix a, DenseMatrix b, bool transposeA = false, bool transposeB = false)
    {
        var c = new DenseMatrix(transposeA ? a.Columns : a.Rows, transposeB ? b.Rows : b.Columns);
        int depth = transposeA ? a.Rows : a.Columns;
        ArgumentOutOfRangeException.ThrowIfNotEqual(transposeB ? b.Columns : b.Rows, depth);
        if (c.Values.Length > 0 && depth > 0)
        {
            lapack.Multiply(transposeA, transposeB, (c.Rows, c.Columns, depth), a.Values, b.Values, c.Values);
        }

        return c;
    }

    public override (DenseMatrix U, double[] Values, DenseMatrix V) ThinSvd(DenseMatrix a)
    {
        double[] values = new double[Math.Min(a.Rows, a.Columns)];
        DenseMatrix u = new(a.Rows, values.Length),
            vt = new(values.Length, a.Columns);
        lapack.Svd(a.Rows, a.Columns, a.Copy().Values, values, u.Values, vt.Values);
        return (u, values, vt.Transposed());
    }

    public override (double[] Values, DenseMatrix Vectors) SymmetricEigen(DenseMatrix a)
    {
        (double[] values, DenseMatrix vectors) = (new double[a.Rows], a.Copy());
        lapack.SymmetricEigen(vectors.Values, values);
        return (values, vectors);
    }

    public override (Complex[] Values, DenseMatrix Vectors) Eigen(DenseMatrix a)
    {
        double[] real = new double[a.Rows],
            imaginary = new double[a.Rows];
        var vectors = new DenseMatrix(a.Rows, a.Rows);
        lapack.Eigen(a.Copy().Values, real, imaginary, vectors.Values);
        return ([.. real.Zip(imaginary, (x, y) => new Complex(x, y))], vectors);
    }

    protected override (DenseMatrix Q, DenseMatrix R) TallQr(DenseMatrix a)
    {
        DenseMatrix q = a.Copy(),
            r = new(a.Columns, a.Columns);
        double[] tau = new double[a.Columns];
        lapack.FactorQr(a.Rows, a.Columns, q.Values, tau);
        for (int j = 0; j < a.Columns; j++)
        {
            q.Column(j)[..(j + 1)].CopyTo(r.Column(j));
        }

        lapack.FormQ(a.Rows, a.Columns, q.Values, tau);
        return (q, r);
    }
}
