using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The product of a spot mesh and a variance basis, which serves a run of periods, and the solution on it. The basis is
/// orthonormal. A vector holds one padded block for each spot node, and then a few spare entries for the amplitudes of its sides.
/// </summary>
internal sealed class Stage
{
    private readonly AlignedBuffer _field = new(),
        _spots = new();

    public SpotMesh Mesh { get; } = new();

    public VarianceBasis Basis { get; } = new();

    public FarSides Sides { get; set; }

    /// <summary>The edges between which the solution is smooth. Columns have their barriers inside the mesh.</summary>
    public (int Low, int High) InnerEdges { get; set; }

    /// <summary>The x of the spot that columns share, in the x of the one that the stage now serves.</summary>
    public double Origin { get; set; }

    /// <summary>The length of a vector without its spare entries.</summary>
    public int Size { get; private set; }

    /// <summary>The length of a vector.</summary>
    public int Length { get; private set; }

    /// <summary>The number of vectors in the state.</summary>
    public int Fields { get; private set; }

    /// <summary>The field, followed by its tangents.</summary>
    public Span<double> State => _field.Span;

    public Span<double> Field => State[..Length];

    /// <summary>The field's derivatives along the timeline's directions, one vector after another.</summary>
    public Span<double> Tangents => State[Length..];

    /// <summary>eˣ at each unknown.</summary>
    public ReadOnlySpan<double> Spots => _spots.Span;

    public static Stage Of(in StagePlan plan)
    {
        var stage = new Stage();
        stage.Lay(plan);
        return stage;
    }

    /// <summary>
    /// Builds the mesh and the basis, and sets the state to zero. The sides are then only marked as barriers or not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lay(in StagePlan plan, int tangents = 0)
    {
        Basis.Build(plan.Variance, plan.History.Span, plan.Stretch, plan.Polynomials);
        Mesh.Build(plan.Edges.Span, plan.Degree);
        Sides = new(FarSide.Of(plan.Lower), FarSide.Of(plan.Upper));
        InnerEdges = (0, Mesh.Cells);
        Size = Mesh.Nodes.Length * Basis.Stride;
        (Length, Fields) = (Size + (Size % (2 * PaddedKernels.Line) == 0 ? 2 : 1) * PaddedKernels.Line, 1 + tangents);
        _field.Zeros(Fields * Length);
        Span<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(_spots.Resize(Size));
        ReadOnlySpan<Vector<double>> scales = MemoryMarshal.Cast<double, Vector<double>>(Basis.NodeScales),
            origins = MemoryMarshal.Cast<double, Vector<double>>(Basis.NodeOrigins);
        (double anchor, int at) = (Basis.Stretch.Anchor, 0);
        foreach (double y in Mesh.Nodes)
        {
            for (int i = 0; i < scales.Length; i++)
            {
                x[at++] = Vector.ClampNative(
                    origins[i] + (y - anchor) * scales[i],
                    new(-StepCondition.LargestX),
                    new(StepCondition.LargestX)
                );
            }
        }

        TensorPrimitives.Exp(_spots.Span, _spots.Span);
    }

    /// <summary>Moves a stage without stretch into the x of a column with another origin.</summary>
    public void MoveOrigin(double origin)
    {
        if (origin != Origin)
        {
            Mesh.Translate(origin - Origin);
            TensorPrimitives.Multiply(_spots.Span, Math.Exp(origin - Origin), _spots.Span);
            Origin = origin;
        }
    }

    /// <summary>The edge of the mesh that a barrier lies on, if any.</summary>
    public int? EdgeOf(ContinuousBarrier? barrier) => barrier is { Level: var level } ? Mesh.EdgeAt(level) : null;

    /// <summary>The field's value at a node, averaged over the variance.</summary>
    public double MeanAt(int node) => Mesh.Heights[node] * TensorPrimitives.Dot<double>(Node(Field, node), Basis.RootWeights);

    /// <summary>The field for index 0, and then its tangents.</summary>
    public Span<double> FieldAt(int index) => State.Slice(index * Length, Length);

    public Span<double> Node(Span<double> vector, int node) => vector.Slice(node * Basis.Stride, Basis.Stride);

    /// <summary>Interpolates an affine function of the spot at some nodes, into a vector that starts at the first of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(Affine function, Span<double> target, int firstNode, int nodes)
    {
        ReadOnlySpan<Vector<double>> roots = MemoryMarshal.Cast<double, Vector<double>>(Basis.RootWeights),
            spots = MemoryMarshal.Cast<double, Vector<double>>(Spots[(firstNode * Basis.Stride)..]);
        Span<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(target);
        int at = 0;
        foreach (double rootMass in Mesh.RootMasses.Slice(firstNode, nodes))
        {
            foreach (Vector<double> root in roots)
            {
                values[at] = rootMass * root * (new Vector<double>(function.Cash) + function.Asset * spots[at]);
                at++;
            }
        }
    }

    public void Interpolate(Affine function, Span<double> target) => Interpolate(function, target, 0, Mesh.Nodes.Length);
}
