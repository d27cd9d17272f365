using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Models;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What the terms need of some of the measure's points: v, 1 / s, 1 / (v + shift), 1 / (v + offset), z′, g and e.</summary>
internal struct PointGeometry
{
    public Vector<double> V,
        OverScale,
        OverShifted,
        OverOffset,
        Dz,
        G,
        E;
}

/// <summary>An operator in the variance at some points: what multiplies u, u_z and u_zz.</summary>
internal struct InVariance
{
    public Vector<double> Value,
        Slope,
        Curvature;
}

/// <summary>A stencil with the power of the leverage that weighs it. The terms that share one are summed in the variance.</summary>
internal readonly record struct Product(Stencil Stencil, int LeveragePower);

/// <summary>The terms' coefficients at the measure's points, by product. A workspace that allocates only to grow.</summary>
internal sealed class TermTable
{
    public const int MostLeveragePower = 2;

    private readonly AlignedBuffer _geometry = new(),
        _drifts = new(),
        _coefficients = new(),
        _trials = new();
    private VarianceBasis _basis = new();
    private int _power;

    public ReadOnlySpan<PointGeometry> Points => MemoryMarshal.Cast<double, PointGeometry>(_geometry.Span);

    /// <summary>The coefficients of a stencil, for the term that is being added.</summary>
    public Span<InVariance> this[Stencil stencil] => MemoryMarshal.Cast<double, InVariance>(Of(new(stencil, _power)));

    /// <summary>Sums a period's terms. Without a leverage all have the power 0.</summary>
    public void Fill(VarianceBasis basis, in Period period)
    {
        SetGeometry(_basis = basis);
        _coefficients.Zeros((period.Leverage is null ? 1 : MostLeveragePower + 1) * (int)Stencil.Count * 3 * basis.Points);
        foreach (Term term in period.Leverage is { IsUnderShareMeasure: true } ? Term.LeveragedShare : Term.Heston)
        {
            _power = period.Leverage is null ? 0 : term.LeveragePower;
            term.AddTo(this, period);
        }
    }

    /// <summary>Turns the coefficients into their change from another table's, per unit of a step.</summary>
    public void Differentiate(TermTable from, double step)
    {
        TensorPrimitives.Subtract(_coefficients.Span, from._coefficients.Span, _coefficients.Span);
        TensorPrimitives.Multiply(_coefficients.Span, 1 / step, _coefficients.Span);
    }

    /// <summary>The variance's drift at each point.</summary>
    public ReadOnlySpan<Vector<double>> Drifts(in Dynamics model)
    {
        Span<double> drifts = _drifts.Resize(_basis.Points);
        _basis.Measure.WriteDrifts(model, drifts);
        return Lanes(drifts);
    }

    public bool IsZero(Product product) => !MemoryMarshal.Cast<double, long>(Of(product)).ContainsAnyExcept(0);

    /// <summary>Writes the Galerkin matrix in v of each product, padded and one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(ReadOnlySpan<Product> products, Span<double> matrices)
    {
        ReadOnlySpan<Vector<double>> values = Lanes(_basis.Table(0)),
            slopes = Lanes(_basis.Table(1)),
            curvatures = Lanes(_basis.Table(2));
        Span<double> all = _trials.Resize(products.Length * _basis.Points * _basis.Size);
        for (int k = 0; k < products.Length; k++)
        {
            ReadOnlySpan<InVariance> coefficients = MemoryMarshal.Cast<double, InVariance>(Of(products[k]));
            Span<Vector<double>> trials = MemoryMarshal.Cast<double, Vector<double>>(all).Slice(k * values.Length, values.Length);
            for (int i = 0; i < coefficients.Length; i++)
            {
                InVariance by = coefficients[i];
                for (int at = i; at < trials.Length; at += coefficients.Length)
                {
                    trials[at] = by.Value * values[at] + by.Slope * slopes[at] + by.Curvature * curvatures[at];
                }
            }
        }

        PaddedKernels.Multiply(_basis.Tests, Strided.ByColumns(all, _basis.Points), matrices, _basis.Stride, _basis.Points);
    }

    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    private Span<double> Of(Product product) =>
        _coefficients.Span.Slice(
            (product.LeveragePower * (int)Stencil.Count + (int)product.Stencil) * 3 * _basis.Points,
            3 * _basis.Points
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetGeometry(VarianceBasis basis)
    {
        (OccupationMeasure measure, Stretch stretch) = (basis.Measure, basis.Stretch);
        ReadOnlySpan<Vector<double>> variances = Lanes(measure.Variances),
            scales = Lanes(basis.PointScales);
        Span<PointGeometry> points = MemoryMarshal.Cast<double, PointGeometry>(
            _geometry.Resize(variances.Length * Unsafe.SizeOf<PointGeometry>() / sizeof(double))
        );
        for (int i = 0; i < points.Length; i++)
        {
            ref PointGeometry at = ref points[i];
            at.V = variances[i];
            at.OverScale = Vector<double>.One / scales[i];
            at.OverShifted = Vector<double>.One / (at.V + new Vector<double>(measure.Plan.Shift));
            at.OverOffset = Vector<double>.One / (at.V + new Vector<double>(stretch.Offset));
            at.Dz = 1 / measure.LogSpan * at.OverShifted;
            at.G = stretch.Power * at.OverOffset;
            at.E = stretch.Shear * at.OverScale;
        }
    }
}
