using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Study;

/// <summary>
/// The boundary data of a box in a few patterns of their own. They depend on the two rates, which are interpolated.
/// </summary>
/// <param name="Rates">The nodes of the rate.</param>
/// <param name="Dividends">Those of the dividend yield.</param>
/// <param name="ByNode">For each pair of nodes, with the rate's changing fastest, each pattern's weight at each stage.</param>
internal sealed record ReducedData(double[] Rates, double[] Dividends, DenseMatrix[] ByNode)
{
    public DenseMatrix At(StudyParameters at)
    {
        if (ByNode is [var only])
        {
            return only;
        }

        Span<double> ofRate = stackalloc double[Rates.Length],
            ofDividend = stackalloc double[Dividends.Length];
        Lagrange.Weigh(Rates, at.Rate, 1, ofRate);
        Lagrange.Weigh(Dividends, at.Dividend, 1, ofDividend);
        var data = new DenseMatrix(ByNode[0].Rows, ByNode[0].Columns);
        for (int node = 0; node < ByNode.Length; node++)
        {
            double share = ofRate[node % Rates.Length] * ofDividend[node / Rates.Length];
            TensorPrimitives.MultiplyAdd(ByNode[node].Values, share, data.Values, data.Values);
        }

        return data;
    }
}

/// <summary>The Galerkin projection of a box's systems on some modes. Nothing in it has the size of the mesh.</summary>
/// <param name="Stiffness">UᵀA U for each of the <see cref="AffineTerms"/>.</param>
/// <param name="Loads">For each of them, the load of each pattern of the data.</param>
/// <param name="Data">The boundary data.</param>
/// <param name="Start">The first coordinates.</param>
/// <param name="Probe">The weights of the price.</param>
/// <param name="Scheme">The rule in time.</param>
/// <param name="Step">Δt.</param>
internal sealed record ReducedSystem(
    DenseMatrix[] Stiffness,
    DenseMatrix[] Loads,
    ReducedData Data,
    double[] Start,
    double[] Probe,
    TimeScheme Scheme,
    double Step
)
{
    public int Modes => Start.Length;

    /// <summary>The projection on the leading modes.</summary>
    public ReducedSystem Leading(int modes) =>
        this with
        {
            Stiffness = Array.ConvertAll(Stiffness, term => term.Corner(modes, modes)),
            Loads = Array.ConvertAll(Loads, term => term.Corner(modes, term.Columns)),
            Start = Start[..modes],
            Probe = Probe[..modes],
        };

    /// <summary>The same projection, with its leading modes mixed by an orthogonal matrix.</summary>
    public ReducedSystem Rotated(DenseMatrix leading, DenseAlgebra algebra)
    {
        DenseMatrix rotation = DenseMatrix.Identity(Modes);
        for (int j = 0; j < leading.Columns; j++)
        {
            leading.Column(j).CopyTo(rotation.Column(j));
        }

        DenseMatrix Turned(DenseMatrix columns) => algebra.Multiply(rotation, columns, transposeA: true);
        return this with
        {
            Stiffness = Array.ConvertAll(Stiffness, term => Turned(algebra.Multiply(term, rotation))),
            Loads = Array.ConvertAll(Loads, Turned),
            Start = Turned(new(Modes, 1, Start)).Values,
            Probe = Turned(new(Modes, 1, Probe)).Values,
        };
    }

    public ReducedModel At(StudyParameters at) => ReducedModel.OfGalerkin(() => Assemble(at), Start, Probe);

    /// <summary>The price after each step.</summary>
    public double[] Prices(StudyParameters at)
    {
        DenseMatrix history = At(at).History();
        return [.. Enumerable.Range(0, history.Columns).Select(k => TensorPrimitives.Dot<double>(Probe, history.Column(k)))];
    }

    private static DenseMatrix Sum(DenseMatrix[] terms, double[] weights)
    {
        var sum = new DenseMatrix(terms[0].Rows, terms[0].Columns);
        for (int term = 0; term < terms.Length; term++)
        {
            TensorPrimitives.MultiplyAdd(terms[term].Values, weights[term], sum.Values, sum.Values);
        }

        return sum;
    }

    private (GalerkinModel Stepper, DenseMatrix Loads) Assemble(StudyParameters at)
    {
        double[] weights = AffineTerms.Weights(at);
        DenseMatrix data = Data.At(at),
            loads = new(Modes, data.Columns);
        SmallKernels.Multiply(Sum(Loads, weights).Values, data.Values, loads.Values, Modes, data.Rows);
        return (new(Sum(Stiffness, weights), Step, StudySteps.TableauOf(Scheme)), loads);
    }
}
