using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Puts functions with a kink or a jump on a stage, line by line in the variance.</summary>
internal sealed class KinkProjector
{
    private readonly AlignedBuffer _gain = new(),
        _lines = new();

    /// <summary>u ← payoff within some cells, from a field of zeros.</summary>
    public void SetPayoff(Stage stage, in UnitPayoff payoff, Range cells)
    {
        AddBranch(stage, payoff.Below, above: false, cells);
        AddBranch(stage, payoff.Above, above: true, cells);
    }

    /// <summary>u ← max(u, obstacle). Where the obstacle binds, the tangents become zero.</summary>
    public void Floor(Stage stage, Affine obstacle)
    {
        Span<double> gain = _gain.Resize(stage.Size),
            change = _lines.Resize(stage.Size);
        stage.Interpolate(obstacle, gain);
        SmallKernels.Combine(1, gain, -1, stage.Field, gain);
        for (int field = 0; field < stage.Fields; field++)
        {
            SmallKernels.Combine(field == 0 ? 1 : 0, gain, field == 0 ? 0 : -1, stage.FieldAt(field), change);
            for (int line = 0; line < stage.Basis.Size; line++)
            {
                new MeshLine(stage.Mesh, change[line..], stage.FieldAt(field)[line..], stage.Basis.Stride).AddWherePositive(
                    gain[line..],
                    ..
                );
            }
        }
    }

    /// <summary>Adds a function on one side of x = 0.</summary>
    private void AddBranch(Stage stage, Affine branch, bool above, Range cells)
    {
        VarianceBasis basis = stage.Basis;
        if (branch == default)
        {
            return;
        }

        if (basis.Stretch.Shear != 0)
        {
            AddSheared(stage, branch, above);
            return;
        }

        Span<double> gain = _gain.Resize(stage.Size);
        stage.Interpolate(branch, gain);
        for (int line = 0; line < basis.Size; line++)
        {
            var function = new LineFunction(
                branch,
                basis.NodeOrigins[line],
                basis.Stretch.Anchor,
                basis.NodeScales[line],
                basis.RootWeights[line]
            );
            new MeshLine(stage.Mesh, gain[line..], stage.Field[line..], basis.Stride).AddSide(function, above, cells);
        }
    }

    /// <summary>A sheared kink crosses the mesh too fast for the Gauss nodes, so it is integrated over all the measure's points.</summary>
    private void AddSheared(Stage stage, Affine branch, bool above)
    {
        (SpotMesh mesh, VarianceBasis basis, int nodes) = (stage.Mesh, stage.Basis, stage.Mesh.Nodes.Length);
        Span<double> lines = _lines.Zeros(basis.Points * nodes),
            gain = _gain.Resize(stage.Size)[..nodes];
        for (int point = 0; point < basis.Points; point++)
        {
            (double v, double scale, double root) = (
                basis.Measure.Variances[point],
                basis.PointScales[point],
                basis.PointRootWeights[point]
            );
            for (int node = 0; node < nodes; node++)
            {
                gain[node] = Math.Clamp(basis.Stretch.Origin(v) + mesh.Nodes[node] * scale, -Stage.LargestX, Stage.LargestX);
            }

            TensorPrimitives.Exp(gain, gain);
            for (int node = 0; node < nodes; node++)
            {
                gain[node] = root * mesh.RootMasses[node] * (branch.Cash + branch.Asset * gain[node]);
            }

            new MeshLine(mesh, gain, lines[(point * nodes)..], 1).AddSide(
                new(branch, basis.Stretch.Origin(v), 0, scale, root),
                above,
                ..
            );
        }

        PaddedKernels.Multiply(basis.Tests, Strided.Transposed(lines, nodes), _gain.Span, basis.Stride, basis.Points);
        SmallKernels.Combine(1, _gain.Span, 1, stage.Field, stage.Field[..stage.Size]);
    }
}
