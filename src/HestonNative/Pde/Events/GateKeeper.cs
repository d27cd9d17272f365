using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Applies a gate to a stage: beyond each level, the value becomes the wall's and its tangents zero. The level is an edge of the
/// mesh, whose node takes each side's value by its share of the mass, so the jump costs no order of convergence.
/// </summary>
internal sealed class GateKeeper
{
    private readonly AlignedBuffer _values = new();

    /// <summary>The cells in which paths go on.</summary>
    public static Range Inside(SpotMesh mesh, Gate? gate) =>
        (gate?.Lower is { } lower ? mesh.NearestEdge(lower.Level) : 0)..(
            gate?.Upper is { } upper ? mesh.NearestEdge(upper.Level) : mesh.Cells
        );

    /// <param name="stage">The solution just after the gate.</param>
    /// <param name="gate">The gate.</param>
    /// <param name="obstacle">The timeline's obstacle.</param>
    /// <param name="isCut">Whether the solution was projected on the cells inside alone, which is exact even for a jump next to a level.</param>
    public void Apply(Stage stage, Gate gate, Affine obstacle, bool isCut)
    {
        if (gate.Lower is { } lower)
        {
            Stop(stage, lower, -1, gate.IsFloored ? obstacle : null, isCut);
        }

        if (gate.Upper is { } upper)
        {
            Stop(stage, upper, 1, gate.IsFloored ? obstacle : null, isCut);
        }
    }

    /// <summary>The side is −1 if paths below the level stop, and 1 if those above it do.</summary>
    private void Stop(Stage stage, Wall wall, int side, Affine? obstacle, bool isCut)
    {
        SpotMesh mesh = stage.Mesh;
        int edge = mesh.NearestEdge(wall.Level),
            node = edge * mesh.Degree;
        (double left, double right) = (edge > 0 ? mesh.Width(edge - 1) : 0, edge < mesh.Cells ? mesh.Width(edge) : 0);
        double share = (side < 0 ? left : right) / (left + right);
        (int first, int count) = side < 0 ? (0, node + 1) : (node, mesh.Nodes.Length - node);
        Span<double> beyond = _values.Resize(count * stage.Basis.Stride);
        stage.Interpolate(wall.Beyond, beyond, first, count);
        for (int field = 0, stride = stage.Basis.Stride; field < stage.Fields; field++)
        {
            Span<double> target = stage.FieldAt(field).Slice(first * stride, count * stride);
            (Range own, Range rest) = side < 0 ? (^stride.., ..^stride) : (..stride, stride..);
            SmallKernels.Combine(isCut ? 1 : 1 - share, target[own], field == 0 ? share : 0, beyond[own], target[own]);
            SmallKernels.Combine(field == 0 ? 1 : 0, beyond[rest], 0, beyond[rest], target[rest]);
        }

        if (obstacle is { } floor)
        {
            Raise(stage, floor - wall.Beyond, side < 0 ? ..edge : edge..);
        }

        FarSide Side(FarSide present, double x) =>
            side * (x - wall.Level) <= 0 ? present : new FarSide(wall.Beyond).Floored(obstacle ?? wall.Beyond, x);
        (stage.Low, stage.High) = (Side(stage.Low, mesh.Edges[0]), Side(stage.High, mesh.Edges[^1]));
    }

    /// <summary>Adds what the obstacle exceeds the wall's value by, within some cells.</summary>
    private void Raise(Stage stage, Affine excess, Range cells)
    {
        Span<double> gain = _values.Resize(stage.Size);
        stage.Interpolate(excess, gain);
        for (int line = 0; line < stage.Basis.Size; line++)
        {
            new MeshLine(stage.Mesh, gain[line..], stage.Field[line..], stage.Basis.Stride).AddWherePositive(gain[line..], cells);
        }
    }
}
