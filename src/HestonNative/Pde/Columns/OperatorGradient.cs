using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What the equation of one period adds to the derivatives of a column's price.</summary>
/// <param name="Time">A time within the period.</param>
/// <param name="ByDirection">Those along the period's directions, per unit of their parameters.</param>
/// <param name="ByBend">Those in log L at each bend of its leverage.</param>
/// <param name="ByShift">That in a shift of all the bends in log S.</param>
internal sealed record PeriodGradient(double Time, double[] ByDirection, double[] ByBend, double ByShift);

/// <summary>
/// A change δA of a period's operator changes each solution y by −γ R δA y, and so a price by −γ zᵀ δA y, where z is the transposed
/// solve's. This adds that up for each column. A workspace that allocates only to grow.
/// </summary>
internal sealed class OperatorGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The change of log L whose effect on the nodes' weights stands for their derivative.
    private const double Nudge = 1e-6;

    private readonly TangentOperator _tangents = new();
    private readonly NodalLeverage _raised = new() { IsAveraged = true };
    private readonly AlignedBuffer _vectors = new(),
        _forcing = new(),
        _sums = new();
    private readonly List<int> _leveraged = [];
    private readonly SortedSet<int> _places = [];
    private ColumnFields<T> _fields = new();
    private Generator _generator = new();
    private Period _period;

    private Stage Stage => _fields.Stage;

    private int Nodes => Stage.Mesh.Nodes.Length;

    /// <summary>A column's sums are for the logarithm of each power of L at each node, and then for each direction.</summary>
    private int SumsLength => TermTable.MostLeveragePower * Nodes + _period.Directions.Length;

    /// <summary>Takes a period whose terms a generator holds, and the γ of its solves.</summary>
    public void Begin(ColumnFields<T> fields, Generator generator, in Period period, double shift, int columns)
    {
        _fields = fields;
        _generator = generator;
        _period = period;
        _tangents.Integrate(Stage, period, generator);
        _tangents.Shift = shift;
        _sums.Zeros(columns * SumsLength);
        _vectors.Zeros(2 * Stage.Length);
        _places.Clear();
        _leveraged.Clear();
        for (int k = 0; k < generator.Products.Length; k++)
        {
            if (generator.Products[k].LeveragePower > 0 && !generator.Table.IsZero(generator.Products[k]))
            {
                _leveraged.Add(k);
            }
        }
    }

    /// <summary>Adds a pair of solves of the column at some place.</summary>
    public void Add(int place, ReadOnlySpan<T> transposed, ReadOnlySpan<T> solution)
    {
        _places.Add(place);
        int length = Stage.Length;
        Span<double> z = _vectors.Span[..length],
            y = _vectors.Span[length..],
            sums = Sums(place),
            forcing = _forcing.Zeros(_period.Directions.Length * length);
        _fields.Unpack(transposed, z);
        _fields.Unpack(solution, y);
        _tangents.AddForcing(y, forcing);
        for (int direction = 0; direction < _period.Directions.Length; direction++)
        {
            sums[TermTable.MostLeveragePower * Nodes + direction] += TensorPrimitives.Dot<double>(
                z,
                forcing.Slice(direction * length, length)
            );
        }

        foreach (int product in _leveraged)
        {
            Span<double> term = forcing[..Stage.Size];
            PaddedKernels.Multiply(
                _generator.MatrixOf(product),
                _tangents.Applied(product),
                term,
                Stage.Basis.Stride,
                Stage.Basis.Size
            );
            AddByNode(z, term, sums.Slice((_generator.Products[product].LeveragePower - 1) * Nodes, Nodes));
        }
    }

    /// <summary>Gives the period's share to each column that took a step in it.</summary>
    public void End(List<PeriodGradient>[] gradients)
    {
        ILeverage? leverage = _period.Leverage;
        double[][] byBend =
        [
            .. Enumerable.Range(0, leverage?.Bends ?? 0).Select(bend => WeightsBy(leverage!.Raised(bend, Nudge))),
        ];
        double[] byShift = leverage is null ? [] : WeightsBy(leverage.Shifted(Nudge));
        foreach (int place in _places)
        {
            double[] sums = Sums(place).ToArray();
            int first = sums.Length - _period.Directions.Length;
            gradients[place]
                .Add(
                    new(
                        (_period.Start + _period.End) / 2,
                        [.. _period.Directions.Select((direction, k) => sums[first + k] / direction.Length)],
                        Array.ConvertAll(byBend, slopes => TensorPrimitives.Dot<double>(slopes, sums.AsSpan(0, first))),
                        TensorPrimitives.Dot<double>(byShift, sums.AsSpan(0, byShift.Length))
                    )
                );
        }
    }

    private Span<double> Sums(int place) => _sums.Span.Slice(place * SumsLength, SumsLength);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddByNode(ReadOnlySpan<double> z, ReadOnlySpan<double> term, Span<double> sums)
    {
        ReadOnlySpan<Vector<double>> left = MemoryMarshal.Cast<double, Vector<double>>(z),
            right = MemoryMarshal.Cast<double, Vector<double>>(term);
        int count = Stage.Basis.Stride / Vector<double>.Count;
        for (int node = 0, at = 0; node < sums.Length; node++)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int end = at + count; at < end; at++)
            {
                sum += left[at] * right[at];
            }

            sums[node] -= _tangents.Shift * Vector.Sum(sum);
        }
    }

    /// <summary>The derivatives of the logarithms of the nodes' weights, towards a leverage that has been nudged.</summary>
    private double[] WeightsBy(ILeverage nudged)
    {
        _raised.Fill(Stage.Mesh, nudged);
        double[] slopes = new double[TermTable.MostLeveragePower * Nodes];
        for (int at = 0; at < slopes.Length; at++)
        {
            (int power, int node) = Math.DivRem(at + Nodes, Nodes);
            slopes[at] = (_raised.At(node, power) / _generator.Leverage.At(node, power) - 1) / Nudge;
        }

        return slopes;
    }
}
