using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A period's equation u_τ = −A u on a stage, as a sum of products of a matrix in v and a stencil in x. The mass is diagonal, so a
/// leverage only weighs the stencils' rows. A workspace that allocates only to grow.
/// </summary>
internal sealed class Generator
{
    // A product that is zero is listed too, since its tangent need not be.
    private static readonly Product[] Plain = [new(Stencil.Identity, 0), new(Stencil.Diffusion, 0), new(Stencil.Convection, 0)],
        Stretched =
        [.. Plain, new(Stencil.DiffusionByXi, 0), new(Stencil.DiffusionByXiSquared, 0), new(Stencil.ConvectionByXi, 0)];

    private static readonly Lazy<Product[]> Weighed = new(() =>
        [
            .. Plain[..1]
                .Union(Term.LeveragedShare.SelectMany(term => term.Stencils.Select(one => new Product(one, term.LeveragePower)))),
        ]
    );

    private readonly AlignedBuffer _matrices = new(),
        _plainShares = new(),
        _weighedShares = new();
    private Product[] _products = Plain;
    private Stage _stage = new();

    public TermTable Table { get; } = new();

    /// <summary>The first is the identity with no weight, which acts within a node.</summary>
    public ReadOnlySpan<Product> Products => _products;

    public NodalLeverage Leverage { get; init; } = new();

    /// <summary>The padded matrix in v of one of the products.</summary>
    public ReadOnlySpan<double> MatrixOf(int product) => _matrices.Span[(product * _stage.Basis.Stride * _stage.Basis.Size)..];

    /// <summary>Integrates a period's terms over the variance. A leverage needs a stage without stretch.</summary>
    public void Integrate(Stage stage, in Period period)
    {
        (_stage, VarianceBasis basis) = (stage, stage.Basis);
        Table.Fill(basis, period);
        _products =
            period.Leverage is not null ? Weighed.Value
            : basis.Stretch.Power == 0 ? Plain
            : Stretched;
        Table.Integrate(Products, _matrices.Resize(_products.Length * basis.Stride * basis.Size));
        Leverage.Fill(stage.Mesh, period.Leverage);
    }

    /// <summary>Writes I + shift × A. The rows of the two end nodes are the identity's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(double shift, CellMatrix matrix)
    {
        (SpotMesh mesh, int degree) = (_stage.Mesh, _stage.Mesh.Degree);
        matrix.Reshape(mesh.Cells, degree, _stage.Basis.Size);
        int block = matrix.BlockLength;
        ReadOnlySpan<double> withinNode = _matrices.Span[..block];
        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            PaddedKernels.Multiply(
                _matrices.Span[block..],
                Strided.Transposed(Shares(cell, shift), mesh.Element.PairStride),
                matrix.Cell(cell),
                block,
                _products.Length - 1
            );

            // What acts within a node stands on the diagonal alone. A shared node gets it from the cell on its right.
            for (int node = 0; node < degree; node++)
            {
                Span<double> own = matrix.Block(cell, node, node);
                SmallKernels.Combine(1, own, -shift, withinNode, own);
                AddIdentity(own, matrix.Stride);
            }
        }

        FixNode(matrix, 0, 0);
        FixNode(matrix, mesh.Cells - 1, degree);
    }

    /// <summary>Writes each cell's stencils in A: for each node from the left, a column for each product after the first.</summary>
    public void WriteStencils(Span<double> stencils)
    {
        (SpotMesh mesh, int count, int at) = (_stage.Mesh, _stage.Mesh.Degree + 1, 0);
        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            ReadOnlySpan<double> all = Shares(cell, 1);
            for (int row = 0; row < count; row++)
            {
                for (int product = 0; product < _products.Length - 1; product++)
                {
                    ReadOnlySpan<double> shares = all[
                        (product * mesh.Element.PairStride + CellMatrix.Slot(row, count - 1) * count)..
                    ];
                    for (int column = 0; column < count; column++)
                    {
                        stencils[at++] = shares[CellMatrix.Slot(column, count - 1)];
                    }
                }
            }
        }
    }

    private static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    private static void AddIdentity(Span<double> block, int stride)
    {
        for (int at = 0; at < block.Length; at += stride + 1)
        {
            block[at] += 1;
        }
    }

    private static void FixNode(CellMatrix matrix, int cell, int node)
    {
        for (int column = 0; column <= matrix.Degree; column++)
        {
            matrix.Block(cell, node, column).Clear();
        }

        AddIdentity(matrix.Block(cell, node, node), matrix.Stride);
    }

    /// <summary>The share of each product after the first in each of a cell's blocks.</summary>
    private ReadOnlySpan<double> Shares(int cell, double shift)
    {
        ReadOnlySpan<double> plain = PlainShares(cell, shift);
        if (Leverage.IsNone)
        {
            return plain;
        }

        (int degree, int stride) = (_stage.Mesh.Degree, _stage.Mesh.Element.PairStride);
        Span<double> weighed = _weighedShares.Zeros((_products.Length - 1) * stride);
        for (int k = 1; k < _products.Length; k++)
        {
            for (int node = 0; node <= degree; node++)
            {
                int row = CellMatrix.Slot(node, degree) * (degree + 1);
                double weight = Leverage.At(cell * degree + node, _products[k].LeveragePower);
                if (_products[k].Stencil == Stencil.Identity)
                {
                    weighed[(k - 1) * stride + row + CellMatrix.Slot(node, degree)] = node < degree ? -shift * weight : 0;
                    continue;
                }

                ReadOnlySpan<double> own = plain[((_products[k].Stencil - Stencil.Diffusion) * stride + row)..];
                for (int column = 0; column <= degree; column++)
                {
                    weighed[(k - 1) * stride + row + column] = weight * own[column];
                }
            }
        }

        return weighed;
    }

    /// <summary>Each stencil's share, in their order: ∫ ξᵏ φᵢ′ φⱼ′ for a diffusion, and −∫ ξᵏ φᵢ φⱼ′ for a convection.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> PlainShares(int cell, double shift)
    {
        SpotMesh mesh = _stage.Mesh;
        (int degree, int stride, double width) = (mesh.Degree, mesh.Element.PairStride, mesh.Width(cell));
        double left = mesh.Edges[cell] - _stage.Basis.Stretch.Anchor;
        (double inner, double first, double last) = (
            1 / Math.Sqrt(width),
            mesh.Heights[cell * degree],
            mesh.Heights[(cell + 1) * degree]
        );
        Span<Vector<double>> integrals = Lanes(mesh.Element.Integrals),
            heights = Lanes(mesh.Element.Heights),
            shares = Lanes(_plainShares.Resize((Stencil.Count - Stencil.Diffusion) * stride));
        int table = stride / Vector<double>.Count;
        for (int i = 0; i < table; i++)
        {
            Vector<double> ofRow = inner * heights[i] + first * heights[table + i] + last * heights[2 * table + i],
                scale =
                    shift
                    * ofRow
                    * (inner * heights[3 * table + i] + first * heights[4 * table + i] + last * heights[5 * table + i]),
                stiffness = inner * inner * integrals[i],
                byT = integrals[table + i],
                convection = integrals[3 * table + i];
            shares[i] = scale * stiffness;
            shares[table + i] = -scale * convection;
            shares[2 * table + i] = scale * (left * stiffness + byT);
            shares[3 * table + i] = scale * (left * left * stiffness + 2 * left * byT + width * integrals[2 * table + i]);
            shares[4 * table + i] = -scale * (left * convection + width * integrals[4 * table + i]);
        }

        return _plainShares.Span;
    }
}
