namespace HestonNative.Numerics.Dense;

/// <summary>A column-major matrix.</summary>
internal sealed class DenseMatrix(int rows, int columns, double[] values)
{
    public DenseMatrix(int rows, int columns)
        : this(rows, columns, new double[checked(rows * columns)]) { }

    public int Rows => rows;

    public int Columns => columns;

    public double[] Values => values;

    public ref double this[int row, int column] => ref values[row + column * rows];

    public static DenseMatrix Identity(int size)
    {
        var identity = new DenseMatrix(size, size);
        SmallMatrix.AddToDiagonal(identity.Values, size, 1);
        return identity;
    }

    public Span<double> Column(int column) => values.AsSpan(column * rows, rows);

    /// <summary>A copy of some neighbouring columns.</summary>
    public DenseMatrix Slice(int first, int count) => new(rows, count, values.AsSpan(first * rows, count * rows).ToArray());

    /// <summary>A copy of the top left corner.</summary>
    public DenseMatrix Corner(int height, int width)
    {
        var corner = new DenseMatrix(height, width);
        for (int j = 0; j < width; j++)
        {
            Column(j)[..height].CopyTo(corner.Column(j));
        }

        return corner;
    }

    /// <summary>Its columns and then another's. It is this matrix itself if the other has none.</summary>
    public DenseMatrix Beside(DenseMatrix other) =>
        other.Columns == 0 ? this : new(rows, columns + other.Columns, [.. values, .. other.Values]);

    public DenseMatrix Copy() => Slice(0, columns);

    public DenseMatrix Transposed()
    {
        var transposed = new DenseMatrix(columns, rows);
        SmallMatrix.Transpose(values, rows, columns, transposed.Values);
        return transposed;
    }

    /// <summary>Multiplies each column by its factor, in place.</summary>
    public DenseMatrix ScaleColumns(Func<int, double> factor)
    {
        for (int j = 0; j < columns; j++)
        {
            System.Numerics.Tensors.TensorPrimitives.Multiply(Column(j), factor(j), Column(j));
        }

        return this;
    }
}
