using HestonNative.Models;
using HestonNative.Numerics.Dense;
using static System.FormattableString;

namespace HestonNative.Calibration;

/// <summary>Standard errors from the covariance s² (JᵀJ)⁻¹, and warnings about parameters that the quotes leave loose.</summary>
internal static class Uncertainty
{
    // However well clean quotes fit, a parameter is loose if noise of a twentieth of a vol point would move it far.
    private const double LeastNoise = 5e-4;

    // The looseness is that move over the parameter's size. Beyond the first there is a warning, and beyond the second no error.
    private const double Loose = 0.5,
        Undetermined = 100;

    // What a signed parameter's size is taken to be.
    private const double SignedSize = 0.5;

    public static Dictionary<Slot, double> StandardErrors(LeastSquaresFit fit, int quotes, List<string> warnings)
    {
        SearchSpace space = fit.Space;
        int free = space.Free.Count;
        DenseMatrix covariance = fit.Normal.Curvature,
            jacobian = space.Jacobian(fit.Model);
        SmallMatrix.AddToDiagonal(covariance.Values, free, 1e-14 * covariance.Values.DefaultIfEmpty().Max() + 1e-30);
        bool invertible = SmallMatrix.TryInvert(covariance.Values, free);
        double noise = Math.Sqrt(fit.Cost / Math.Max(quotes - free, 1));
        Slot[] onBounds = [.. space.Free.Where((_, coordinate) => fit.IsOnBound(coordinate))];
        Dictionary<Slot, double> errors = [];
        foreach ((int entry, Slot slot) in space.Layout.Slots.Index())
        {
            double[] gradient = [.. jacobian.Column(entry)];
            if (Array.TrueForAll(gradient, slope => slope == 0))
            {
                continue;
            }

            double value = slot.In(fit.Model),
                spread = invertible ? Math.Sqrt(Variance(gradient, covariance)) : double.PositiveInfinity,
                looseness = Math.Max(noise, LeastNoise) * spread / (slot.Parameter.IsSigned ? SignedSize : value);
            if (looseness < Undetermined)
            {
                errors[slot] = noise * spread;
            }

            string name = Name(slot, space.Layout);
            if (onBounds.Contains(slot))
            {
                warnings.Add(
                    Invariant($"{name} is on its bound, {value:G4}, so the quotes do not determine it; consider fixing it")
                );
            }
            else if (!(looseness < Loose))
            {
                warnings.Add($"the quotes do not determine {name}; add maturities or strikes, or fix it");
            }
        }

        return errors;
    }

    private static double Variance(double[] gradient, DenseMatrix covariance) =>
        gradient.Index().Sum(row => gradient.Index().Sum(column => row.Item * covariance[row.Index, column.Index] * column.Item));

    private static string Name(Slot slot, ParameterLayout layout) =>
        slot.Parameter.Part == ModelPart.Piece && layout.Times.Count > 0
            ? Invariant($"{slot.Parameter} from {layout.StartOf(slot):G4} years")
            : slot.Parameter.Name;
}
