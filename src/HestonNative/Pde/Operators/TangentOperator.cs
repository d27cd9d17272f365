using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The operator's derivatives along some directions, on the frozen mesh and basis. Each is a sum of the same products of a matrix in
/// v and a stencil in x as the operator, so the stencils are applied once for all directions.
/// </summary>
internal sealed class TangentOperator
{
    // The terms are quadratic in the parameters at most, so a difference over this share of a direction errs by about as much.
    private const double Nudge = 1e-6;

    private readonly TermTable _change = new();
    private readonly AlignedBuffer _changes = new(),
        _stencils = new(),
        _applied = new();
    private readonly List<(int Direction, int Product)> _nonZero = [];
    private Stage _stage = new();
    private int _products;

    public Direction[] Directions { get; private set; } = [];

    /// <summary>The γ of the factors.</summary>
    public double Shift { get; set; }

    private int BlockLength => _stage.Basis.Stride * _stage.Basis.Size;

    /// <summary>The numbers in one cell's stencils.</summary>
    private int StencilsLength => (_products - 1) * (_stage.Mesh.Degree + 1) * (_stage.Mesh.Degree + 1);

    /// <summary>A node holds one block of the applied stencils for each product after the first.</summary>
    private int AppliedStride => (_products - 1) * _stage.Basis.Stride;

    public void Integrate(Stage stage, in Period period, Generator generator)
    {
        (_stage, Directions, _products) = (stage, period.Directions, generator.Products.Length);
        _nonZero.Clear();
        _changes.Resize(Directions.Length * _products * BlockLength);
        for (int direction = 0; direction < Directions.Length; direction++)
        {
            _change.Fill(stage.Basis, Directions[direction].Move(period, Nudge * Directions[direction].Length));
            _change.Differentiate(generator.Table, Nudge);
            for (int product = 0; product < _products; product++)
            {
                if (!_change.IsZero(generator.Products[product]))
                {
                    _change.Integrate(generator.Products.Slice(product, 1), Change(direction, product));
                    _nonZero.Add((direction, product));
                }
            }
        }

        if (Directions.Length > 0)
        {
            generator.WriteStencils(_stencils.Resize(stage.Mesh.Cells * StencilsLength));
        }
    }

    /// <summary>The end nodes get nothing, since their rows are not the operator's.</summary>
    public void AddForcing(ReadOnlySpan<double> solution, Span<double> tangents)
    {
        (int stride, int inner) = (_stage.Basis.Stride, _stage.Size - 2 * _stage.Basis.Stride);
        ApplyStencils(solution);
        foreach ((int direction, int product) in _nonZero)
        {
            // The first product acts within a node, and stands in −A.
            PaddedKernels.AddProduct(
                product == 0 ? Shift : -Shift,
                Change(direction, product),
                product == 0
                    ? Strided.ByColumns(solution[stride..], stride)
                    : Strided.ByColumns(_applied.Span[(AppliedStride + (product - 1) * stride)..], AppliedStride),
                tangents.Slice(direction * _stage.Length + stride, inner),
                stride,
                _stage.Basis.Size
            );
        }
    }

    /// <summary>The stencil of a product after the first, applied to the last solution: a column for each node.</summary>
    public Strided Applied(int product) =>
        Strided.ByColumns(_applied.Span[((product - 1) * _stage.Basis.Stride)..], AppliedStride);

    private Span<double> Change(int direction, int product) =>
        _changes.Span.Slice((direction * _products + product) * BlockLength, BlockLength);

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
