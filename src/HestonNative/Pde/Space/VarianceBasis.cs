using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A few global polynomials ψ in z, orthonormal under the occupation measure times the stretch. They are the Lagrange polynomials
/// of that measure's Gauss nodes, so a function's coefficient is its value at a node times the root of the node's weight.
/// </summary>
internal sealed class VarianceBasis
{
    private readonly AlignedBuffer _recurrence = new(),
        _scales = new(),
        _modal = new(),
        _tables = new(),
        _tests = new(),
        _eigenvectors = new(),
        _toNodal = new(),
        _nodal = new();

    public OccupationMeasure Measure { get; } = new();

    public Stretch Stretch { get; private set; }

    /// <summary>The number of polynomials, which is even.</summary>
    public int Size { get; private set; }

    /// <summary>The size with its padding.</summary>
    public int Stride { get; private set; }

    /// <summary>The number of the measure's points.</summary>
    public int Points { get; private set; }

    /// <summary>The ascending Gauss nodes, as variances.</summary>
    public ReadOnlySpan<double> Nodes => _nodal.Span[..Size];

    /// <summary>The coefficients of the function 1, padded with zeros.</summary>
    public ReadOnlySpan<double> RootWeights => _toNodal.Span[..Stride];

    /// <summary>The node at which the weights reach one half.</summary>
    public double Median
    {
        get
        {
            int node = 0;
            for (double sum = RootWeights[0] * RootWeights[0]; sum < 0.5; sum += RootWeights[node] * RootWeights[node])
            {
                node++;
            }

            return Nodes[node];
        }
    }

    /// <summary>The stretch at the nodes, padded.</summary>
    public ReadOnlySpan<double> NodeScales => _nodal.Span.Slice(Stride, Stride);

    /// <summary>The stretch's origin at the nodes, padded.</summary>
    public ReadOnlySpan<double> NodeOrigins => _nodal.Span[(2 * Stride)..];

    /// <summary>The stretch at the measure's points.</summary>
    public ReadOnlySpan<double> PointScales => _scales.Span[..Points];

    /// <summary>The stretch's origin at the measure's points.</summary>
    public ReadOnlySpan<double> PointOrigins => _scales.Span[Points..];

    /// <summary>√w at the measure's points.</summary>
    public ReadOnlySpan<double> PointRootWeights => _modal.Span[..Points];

    /// <summary>√w ψ at the measure's points, a point to a padded column.</summary>
    public ReadOnlySpan<double> Tests => _tests.Span;

    private Span<double> Centres => _recurrence.Span[..Size];

    private Span<double> Couplings => _recurrence.Span[(Size + 1)..];

    /// <summary>√w times ψ or its first or second derivative in z, at the measure's points, a polynomial to a column.</summary>
    public ReadOnlySpan<double> Table(int derivative) => _tables.Span.Slice(derivative * Points * Size, Points * Size);

    public void Build(in VariancePlan plan, ReadOnlySpan<Period> periods, in Stretch stretch, int size)
    {
        (Stretch, Size, Stride, Points) = (stretch, size, PaddedKernels.Pad(size), PaddedKernels.Pad(3 * size + 8));
        Measure.Build(plan, periods, Points);
        StretchAt(Measure.Variances, _scales.Resize(2 * Points)[..Points]);
        for (int point = 0; point < Points; point++)
        {
            _scales.Span[Points + point] = stretch.Origin(Measure.Variances[point]);
        }

        Orthonormalise();
        FindNodes();
        Span<double> tables = _tables.Resize(3 * Points * size);
        for (int at = 0; at < tables.Length; at += Points * size)
        {
            PaddedKernels.Multiply(
                _modal.Span[at..],
                Strided.ByColumns(_eigenvectors.Span, size),
                tables.Slice(at, Points * size),
                Points,
                size
            );
        }

        PaddedKernels.Multiply(
            _toNodal.Span,
            Strided.Transposed(_modal.Span, Points),
            _tests.Resize(Stride * Points),
            Stride,
            size
        );
    }

    /// <summary>Writes every ψ at a variance, padded, and then as many of its first two derivatives in v as there is room for.</summary>
    public void Evaluate(double v, Span<double> values)
    {
        int orders = values.Length / Stride;
        Span<double> modal = stackalloc double[orders * Size],
            centres = Centres,
            couplings = Couplings;
        double z = Measure.PointOf(v),
            slope = 1 / (Measure.LogSpan * (v + Measure.Plan.Shift));
        modal[0] = 1;
        for (int n = 1; n < Size; n++)
        {
            (double offset, double inverse, double back) = (
                z - centres[n - 1],
                1 / couplings[n - 1],
                n > 1 ? couplings[n - 2] : 0
            );
            for (int order = 0, at = n; order < orders; order++, at += Size)
            {
                double lower = order > 0 ? order * slope * modal[at - Size - 1] : 0;
                lower -= order > 1 ? slope / (v + Measure.Plan.Shift) * modal[n - 1] : 0;
                modal[at] = (offset * modal[at - 1] + lower - back * modal[Math.Max(at - 2, 0)]) * inverse;
            }
        }

        PaddedKernels.Multiply(_toNodal.Span, Strided.ByColumns(modal, Size), values, Stride, Size);
    }

    /// <summary>The padded matrix that takes a function's coefficients in another basis to those of its interpolant in this one.</summary>
    public ReadOnlySpan<double> ChangeFrom(VarianceBasis other, AlignedBuffer storage)
    {
        Span<double> change = storage.Zeros(Stride * other.Size),
            values = stackalloc double[other.Stride];
        for (int node = 0; node < Size; node++)
        {
            other.Evaluate(Nodes[node], values);
            for (int j = 0; j < other.Size; j++)
            {
                change[node + j * Stride] = RootWeights[node] * values[j];
            }
        }

        return change;
    }

    private static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    private void StretchAt(ReadOnlySpan<double> variances, Span<double> scales)
    {
        if (Stretch.Power == 0)
        {
            scales.Fill(1);
            return;
        }

        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] = (variances[i] + Stretch.Offset) / (Stretch.Reference + Stretch.Offset);
        }

        TensorPrimitives.Log(scales, scales);
        TensorPrimitives.Multiply(scales, Stretch.Power, scales);
        TensorPrimitives.Exp(scales, scales);
    }

    /// <summary>The polynomials obey b(n) p(n + 1) = (z − a(n)) p(n) − b(n − 1) p(n − 1), which gives their first two derivatives too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Orthonormalise()
    {
        Span<double> norms = _recurrence.Zeros(2 * Size + 1).Slice(Size, Size),
            modal = _modal.Zeros(3 * Points * Size),
            first = modal[..Points];
        TensorPrimitives.Multiply(Measure.Weights, PointScales, first);
        TensorPrimitives.Multiply(first, 1 / TensorPrimitives.Sum(first), first);
        TensorPrimitives.Sqrt(first, first);
        Stieltjes.Tabulate(Measure.Points, modal, Centres, norms);

        ReadOnlySpan<Vector<double>> z = MemoryMarshal.Cast<double, Vector<double>>(Measure.Points);
        int column = z.Length;
        Span<Vector<double>> values = Lanes(modal),
            slopes = values[(column * Size)..],
            curvatures = slopes[(column * Size)..];
        for (int n = 0, now = 0; n < Size - 1; n++, now += column)
        {
            (int older, int next, var centre) = (Math.Max(now - column, 0), now + column, new Vector<double>(Centres[n]));
            (double coupling, double inverse) = (n > 0 ? norms[n] : 0, 1 / norms[n + 1]);
            for (int i = 0; i < column; i++)
            {
                Vector<double> offset = z[i] - centre;
                slopes[next + i] = (offset * slopes[now + i] + values[now + i] - coupling * slopes[older + i]) * inverse;
                curvatures[next + i] =
                    (offset * curvatures[now + i] + 2 * slopes[now + i] - coupling * curvatures[older + i]) * inverse;
            }
        }
    }

    /// <summary>The Jacobi matrix's eigenvalues are the nodes, and its eigenvectors turn the p into the ψ.</summary>
    private void FindNodes()
    {
        Span<double> vectors = _eigenvectors.Zeros(Size * Size),
            toNodal = _toNodal.Zeros(Stride * Size),
            nodes = _nodal.Zeros(3 * Stride)[..Stride],
            couplings = stackalloc double[Size];
        SmallMatrix.AddToDiagonal(vectors, Size, 1);
        Centres.CopyTo(nodes);
        Couplings.CopyTo(couplings);
        Tridiagonal.Diagonalise(nodes[..Size], couplings, vectors, 1e-11);
        for (int node = 0; node < Size; node++)
        {
            Span<double> vector = vectors.Slice(node * Size, Size);
            double sign = vector[0] < 0 ? -1 : 1;
            for (int n = 0; n < vector.Length; n++)
            {
                toNodal[node + n * Stride] = vector[n] *= sign;
            }
        }

        Measure.ToVariances(nodes);
        StretchAt(nodes, _nodal.Span.Slice(Stride, Stride));
        for (int node = 0; node < Stride; node++)
        {
            _nodal.Span[2 * Stride + node] = Stretch.Origin(nodes[node]);
        }
    }
}
