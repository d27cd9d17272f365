using System.Numerics.Tensors;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>
/// A leverage as a unit problem has it: in x, and divided by its typical size c. The variance takes c² in its place, which changes
/// no price, so that the planner's scales are those of the spot's true volatility.
/// </summary>
/// <param name="Table">The leverage.</param>
/// <param name="Strike">The spot at x = 0.</param>
/// <param name="Size">c.</param>
internal sealed record UnitLeverage(Leverage Table, double Strike, double Size)
{
    private const int Times = 16;

    // Sizes are rounded to this many steps a doubling, so that rows with like spots share a solve.
    private const double StepsPerDoubling = 4;

    /// <summary>The size is the root mean square of L over a life, at the spot and a deviation to each side.</summary>
    public static double SizeOf(HestonModel model, double spot, double maturity)
    {
        (Leverage table, double sum) = (model.Leverage!, 0);
        for (int k = 0; k < Times; k++)
        {
            double time = maturity * (k + 0.5) / Times,
                own = table.At(time, spot),
                away = Math.Exp(own * Math.Sqrt(model.TotalVariance(time)));
            sum += (2 * own * own + Math.Pow(table.At(time, spot * away), 2) + Math.Pow(table.At(time, spot / away), 2)) / 4;
        }

        return Math.Pow(2, Math.Round(StepsPerDoubling * Math.Log2(sum / Times) / 2) / StepsPerDoubling);
    }

    public ILeverage At(double time, bool isUnderShareMeasure) =>
        new Slice(Table.LogarithmAt(time), Math.Log(Strike), Size, isUnderShareMeasure);

    private sealed record Slice(LevelSpline Logarithm, double LogStrike, double Size, bool IsUnderShareMeasure) : ILeverage
    {
        public int Bends => Logarithm.Knots.Length;

        private double Sign => IsUnderShareMeasure ? -1 : 1;

        public double At(double x) => Math.Exp(Logarithm.At(LogStrike + Sign * x)) / Size;

        public void Evaluate(Span<double> places)
        {
            TensorPrimitives.Multiply(places, Sign, places);
            TensorPrimitives.Add(places, LogStrike, places);
            Logarithm.Evaluate(places);
            TensorPrimitives.Exp(places, places);
            TensorPrimitives.Multiply(places, 1 / Size, places);
        }

        public ILeverage Raised(int bend, double by) => this with { Logarithm = Logarithm.Raised(bend, by) };

        public ILeverage Shifted(double by) => this with { LogStrike = LogStrike - by };

        public Bend BendAt(int index) =>
            new(
                Sign * (Logarithm.Knots[index] - LogStrike),
                Math.Abs(Logarithm.Curvatures[index]),
                Math.Max(Logarithm.Width(index - 1), Logarithm.Width(index))
            );
    }
}
