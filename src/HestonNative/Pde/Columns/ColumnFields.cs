using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Pde;

/// <summary>
/// Many states of one stage, in the layout and the precision of a <see cref="ColumnLu{T}"/>. Each slot holds a field and its tangents.
/// A workspace that allocates only to grow.
/// </summary>
internal sealed class ColumnFields<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // This is added to every value, so that none decays to a subnormal number, which some processors take very slowly.
    private const double Least = 1e-24;

    private readonly AlignedBuffer _slots = new(),
        _shapes = new();
    private bool _isReversed;
    private int _centre;

    public Stage Stage { get; } = new();

    /// <summary>The length of a vector.</summary>
    public int Length { get; private set; }

    /// <summary>The function 1.</summary>
    public Span<T> Ones => _shapes.As<T>()[..Length];

    /// <summary>The spot over that at the origin.</summary>
    public Span<T> Spots => _shapes.As<T>()[Length..];

    /// <summary>Lays a stage whose x is that of a column with some origin, and sets all the slots to zero.</summary>
    public void Lay(in StagePlan plan, double origin, int tangents, int slots, bool isReversed)
    {
        Stage.Lay(plan, tangents);
        Stage.Origin = origin;
        _isReversed = isReversed;
        int margin = ColumnLu<T>.Margin;
        Length = (Stage.Mesh.Nodes.Length * Stage.Basis.Size + 2 * margin - 1) / margin * margin;
        _slots.Reserve<T>(slots * Stage.Fields * Length).Clear();
        _shapes.Reserve<T>(2 * Length).Clear();
        Stage.Interpolate(new(1, 0), Stage.Field);
        Pack(Stage.Field, Ones);
        Stage.Interpolate(new(0, Math.Exp(-origin)), Stage.Field);
        Pack(Stage.Field, Spots);

        int node = Stage.Mesh.CellOf(origin) * Stage.Mesh.Degree + 1;
        _centre = PlaceOf(node) + TensorPrimitives.IndexOfMax(Stage.Basis.RootWeights);
    }

    public Span<T> Slot(int slot) => _slots.As<T>().Slice(slot * Stage.Fields * Length, Stage.Fields * Length);

    /// <summary>The first few slots.</summary>
    public Span<T> Slots(int count) => _slots.As<T>()[..(count * Stage.Fields * Length)];

    /// <summary>A vector's value next to the origin, at the likeliest variance.</summary>
    public double AtOrigin(ReadOnlySpan<T> vector) => double.CreateTruncating(vector[_centre] / Ones[_centre]);

    /// <summary>Puts a slot on the stage. Beyond the mesh, its value is taken to be that on the end.</summary>
    public void Load(int slot)
    {
        for (int field = 0; field < Stage.Fields; field++)
        {
            Unpack(Slot(slot)[(field * Length)..], Stage.FieldAt(field));
        }

        Stage.Sides = new(new(new(Stage.MeanAt(0), 0)), new(new(Stage.MeanAt(Stage.Mesh.Nodes.Length - 1), 0)));
    }

    public void Store(int slot)
    {
        for (int field = 0; field < Stage.Fields; field++)
        {
            Pack(Stage.FieldAt(field), Slot(slot)[(field * Length)..]);
        }
    }

    /// <summary>Rounds a vector of the stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pack(ReadOnlySpan<double> vector, Span<T> packed)
    {
        (int size, int stride, int step) = (Stage.Basis.Size, Stage.Basis.Stride, PlaceOf(1) - PlaceOf(0));
        for (int from = 0, to = PlaceOf(0), end = Stage.Size; from < end; from += stride, to += step)
        {
            Precision.Round(vector.Slice(from, size), Least, packed.Slice(to, size));
        }
    }

    /// <summary>Writes a vector of the stage, and leaves its padding alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unpack(ReadOnlySpan<T> packed, Span<double> vector)
    {
        (int size, int stride, int step) = (Stage.Basis.Size, Stage.Basis.Stride, PlaceOf(1) - PlaceOf(0));
        for (int from = PlaceOf(0), to = 0, end = Stage.Size; to < end; from += step, to += stride)
        {
            Precision.Widen(packed.Slice(from, size), vector.Slice(to, size));
        }
    }

    private int PlaceOf(int node) => (_isReversed ? Stage.Mesh.Nodes.Length - 1 - node : node) * Stage.Basis.Size;
}
