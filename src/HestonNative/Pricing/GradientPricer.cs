using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>
/// Finds trades' gradients in their models. A leverage or pieces have many numbers, so their legs are solved as columns, back and
/// then transposed. Other models have few, which are moved one by one.
/// </summary>
internal static class GradientPricer
{
    // The first of these refinement levels gives most hedges two digits. An up-and-out call may need the last.
    private const int UsualLevel = 2,
        LastLevel = 5;

    // The level before the usual one can agree with it by chance. Under a tighter tolerance than this it is not believed.
    private const double LeastForQuickPair = 5e-5;

    // The levels set a gradient's accuracy. A tighter tolerance would only keep some trades from being columns.
    private const double Tolerance = 1e-4;

    /// <summary>Whether a trade's gradients on two levels are close enough for the finer one to serve.</summary>
    public delegate bool Agreement(PricingRequest trade, ModelGradient coarse, ModelGradient fine);

    /// <summary>Refines each trade until two levels agree, if there is a test of that. One that cannot be priced gets null.</summary>
    public static ModelGradient?[] Of(
        HestonPricer pricer,
        IReadOnlyList<PricingRequest> trades,
        Agreement? agree,
        CancellationToken cancellation
    )
    {
        List<TradeLeg>?[] legs = [.. trades.Select(LegsOf)];
        var found = new ModelGradient?[trades.Count];
        var solver = new ColumnGradients();
        List<int> open = [.. Enumerable.Range(0, trades.Count).Where(trade => legs[trade] is not null)];
        bool IsDone(int trade)
        {
            ModelGradient? coarse = found[trade],
                fine = Sum(trades[trade].Model, legs[trade]!);
            found[trade] = fine ?? coarse;
            return fine is null || agree is null || (coarse is not null && agree(trades[trade], coarse, fine));
        }

        int first = agree is null || pricer.Tolerance < LeastForQuickPair ? UsualLevel : UsualLevel - 1;
        for (int level = first; level <= LastLevel; level++)
        {
            foreach (
                IGrouping<Equation?, TradeLeg> alike in open.SelectMany(trade => legs[trade]!).GroupBy(leg => leg.Solve.Equation)
            )
            {
                Solve([.. alike], level, solver, cancellation);
            }

            open.RemoveAll(IsDone);
        }

        return [.. trades.Zip(found, (trade, gradient) => gradient ?? BumpedGradient.Of(pricer, trade, cancellation))];
    }

    /// <summary>Null unless the model has many numbers, and moves the price only through legs that can be columns.</summary>
    private static List<TradeLeg>? LegsOf(PricingRequest trade)
    {
        if (trade.Model is not { JumpLaw.IsNone: true } or { Leverage: null, LaterPieces: [] })
        {
            return null;
        }

        try
        {
            var terms = new Decomposition(trade.Checked());
            var valuation = new Valuation(trade with { Market = terms.Market });
            List<TradeLeg> legs = [];
            foreach (Leg leg in terms.Legs)
            {
                var solve = new SharedSolve(leg.Problem, null, default)
                {
                    Equation = Equation.Of(leg.Problem, trade.Model, terms.Market),
                };
                solve.Add(new(trade.Model.V0, leg.X, leg.Problem.End ?? trade.Contract.Maturity, Tolerance));
                legs.Add(new(solve, valuation.Scale(leg.Frame, leg.Weight)));
            }

            bool hasIntegrals = trade.Contract.Product.DeliversIntegrals(trade with { Market = terms.Market });
            return hasIntegrals || legs.Exists(leg => leg.Solve.Equation is null) ? null : legs;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private static void Solve(TradeLeg[] legs, int level, ColumnGradients solver, CancellationToken cancellation)
    {
        SharedSolve longest = legs.MaxBy(leg => leg.Solve.Maturity)!.Solve;
        (UnitProblem problem, HestonModel model) = (longest.Problem, longest.Equation!.Model);
        Direction[] DirectionsAt(double time) =>
            Array.FindAll(
                RiskDirections.Of(problem, model.PieceAt(time), model.V0, longest.Maturity),
                direction => direction.Of is ModelParameter { Part: ModelPart.Piece }
            );

        Column[] columns = Array.ConvertAll(legs, leg => leg.Solve.ToColumn(problem.VolatilityScale, leg.Solve.Queries[0].X));
        Dictionary<Column, ColumnGradient> found = solver.Solve(
            Array.FindAll(columns, column => column.IsResolvable),
            level,
            DirectionsAt,
            cancellation
        );
        ModelParameter[] parameters = Array.ConvertAll(DirectionsAt(0), direction => (ModelParameter)direction.Of);
        foreach ((TradeLeg leg, Column column) in legs.Zip(columns))
        {
            leg.Gradient = found.TryGetValue(column, out ColumnGradient? own)
                ? InModel(own, model, parameters, problem.VolatilityScale)
                : null;
        }
    }

    /// <summary>Each period belongs to one piece, and to one maturity of the leverage.</summary>
    private static ModelGradient InModel(
        ColumnGradient own,
        HestonModel model,
        ModelParameter[] parameters,
        double volatilityScale
    )
    {
        var layout = ParameterLayout.Of(model);
        var sum = ModelGradient.Zero(model);
        sum.ByParameter[layout.IndexOf(new(Parameter.V0))] = volatilityScale * volatilityScale * own.ByVariance;
        foreach ((double time, double[] byDirection, double[] byBend, double byShift) in own.Periods)
        {
            foreach ((ModelParameter parameter, double slope) in parameters.Zip(byDirection))
            {
                sum.ByParameter[layout.IndexOf(new(parameter, model.PieceIndexAt(time)))] += slope;
            }

            Span<double> points = sum.ByLogLeverage.AsSpan(model.Leverage?.FirstPointAt(time) ?? 0, byBend.Length);
            TensorPrimitives.Add(points, byBend, points);
            sum.ByLeverageScale += byShift;
        }

        return sum;
    }

    /// <summary>Null unless each leg has its gradient.</summary>
    private static ModelGradient? Sum(HestonModel model, List<TradeLeg> legs)
    {
        if (legs.Exists(leg => leg.Gradient is null))
        {
            return null;
        }

        var sum = ModelGradient.Zero(model);
        foreach (TradeLeg leg in legs)
        {
            TensorPrimitives.MultiplyAdd(leg.Gradient!.ByParameter, leg.Money, sum.ByParameter, sum.ByParameter);
            TensorPrimitives.MultiplyAdd(leg.Gradient.ByLogLeverage, leg.Money, sum.ByLogLeverage, sum.ByLogLeverage);
            sum.ByLeverageScale += leg.Money * leg.Gradient.ByLeverageScale;
        }

        return sum;
    }

    /// <summary>A leg, and the money that a value of 1 in it stands for.</summary>
    private sealed record TradeLeg(SharedSolve Solve, double Money)
    {
        public ModelGradient? Gradient { get; set; }
    }
}
