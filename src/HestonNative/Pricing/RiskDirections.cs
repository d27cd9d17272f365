using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>Takes each parameter's <see cref="Tangent"/> into a unit problem's measure and scale.</summary>
internal static class RiskDirections
{
    /// <summary>The directions of one piece, with those of the rates unless they drop out. All pieces get the same lengths.</summary>
    public static Direction[] Of(UnitProblem problem, HestonPiece piece, double v0, double maturity)
    {
        HestonPiece[] all = [.. problem.Model.Pieces];
        var largest = new HestonPiece(0, all.Max(one => one.Kappa), all.Max(one => one.Theta), all.Max(one => one.Sigma), 0);
        double level = new Scales(largest.Dynamics, v0, maturity).Level;
        var scales = new TangentScales(largest, level, maturity, problem.VolatilityScale);
        return
        [
            .. from parameter in Parameter.WithTangents
            where !(problem.IsPlain && parameter.Tangent!.MovesRates)
            let direction = UnderMarketMeasure(parameter, piece, scales)
            select problem.UnderShareMeasure
                ? UnderShareMeasure(direction, piece.Dynamics.Scaled(scales.VolatilityScale))
                : direction,
        ];
    }

    private static Direction UnderMarketMeasure(Parameter parameter, HestonPiece piece, TangentScales scales)
    {
        Tangent tangent = parameter.Tangent!;
        Dynamics change = tangent.OfVariance(piece).Scaled(scales.VolatilityScale);
        return new(parameter, tangent.Length(scales), change, tangent.OfRate, tangent.OfDividend);
    }

    /// <summary>There the coefficients are κ − ρσ and −ρ, and the two rates are exchanged.</summary>
    private static Direction UnderShareMeasure(Direction direction, Dynamics law)
    {
        Dynamics change = direction.Model;
        return direction with
        {
            Model = change with { Kappa = change.Kappa - law.Rho * change.Sigma - law.Sigma * change.Rho, Rho = -change.Rho },
            Rate = direction.Dividend,
            Dividend = direction.Rate,
        };
    }
}
