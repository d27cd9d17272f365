using HestonNative.Models;

namespace HestonNative.Problems;

/// <summary>How a period's coefficients change with a parameter.</summary>
/// <param name="Of">The parameter.</param>
/// <param name="Length">A change of it that is neither small nor large, which gives its tangent the size of the value.</param>
/// <param name="Model">The changes of the variance's law, per unit.</param>
/// <param name="Rate">That of the rate.</param>
/// <param name="Dividend">That of the dividend yield.</param>
internal readonly record struct Direction(Parameter Of, double Length, Dynamics Model, double Rate = 0, double Dividend = 0)
{
    /// <inheritdoc cref="Tangent.UsualEffect"/>
    public double UsualEffect => Of.Tangent!.UsualEffect;

    public bool MovesRates => Rate != 0 || Dividend != 0;

    /// <summary>The period with the parameter changed by an amount.</summary>
    public Period Move(in Period period, double by)
    {
        Dynamics from = period.Model;
        return period with
        {
            Model = new(
                from.Kappa + by * Model.Kappa,
                from.KappaTheta + by * Model.KappaTheta,
                from.Sigma + by * Model.Sigma,
                from.Rho + by * Model.Rho
            ),
            Rate = period.Rate + by * Rate,
            Dividend = period.Dividend + by * Dividend,
        };
    }
}
