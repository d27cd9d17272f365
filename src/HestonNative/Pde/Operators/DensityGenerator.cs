using System.Runtime.CompilerServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The transpose of a period's <see cref="Generator"/>, by which a density p moves: p′ = −Aᵀp. A leverage only weighs the rows of A,
/// so the terms are integrated once, and then serve any L at the nodes. A path that reaches an end of the mesh stays there.
/// </summary>
internal sealed class DensityGenerator
{
    private readonly Stage _stage;
    private readonly int _count;
    private readonly int[] _powers,
        _weighed;

    // The transposed matrix in v of each product with a stencil, and then that of what acts within a node, and the identity.
    private readonly AlignedBuffer _matrices = new();

    // Those of the products that L weighs, one above another.
    private readonly AlignedBuffer _weighedMatrices = new();

    // For each cell, each of its nodes and each product: what the node's row of A has in each of the cell's columns.
    private readonly double[] _stencils;
    private readonly AlignedBuffer _applied = new(),
        _flows = new();

    /// <param name="stage">One without stretch.</param>
    /// <param name="period">Its leverage must be 1 everywhere.</param>
    /// <param name="generator">A workspace.</param>
    public DensityGenerator(Stage stage, in Period period, Generator generator)
    {
        _stage = stage;
        _count = stage.Mesh.Degree + 1;
        generator.Integrate(stage, period);
        Product[] products = [.. generator.Products[1..], generator.Products[0]];
        _powers = Array.ConvertAll(products[..^1], product => product.LeveragePower);
        _weighed = [.. Enumerable.Range(0, _powers.Length).Where(k => _powers[k] > 0 && !generator.Table.IsZero(products[k]))];
        _stencils = new double[stage.Mesh.Cells * _count * _powers.Length * _count];
        generator.WriteStencils(_stencils);
        Array.Clear(_stencils, 0, _powers.Length * _count);
        Array.Clear(_stencils, _stencils.Length - _powers.Length * _count, _powers.Length * _count);
        Span<double> integrals = _applied.Resize(products.Length * Stride * stage.Basis.Size);
        generator.Table.Integrate(products, integrals);
        Transpose(integrals, products.Length);
    }

    private int Stride => _stage.Basis.Stride;

    /// <summary>Writes I + shift × Aᵀ, given L at each node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(double shift, ReadOnlySpan<double> leverage, CellMatrix matrix)
    {
        (int cells, int degree) = (_stage.Mesh.Cells, _stage.Mesh.Degree);
        int depth = _powers.Length + 2;
        matrix.Reshape(cells, degree, _stage.Basis.Size);
        Span<double> shares = stackalloc double[depth * _count * _count];
        shares.Clear();
        for (int cell = 0; cell < cells; cell++)
        {
            for (int from = 0; from < _count; from++)
            {
                int node = cell * degree + from,
                    column = CellMatrix.Slot(from, degree);
                for (int k = 0; k < _powers.Length; k++)
                {
                    double weight = shift * Power(leverage[node], _powers[k]);
                    ReadOnlySpan<double> stencil = Stencil(cell, from, k);
                    for (int to = 0; to < stencil.Length; to++)
                    {
                        shares[(CellMatrix.Slot(to, degree) * _count + column) * depth + k] = weight * stencil[to];
                    }
                }

                // A shared node gets what acts within it from the cell on its right.
                Span<double> withinNode = shares.Slice(column * (_count + 1) * depth + _powers.Length, 2);
                withinNode[0] = from < degree && node > 0 ? -shift : 0;
                withinNode[1] = from < degree || cell == cells - 1 ? 1 : 0;
            }

            PaddedKernels.Multiply(
                _matrices.Span,
                Strided.ByColumns(shares, depth),
                matrix.Cell(cell),
                matrix.BlockLength,
                depth
            );
        }
    }

    /// <summary>Adds −shift × δAᵀ p to each of some tangents, where δA comes from the tangent's own change of log L.</summary>
    /// <param name="shift">The step.</param>
    /// <param name="leverage">L at each node.</param>
    /// <param name="density">p.</param>
    /// <param name="shapes">For each tangent, its change of log L at each node.</param>
    /// <param name="tangents">One vector of the stage after another.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSources(
        double shift,
        ReadOnlySpan<double> leverage,
        ReadOnlySpan<double> density,
        double[][] shapes,
        Span<double> tangents
    )
    {
        int stride = Stride,
            height = _weighed.Length * stride;
        Span<double> applied = _applied.Resize(height * leverage.Length),
            flows = _flows.Resize(_count * _count * stride),
            shares = stackalloc double[_weighed.Length * _count];
        PaddedKernels.Multiply(_weighedMatrices.Span, Strided.ByColumns(density, stride), applied, height, _stage.Basis.Size);
        for (int cell = 0, first = 0; cell < _stage.Mesh.Cells; cell++, first += _count - 1)
        {
            // What a change of log L at one node of the cell sends to each of them.
            for (int from = 0; from < _count; from++)
            {
                for (int j = 0; j < _weighed.Length; j++)
                {
                    int power = _powers[_weighed[j]];
                    double weight = -shift * power * Power(leverage[first + from], power);
                    ReadOnlySpan<double> stencil = Stencil(cell, from, _weighed[j]);
                    for (int to = 0; to < stencil.Length; to++)
                    {
                        shares[to * _weighed.Length + j] = weight * stencil[to];
                    }
                }

                Span<double> sent = flows.Slice(from * _count * stride, _count * stride);
                PaddedKernels.Multiply(
                    applied[((first + from) * height)..],
                    Strided.ByColumns(shares, _weighed.Length),
                    sent,
                    stride,
                    _weighed.Length
                );
            }

            for (int k = 0; k < shapes.Length; k++)
            {
                Span<double> onCell = tangents.Slice(k * _stage.Length + first * stride, _count * stride);
                PaddedKernels.MultiplyVector(flows, shapes[k].AsSpan(first, _count), onCell, add: true);
            }
        }
    }

    private static double Power(double leverage, int power) =>
        power switch
        {
            0 => 1,
            1 => leverage,
            _ => leverage * leverage,
        };

    private ReadOnlySpan<double> Stencil(int cell, int row, int product) =>
        _stencils.AsSpan(((cell * _count + row) * _powers.Length + product) * _count, _count);

    private void Transpose(ReadOnlySpan<double> integrals, int products)
    {
        int size = _stage.Basis.Size,
            block = Stride * size;
        Span<double> matrices = _matrices.Zeros((products + 1) * block),
            weighed = _weighedMatrices.Zeros(_weighed.Length * block);
        for (int column = 0; column < size; column++)
        {
            for (int k = 0; k < products; k++)
            {
                for (int row = 0; row < size; row++)
                {
                    matrices[k * block + column * Stride + row] = integrals[k * block + row * Stride + column];
                }
            }

            matrices[products * block + column * Stride + column] = 1;
            for (int j = 0; j < _weighed.Length; j++)
            {
                matrices
                    .Slice(_weighed[j] * block + column * Stride, Stride)
                    .CopyTo(weighed[((column * _weighed.Length + j) * Stride)..]);
            }
        }
    }
}
