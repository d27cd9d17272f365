using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The implicit step of a period, with the values on its two ends. The amplitudes of their <see cref="EndParts"/> are further
/// unknowns, which makes the system homogeneous.
/// </summary>
internal sealed class SidedStep(StepSolver solver) : IImplicitStep, ITangentStep
{
    private readonly EndParts _parts = new();
    private readonly AlignedBuffer _strays = new();
    private int _length,
        _size,
        _stride;

    public TangentOperator Tangents { get; } = new();

    public double Shift { get; private set; }

    /// <summary>Puts the barriers' values on the field, and writes the amplitudes into its spare entries.</summary>
    /// <param name="stage">The solution at the period's end.</param>
    /// <param name="period">Its rates.</param>
    /// <param name="shift">The γ that the LU was made with.</param>
    /// <param name="width">A length in x over which the ends are felt, which gives the amplitudes the size of the field.</param>
    public void Begin(Stage stage, in Period period, double shift, double width)
    {
        (Shift, _length, _size, _stride) = (shift, stage.Length, stage.Size, stage.Basis.Stride);
        _strays.Resize(2 * _stride);
        SetBarrier(stage, stage.Sides.Low, 0);
        SetBarrier(stage, stage.Sides.High, stage.Mesh.Nodes.Length - 1);
        _parts.Split(stage, period, shift, width);
        stage.Field.Slice(_size, EndParts.Count).Fill(_parts.Amplitude);
    }

    /// <summary>Steps the field, and then any tangents that follow it.</summary>
    public void Apply(Span<double> vector)
    {
        StepField(vector);
        if (vector.Length > _length)
        {
            AddForcing(vector, vector[_length..]);
            ForceTangentEnds(vector);
            Solve(vector[_length..]);
        }
    }

    public void AddForcing(ReadOnlySpan<double> solution, Span<double> tangents) => Tangents.AddForcing(solution, tangents);

    public void Solve(Span<double> tangents) => solver.Solve(tangents, _length);

    private static void SetBarrier(Stage stage, FarSide side, int node)
    {
        for (int field = 0; side.IsBarrier && field < stage.Fields; field++)
        {
            stage.Interpolate(field == 0 ? side.Value : default, stage.Node(stage.FieldAt(field), node), node, 1);
        }
    }

    /// <summary>
    /// What rounding puts on an end beyond its parts is passed through unchanged. Dropping it would make the step singular, which
    /// Arnoldi finds out when a period is very short.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepField(Span<double> vector)
    {
        Span<double> amplitudes = vector.Slice(_size, EndParts.Count);
        (double stays, double cash, double asset) = (amplitudes[0], amplitudes[1], amplitudes[2]);
        (double nextCash, double nextAsset) = (amplitudes[1] *= _parts.Decays[1], amplitudes[2] *= _parts.Decays[2]);
        ReadOnlySpan<Vector<double>> parts = MemoryMarshal.Cast<double, Vector<double>>(_parts.Columns);
        Span<Vector<double>> field = MemoryMarshal.Cast<double, Vector<double>>(vector[.._size]),
            strays = MemoryMarshal.Cast<double, Vector<double>>(_strays.Span);
        static int Place(int i, int length, int count) => i < count / 2 ? i : length - count + i;
        for (int i = 0; i < strays.Length; i++)
        {
            ref Vector<double> end = ref field[Place(i, field.Length, strays.Length)];
            (Vector<double> ofCash, Vector<double> ofAsset) = (parts[strays.Length + i], parts[2 * strays.Length + i]);
            strays[i] = end - (stays * parts[i] + cash * ofCash + asset * ofAsset);
            end = stays * parts[i] + nextCash * ofCash + nextAsset * ofAsset;
        }

        solver.Solve(vector[.._length], _length);
        for (int i = 0; i < strays.Length; i++)
        {
            field[Place(i, field.Length, strays.Length)] += strays[i];
        }
    }

    /// <summary>A higher rate makes its part of each end decay faster.</summary>
    private void ForceTangentEnds(Span<double> vector)
    {
        Span<double> ends = stackalloc double[2 * _stride];
        for (int i = 0; i < Tangents.Directions.Length; i++)
        {
            if (Tangents.Directions[i].MovesRates)
            {
                (_, double length, _, double rate, double dividend) = Tangents.Directions[i];
                Span<double> low = vector.Slice((i + 1) * _length, _stride),
                    high = vector.Slice((i + 1) * _length + _size - _stride, _stride);
                PaddedKernels.MultiplyVector(_parts.Columns, [0, rate * vector[_size + 1], dividend * vector[_size + 2]], ends);
                SmallKernels.Combine(1, low, -Shift * length, ends, low);
                SmallKernels.Combine(1, high, -Shift * length, ends[_stride..], high);
            }
        }
    }
}
