using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Models;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Heston's equation in ξ = y − anchor, with g = s′/s, e = shear / s and b = κ(θ − v):
///   u_τ = ((a₀ + a₁ξ + a₂ξ²) u_ξ)_ξ + (f₀ + f₁ξ) u_ξ + d u.
/// Each coefficient acts on v alone and becomes a small Galerkin matrix, so a block of the system is a sum of six of them.
/// </summary>
internal sealed class HestonOperator
{
    /// <summary>The terms that need a stretch come last.</summary>
    private enum Term
    {
        Variance,
        Diffusion,
        Convection,
        DiffusionByXi,
        DiffusionByXiSquared,
        ConvectionByXi,
    }

    private const int AllTerms = 6,
        UnstretchedTerms = 3;

    private readonly AlignedBuffer _coefficients = new(),
        _trials = new(),
        _terms = new(),
        _shares = new();

    /// <summary>How many of the terms are not zero. The first is d, which acts within a node; the others go with a stencil in x.</summary>
    public int TermCount { get; private set; }

    /// <summary>Integrates the terms over the variance, for one period's coefficients.</summary>
    public void Integrate(VarianceBasis basis, in Period period)
    {
        TermCount = basis.Stretch.Power == 0 ? UnstretchedTerms : AllTerms;
        SetCoefficients(basis, period);
        Integrate(basis, 0, TermCount, _terms.Resize(TermCount * basis.Stride * basis.Size));
    }

    /// <summary>Takes the coefficients of a period that lies a step from another operator's, as their change per unit of step.</summary>
    public void SetChange(VarianceBasis basis, in Period moved, double step, HestonOperator from)
    {
        SetCoefficients(basis, moved);
        TensorPrimitives.Subtract(_coefficients.Span, from._coefficients.Span, _coefficients.Span);
        TensorPrimitives.Multiply(_coefficients.Span, 1 / step, _coefficients.Span);
    }

    /// <summary>Writes one term's matrix in v, unless its coefficients are all zero.</summary>
    public bool TryIntegrate(VarianceBasis basis, int term, Span<double> matrix)
    {
        if (
            !MemoryMarshal
                .Cast<double, long>(_coefficients.Span.Slice(3 * term * basis.Points, 3 * basis.Points))
                .ContainsAnyExcept(0)
        )
        {
            return false;
        }

        Integrate(basis, term, 1, matrix);
        return true;
    }

    /// <summary>Writes I + shift × A, where u_τ = −A u. The rows of the two end nodes are the identity's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(Stage stage, double shift, CellMatrix matrix)
    {
        (SpotMesh mesh, int degree) = (stage.Mesh, stage.Mesh.Degree);
        matrix.Reshape(mesh.Cells, degree, stage.Basis.Size);
        int block = matrix.BlockLength;
        ReadOnlySpan<double> variance = _terms.Span[..block];
        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            SetShares(mesh, cell, mesh.Edges[cell] - stage.Basis.Stretch.Anchor, shift);
            PaddedKernels.Multiply(
                _terms.Span[block..],
                Strided.Transposed(_shares.Span, mesh.Element.PairStride),
                matrix.Cell(cell),
                block,
                TermCount - 1
            );

            // The mass is diagonal, so I and d u stand on the diagonal alone. A shared node gets them from the cell on its right.
            for (int node = 0; node < degree; node++)
            {
                Span<double> own = matrix.Block(cell, node, node);
                SmallKernels.Combine(1, own, -shift, variance, own);
                AddIdentity(own, matrix.Stride);
            }
        }

        FixNode(matrix, 0, 0);
        FixNode(matrix, mesh.Cells - 1, degree);
    }

    /// <summary>Writes each cell's stencils in A: for each node from the left, a column for each term after the first.</summary>
    public void WriteStencils(Stage stage, Span<double> stencils)
    {
        (SpotMesh mesh, int count, int at) = (stage.Mesh, stage.Mesh.Degree + 1, 0);
        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            SetShares(mesh, cell, mesh.Edges[cell] - stage.Basis.Stretch.Anchor, 1);
            for (int row = 0; row < count; row++)
            {
                for (int term = 0; term < TermCount - 1; term++)
                {
                    ReadOnlySpan<double> shares = _shares.Span[
                        (term * mesh.Element.PairStride + CellMatrix.Slot(row, count - 1) * count)..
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

    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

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

    private void Integrate(VarianceBasis basis, int firstTerm, int terms, Span<double> matrices)
    {
        int length = basis.Points * basis.Size;
        Span<double> trials = _trials.Resize(terms * length);
        for (int i = 0; i < terms; i++)
        {
            ApplyToBasis(basis, (Term)(firstTerm + i), trials.Slice(i * length, length));
        }

        PaddedKernels.Multiply(basis.Tests, Strided.ByColumns(trials, basis.Points), matrices, basis.Stride, basis.Points);
    }

    /// <summary>What multiplies ψ or one of its derivatives in z in a term, at each of the measure's points.</summary>
    private Span<Vector<double>> Coefficient(Term term, int derivative, int points) =>
        Lanes(_coefficients.Span.Slice((3 * (int)term + derivative) * points, points));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetCoefficients(VarianceBasis basis, in Period period)
    {
        (OccupationMeasure measure, Dynamics model, Stretch stretch, int points) = (
            basis.Measure,
            period.Model,
            basis.Stretch,
            basis.Points
        );
        _coefficients.Zeros(3 * AllTerms * points);
        Span<double> drifts = stackalloc double[points];
        for (int i = 0; i < points; i++)
        {
            drifts[i] = measure.Drift(model, i);
        }

        ReadOnlySpan<Vector<double>> variances = Lanes(measure.Variances),
            scales = Lanes(basis.PointScales);
        for (int i = 0; i < variances.Length; i++)
        {
            Vector<double> v = variances[i],
                b = Lanes(drifts)[i],
                overScale = Vector<double>.One / scales[i],
                overShifted = Vector<double>.One / (v + new Vector<double>(measure.Plan.Shift)),
                overFloored = Vector<double>.One / (v + new Vector<double>(stretch.Floor)),
                dz = 1 / measure.LogSpan * overShifted,
                g = stretch.Power * overFloored,
                e = stretch.Shear * overScale,
                spread = model.Sigma * model.Sigma * v,
                cross = model.Rho * model.Sigma * v * overScale;

            // d = ½σ²v ∂vv + b ∂v − r
            Coefficient(Term.Variance, 0, points)[i] = new Vector<double>(-period.Rate);
            Coefficient(Term.Variance, 1, points)[i] = (b - 0.5 * spread * overShifted) * dz;
            Coefficient(Term.Variance, 2, points)[i] = 0.5 * spread * dz * dz;

            // a₀ = v / 2s² − ρσv e / s + ½σ²v e², a₁ = (σ²v e − ρσv / s) g, a₂ = ½σ²v g²
            Coefficient(Term.Diffusion, 0, points)[i] = 0.5 * v * overScale * overScale + e * (0.5 * spread * e - cross);
            Coefficient(Term.DiffusionByXi, 0, points)[i] = (spread * e - cross) * g;
            Coefficient(Term.DiffusionByXiSquared, 0, points)[i] = 0.5 * spread * g * g;

            // f₀ = (r − q − ½v) / s − b e + (ρσv / s − σ²v e) ∂v
            Coefficient(Term.Convection, 0, points)[i] =
                (new Vector<double>(period.Rate - period.Dividend) - 0.5 * v) * overScale - b * e;
            Coefficient(Term.Convection, 1, points)[i] = (cross - spread * e) * dz;

            // f₁ = −b g − ½σ²v (g² + g′) − σ²v g ∂v
            Coefficient(Term.ConvectionByXi, 0, points)[i] = -g * (b + 0.5 * spread * (g - overFloored));
            Coefficient(Term.ConvectionByXi, 1, points)[i] = -spread * g * dz;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyToBasis(VarianceBasis basis, Term term, Span<double> target)
    {
        ReadOnlySpan<Vector<double>> values = Lanes(basis.Table(0)),
            slopes = Lanes(basis.Table(1)),
            curvatures = Lanes(basis.Table(2)),
            byValue = Coefficient(term, 0, basis.Points),
            bySlope = Coefficient(term, 1, basis.Points),
            byCurvature = Coefficient(term, 2, basis.Points);
        Span<Vector<double>> trials = Lanes(target);
        for (int i = 0; i < byValue.Length; i++)
        {
            (Vector<double> first, Vector<double> second, Vector<double> third) = (byValue[i], bySlope[i], byCurvature[i]);
            for (int at = i; at < trials.Length; at += byValue.Length)
            {
                trials[at] = first * values[at] + second * slopes[at] + third * curvatures[at];
            }
        }
    }

    /// <summary>Each term's share of each of a cell's blocks: ∫ ξᵏ φᵢ′ φⱼ′ for a diffusion, and −∫ ξᵏ φᵢ φⱼ′ for a convection.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetShares(SpotMesh mesh, int cell, double left, double shift)
    {
        (int degree, int stride, double width) = (mesh.Degree, mesh.Element.PairStride, mesh.Width(cell));
        Span<double> heights = stackalloc double[degree + 1],
            scales = stackalloc double[stride];
        for (int node = 0; node <= degree; node++)
        {
            heights[CellMatrix.Slot(node, degree)] = mesh.Heights[cell * degree + node];
        }

        for (int i = 0, pair = 0; i <= degree; i++)
        {
            foreach (double height in heights)
            {
                scales[pair++] = shift * heights[i] * height;
            }
        }

        ReadOnlySpan<Vector<double>> integrals = Lanes(mesh.Element.Integrals.AsSpan());
        Span<Vector<double>> shares = Lanes(_shares.Resize((AllTerms - 1) * stride));
        int table = stride / Vector<double>.Count;
        for (int i = 0; i < table; i++)
        {
            Vector<double> scale = Lanes(scales)[i],
                stiffness = 1 / width * integrals[i],
                byT = integrals[table + i],
                convection = integrals[3 * table + i];
            shares[i] = scale * stiffness;
            shares[table + i] = -scale * convection;
            shares[2 * table + i] = scale * (left * stiffness + byT);
            shares[3 * table + i] = scale * (left * left * stiffness + 2 * left * byT + width * integrals[2 * table + i]);
            shares[4 * table + i] = -scale * (left * convection + width * integrals[4 * table + i]);
        }
    }
}
