using HestonNative.Numerics.Dense;

namespace HestonNative.Pde;

/// <summary>
/// Applies a gate to a stage: beyond each level, the value becomes the wall's and its tangents zero. The level is an edge of the
/// mesh, whose node takes each side's value by its share of the mass, so the jump costs no order of convergence.
/// </summary>
internal sealed class GateKeeper
{
    private readonly AlignedBuffer _values = new();

    /// <param name="stage">The solution just after the gate.</param>
    /// <param name="wall">The level, and the value beyond it.</param>
    /// <param name="side">−1 if paths below the level stop, and 1 if those above it do.</param>
    /// <param name="obstacle">What the value beyond is raised to, if anything.</param>
    public void Stop(Stage stage, Wall wall, int side, Affine? obstacle)
    {
        SpotMesh mesh = stage.Mesh;
        int cell = mesh.CellOf(wall.Level),
            edge = cell + (mesh.Position(cell, wall.Level) > 0.5 ? 1 : 0),
            node = edge * mesh.Degree;
        (double left, double right) = (edge > 0 ? mesh.Width(edge - 1) : 0, edge < mesh.Cells ? mesh.Width(edge) : 0);
        double share = (side < 0 ? left : right) / (left + right);
        (int first, int count) = side < 0 ? (0, node + 1) : (node, mesh.Nodes.Length - node);
        ReadOnlySpan<double> beyond = ValuesBeyond(stage, wall, obstacle, first, count);
        for (int field = 0, stride = stage.Basis.Stride; field < stage.Fields; field++)
        {
            Span<double> target = stage.FieldAt(field).Slice(first * stride, count * stride);
            (Range own, Range rest) = side < 0 ? (^stride.., ..^stride) : (..stride, stride..);
            SmallKernels.Combine(1 - share, target[own], field == 0 ? share : 0, beyond[own], target[own]);
            SmallKernels.Combine(field == 0 ? 1 : 0, beyond[rest], 0, beyond[rest], target[rest]);
        }

        FarSide Side(FarSide present, double x) =>
            side * (x - wall.Level) <= 0 ? present : new FarSide(wall.Beyond).Floored(obstacle ?? wall.Beyond, x);
        (stage.Low, stage.High) = (Side(stage.Low, mesh.Edges[0]), Side(stage.High, mesh.Edges[^1]));
    }

    private Span<double> ValuesBeyond(Stage stage, Wall wall, Affine? obstacle, int first, int count)
    {
        int length = count * stage.Basis.Stride;
        Span<double> values = _values.Resize(2 * length)[..length],
            floors = _values.Span[length..];
        stage.Interpolate(wall.Beyond, values, first, count);
        if (obstacle is { } floor)
        {
            stage.Interpolate(floor, floors, first, count);
            System.Numerics.Tensors.TensorPrimitives.Max(values, floors, values);
        }

        return values;
    }
}
