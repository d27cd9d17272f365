using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.TimeStepping;

/// <summary>
/// Solves u′ + A u = 0 by shift-and-invert Arnoldi. With S V = V H + h v eₘᵀ for one implicit step S, the equation becomes
/// y′ = (I − H⁻¹) y / γ, which is integrated exactly. The state is S V H⁻¹ y, which adds one term in v to V y and so holds nothing
/// of the stiffest modes. An instance is a workspace for one thread, and allocates only to grow.
/// </summary>
internal sealed class KrylovIntegrator
{
    private const int MostVectors = 160,
        ColumnLength = MostVectors + 1;

    // One pass of Gram-Schmidt loses orthogonality after this many vectors, or when it leaves this little of one.
    private const int SecondPassFrom = 12;
    private const double SecondPassBelow = 1e-3;

    private readonly AlignedBuffer _basis = new(),
        _hessenberg = new(),
        _inverse = new(),
        _coordinates = new();
    private readonly SmallExponential _exponential = new();
    private double _shift,
        _startNorm,
        _time;
    private int _length;

    /// <summary>The number of implicit steps taken, which is even.</summary>
    public int Count { get; private set; }

    private int Rows => PaddedKernels.Pad(Count);

    /// <summary>
    /// At how many even times the error is checked. Diffusion damps an early error, so the end alone will do. A drift does not: what it
    /// carries out of a small space is lost, and the end would show only a small solution with a small error.
    /// </summary>
    public int Checkpoints { get; set; } = 1;

    private Span<double> Coordinates => _coordinates.Span[..Rows];

    /// <summary>Starts an empty space at a state, whose length is padded.</summary>
    public void Begin(ReadOnlySpan<double> start, double shift)
    {
        (_length, _shift, Count) = (start.Length, shift, 0);
        _basis.Resize(0);
        start.CopyTo(_basis.Resize(_length));
        Normalise(Vector(0), _startNorm = Norm(start));
    }

    /// <summary>
    /// Grows the space to at least <paramref name="leastCount"/> vectors, and on until the last two carry less than the tolerance
    /// at both times. Returns what they carry, which estimates the error's norm.
    /// </summary>
    public double Converge(
        IImplicitStep step,
        (double Earliest, double Latest) times,
        double tolerance,
        int leastCount,
        CancellationToken cancellation
    )
    {
        for (int count = Math.Min(leastCount, MostVectors); ; count = Math.Min(Count + 2 + Count / 14 * 2, MostVectors))
        {
            while (Count < count || Count % 2 != 0)
            {
                cancellation.ThrowIfCancellationRequested();
                Extend(step);
            }

            InvertHessenberg();
            double error = times.Earliest < times.Latest ? ErrorAt(times.Earliest) : 0;
            error = Math.Max(error, ErrorOnTheWay(times.Latest));
            error = Math.Max(error, ErrorAt(times.Latest));
            if (error <= tolerance || Count == MostVectors || !double.IsFinite(Vector(Count)[0]))
            {
                return error;
            }
        }
    }

    public void MoveTo(double time)
    {
        if (time != _time)
        {
            _exponential.Compute(_inverse.Span, Count, -time / _shift, time / _shift);
            TensorPrimitives.Multiply(_exponential.LessIdentity[..Rows], _startNorm, _coordinates.Resize(Rows));
            Coordinates[0] += _startNorm;
            _time = time;
        }
    }

    /// <summary>Moves on by the time last given to <see cref="MoveTo"/>, for the price of a small product.</summary>
    public void MoveOn()
    {
        Span<double> before = stackalloc double[Count];
        Coordinates[..Count].CopyTo(before);
        PaddedKernels.MultiplyVector(_exponential.LessIdentity, before, Coordinates, add: true);
        _time = double.NaN;
    }

    /// <summary>Writes the state at the time reached.</summary>
    public void State(Span<double> state) => Expand(Coordinates, state);

    /// <summary>The number of vectors that a state has shares of.</summary>
    public int Vectors => Count + 1;

    /// <summary>Writes the share of each vector in the state at the time reached.</summary>
    public void Shares(Span<double> shares) => Shares(Coordinates, shares);

    /// <summary>Writes as much of the state's derivative as there is room for.</summary>
    public void Rate(Span<double> rate)
    {
        Span<double> slopes = stackalloc double[Rows];
        PaddedKernels.MultiplyVector(_inverse.Span, Coordinates[..Count], slopes);
        SmallKernels.Combine(1 / _shift, Coordinates, -1 / _shift, slopes, slopes);
        Expand(slopes, rate);
    }

    private static double Norm(ReadOnlySpan<double> vector)
    {
        double square = 0;
        PaddedKernels.Project(vector, vector, new Span<double>(ref square));
        return Math.Sqrt(square);
    }

    private static void Normalise(Span<double> vector, double norm) =>
        TensorPrimitives.Multiply(vector, norm > 1e-150 ? 1 / norm : 0, vector);

    public Span<double> Vector(int index) => _basis.Span.Slice(index * _length, _length);

    private Span<double> HessenbergColumn(int index) => _hessenberg.Span.Slice(index * ColumnLength, index + 2);

    private void Extend(IImplicitStep step)
    {
        _basis.Resize((Count + 2) * _length);
        _hessenberg.Resize((Count + 1) * ColumnLength);
        Span<double> next = Vector(Count + 1),
            column = HessenbergColumn(Count);
        Vector(Count).CopyTo(next);
        step.Apply(next);
        column.Clear();
        Orthogonalise(next, column[..^1]);
        column[^1] = Norm(next);
        if (Count >= SecondPassFrom || column[^1] < SecondPassBelow)
        {
            Orthogonalise(next, column[..^1]);
            column[^1] = Norm(next);
        }

        // Once the space holds the solution, only rounding is left. Later vectors are then zero, and their pivots 1.
        Normalise(next, column[^1]);
        if (column[^1] < 1e-14)
        {
            next.Clear();
            (column[^1], column[^2]) = (0, column[^2] == 0 ? 1 : column[^2]);
        }

        Count++;
    }

    /// <summary>One pass of classical Gram-Schmidt, which adds what it takes out to the column.</summary>
    private void Orthogonalise(Span<double> vector, Span<double> column)
    {
        Span<double> shares = stackalloc double[column.Length];
        PaddedKernels.Project(_basis.Span, vector, shares);
        for (int i = 0; i < shares.Length; i++)
        {
            (column[i], shares[i]) = (column[i] + shares[i], -shares[i]);
        }

        PaddedKernels.MultiplyVector(_basis.Span, shares, vector, add: true);
    }

    private void InvertHessenberg()
    {
        Span<double> inverse = _inverse.Zeros(Rows * Count);
        for (int j = 0; j < Count; j++)
        {
            HessenbergColumn(j)[..Math.Min(j + 2, Count)].CopyTo(inverse[(j * Rows)..]);
        }

        PaddedKernels.Invert(inverse, Count);
        _time = double.NaN;
    }

    /// <summary>h eₘᵀ H⁻¹ y, the share of the vector after the last.</summary>
    private double NextShare(ReadOnlySpan<double> coordinates)
    {
        ReadOnlySpan<double> inverse = _inverse.Span;
        double sum = 0;
        for (int j = 0, at = Count - 1; j < Count; j++, at += Rows)
        {
            sum += inverse[at] * coordinates[j];
        }

        return HessenbergColumn(Count - 1)[^1] * sum;
    }

    private double ErrorAt(double time)
    {
        MoveTo(time);
        return Error();
    }

    private double ErrorOnTheWay(double end)
    {
        double largest = Checkpoints > 1 ? ErrorAt(end / Checkpoints) : 0;
        for (int checkpoint = 2; checkpoint < Checkpoints; checkpoint++)
        {
            MoveOn();
            largest = Math.Max(largest, Error());
        }

        return largest;
    }

    private double Error()
    {
        double error = Math.Abs(Coordinates[Count - 1]) + Math.Abs(NextShare(Coordinates));
        return double.IsNaN(error) ? double.PositiveInfinity : error;
    }

    private void Shares(ReadOnlySpan<double> coordinates, Span<double> shares)
    {
        coordinates[..Count].CopyTo(shares);
        shares[Count] = NextShare(coordinates);
    }

    private void Expand(ReadOnlySpan<double> coordinates, Span<double> part)
    {
        Span<double> shares = stackalloc double[Vectors];
        Shares(coordinates, shares);
        PaddedKernels.MultiplyVector(_basis.Span, _length, shares, part);
    }
}
