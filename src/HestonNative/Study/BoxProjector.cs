using System.Numerics.Tensors;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Quadrature;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>Projects the full-order systems of a box on any orthonormal modes.</summary>
internal sealed class BoxProjector
{
    private readonly StudyProblem _centre;
    private readonly DenseAlgebra _algebra;

    // The patterns of the boundary data, as columns.
    private readonly DenseMatrix _patterns;
    private readonly ReducedData _data;

    public BoxProjector(StudyCase study, VariedBox box, DenseAlgebra algebra)
    {
        _algebra = algebra;
        _centre = new(box.CaseAt(study, box.At(box.Centre)));
        double[] rates = Nodes(box.Low.Rate, box.High.Rate, study.Maturity),
            dividends = Nodes(box.Low.Dividend, box.High.Dividend, study.Maturity);
        DenseMatrix DataAt(double[] node) =>
            new StudyProblem(_centre.Case with { Rate = node[0], Dividend = node[1] }).DataByStage();
        double[][] nodes = VariedBox.Grid([rates, dividends]);
        if (!DataAt(nodes[0]).Values.AsSpan().ContainsAnyExcept(0))
        {
            // A payoff that is zero at both ends has no data to decompose.
            _patterns = new(_centre.Data.Count, 1);
            _data = new([box.Low.Rate], [box.Low.Dividend], [new(1, study.Steps * study.Tableau.Stages)]);
            return;
        }

        CompressedRun[] runs = Array.ConvertAll(nodes, node => CompressedRun.Of(DataAt(node), algebra));
        _patterns = CompressedRun.Join(runs, CompressedRun.MostModes, algebra).Basis;
        _data = new(rates, dividends, Array.ConvertAll(runs, run => run.In(_patterns, algebra)));
    }

    public ReducedSystem Project(DenseMatrix basis, CancellationToken cancellation)
    {
        DenseMatrix Stiffness(Coefficients term)
        {
            cancellation.ThrowIfCancellationRequested();
            using BlockSparseMatrix matrix = _centre.MatrixOf(term);
            return _algebra.Multiply(basis, matrix.Multiply(basis), transposeA: true);
        }

        DenseMatrix Load(Coefficients term) => _algebra.Multiply(_centre.LoadOf(term).Project(basis), _patterns);
        double[] Coordinates(double[] vector) => _algebra.Multiply(basis, new(vector.Length, 1, vector), transposeA: true).Values;

        // Every term's load has that of the given fluxes, which only the first may keep.
        Coefficients[] terms = AffineTerms.Of(_centre);
        DenseMatrix[] loads = Array.ConvertAll(terms, Load);
        DenseMatrix ofFluxes = Load(AffineTerms.Nothing);
        foreach (DenseMatrix load in loads.Skip(1))
        {
            TensorPrimitives.Subtract(load.Values, ofFluxes.Values, load.Values);
        }

        return new(
            Workers.Map(terms, _centre.Case.Threads, Stiffness),
            loads,
            _data,
            Coordinates(_centre.InitialState(_centre.Payoff)),
            Coordinates(_centre.Probe()),
            _centre.Case.Scheme,
            _centre.Case.Step
        );
    }

    /// <summary>The data are smooth in a rate times the maturity, so a wider range of that gets more nodes.</summary>
    private static double[] Nodes(double low, double high, double maturity) =>
        Lagrange.Points(low, high, (int)Math.Min(5 + Math.Ceiling(4 * (high - low) * maturity), Lagrange.MostPoints));
}
