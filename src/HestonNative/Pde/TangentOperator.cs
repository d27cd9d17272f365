using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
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
            heston.WriteStencils(
                stage,
                _stencils.Resize(stage.Mesh.Cells * (_terms - 1) * (stage.Mesh.Degree + 1) * (stage.Mesh.Degree + 1))
            );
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
            ReadOnlySpan<double> applied = term == 0 ? solution : _applied.Span[((term - 1) * _stage.Size)..];
            PaddedKernels.AddProduct(
                term == 0 ? Shift : -Shift,
                Change(direction, term),
                Strided.ByColumns(applied[stride..], stride),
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
        (int stride, int count, int size) = (_stage.Basis.Stride, _stage.Mesh.Degree + 1, _stage.Size);
        Span<double> applied = _applied.Zeros((_terms - 1) * size);
        ReadOnlySpan<double> stencils = _stencils.Span;
        for (int first = 0; first + stride < size; first += (count - 1) * stride)
        {
            for (int term = 0; term < _terms - 1; term++, stencils = stencils[(count * count)..])
            {
                PaddedKernels.AddProduct(
                    1,
                    solution[first..],
                    Strided.ByColumns(stencils, count),
                    applied.Slice(term * size + first, count * stride),
                    stride,
                    count
                );
            }
        }
    }
}
