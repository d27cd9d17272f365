using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The operator's derivatives along some directions, on the frozen mesh and basis. Each is a sum of the same products of a matrix in
/// v and a stencil in x as the operator, so the stencils are applied once for all directions.
/// </summary>
internal sealed class TangentOperator(CellLu lu) : ITangentStep
{
    // The terms are quadratic in the parameters at most, so a difference over this share of a direction errs by about as much.
    private const double Nudge = 1e-6;

    private readonly HestonOperator _change = new();
    private readonly AlignedBuffer _changes = new(),
        _stencils = new(),
        _applied = new();
    private readonly List<(int Direction, int Term)> _nonZero = [];
    private Stage _stage = new();
    private int _terms;

    public Direction[] Directions { get; private set; } = [];

    /// <summary>The γ of the factors.</summary>
    public double Shift { get; set; }

    private int BlockLength => _stage.Basis.Stride * _stage.Basis.Size;

    /// <summary>The numbers in one cell's stencils.</summary>
    private int StencilsLength => (_terms - 1) * (_stage.Mesh.Degree + 1) * (_stage.Mesh.Degree + 1);

    /// <summary>A node holds one block of the applied stencils for each term after the first.</summary>
    private int AppliedStride => (_terms - 1) * _stage.Basis.Stride;

    public void Integrate(Stage stage, in Period period, HestonOperator heston)
    {
        (_stage, Directions, _terms) = (stage, period.Directions, heston.TermCount);
        _nonZero.Clear();
        _changes.Resize(Directions.Length * _terms * BlockLength);
        for (int direction = 0; direction < Directions.Length; direction++)
        {
            _change.SetChange(stage.Basis, Directions[direction].Move(period, Nudge), Nudge, heston);
            for (int term = 0; term < _terms; term++)
            {
                if (_change.TryIntegrate(stage.Basis, term, Change(direction, term)))
                {
                    _nonZero.Add((direction, term));
                }
            }
        }

        if (Directions.Length > 0)
        {
            heston.WriteStencils(stage, _stencils.Resize(stage.Mesh.Cells * StencilsLength));
        }
    }

    /// <summary>The end nodes get nothing, since their rows are not the operator's.</summary>
    public void AddForcing(ReadOnlySpan<double> solution, Span<double> tangents)
    {
        (int stride, int inner) = (_stage.Basis.Stride, _stage.Size - 2 * _stage.Basis.Stride);
        ApplyStencils(solution);
        foreach ((int direction, int term) in _nonZero)
        {
            // The first term acts within a node, and stands in −A.
            PaddedKernels.AddProduct(
                term == 0 ? Shift : -Shift,
                Change(direction, term),
                term == 0
                    ? Strided.ByColumns(solution[stride..], stride)
                    : Strided.ByColumns(_applied.Span[(AppliedStride + (term - 1) * stride)..], AppliedStride),
                tangents.Slice(direction * _stage.Length + stride, inner),
                stride,
                _stage.Basis.Size
            );
        }
    }

    public void Solve(Span<double> tangents) => lu.SolveMany(tangents, _stage.Length);

    private Span<double> Change(int direction, int term) =>
        _changes.Span.Slice((direction * _terms + term) * BlockLength, BlockLength);

    private void ApplyStencils(ReadOnlySpan<double> solution)
    {
        (int stride, int degree) = (_stage.Basis.Stride, _stage.Mesh.Degree);
        Span<double> applied = _applied.Zeros(_stage.Mesh.Nodes.Length * AppliedStride);
        for (int cell = 0; cell < _stage.Mesh.Cells; cell++)
        {
            PaddedKernels.AddProduct(
                1,
                solution[(cell * degree * stride)..],
                Strided.ByColumns(_stencils.Span[(cell * StencilsLength)..], degree + 1),
                applied.Slice(cell * degree * AppliedStride, (degree + 1) * AppliedStride),
                stride,
                degree + 1
            );
        }
    }
}
