namespace HestonNative.Models;

/// <summary>The derivatives of a price in all that a fit chooses.</summary>
/// <param name="ByParameter">One for each slot of the model's <see cref="ParameterLayout"/>, in the parameter itself.</param>
/// <param name="ByLogLeverage">One for log L at each of the leverage's points; empty if the model has none.</param>
internal sealed record ModelGradient(double[] ByParameter, double[] ByLogLeverage)
{
    /// <summary>That in the logarithm of a factor on the spots of all the leverage's points.</summary>
    public double ByLeverageScale { get; set; }

    public static ModelGradient Zero(HestonModel model) =>
        new(new double[ParameterLayout.Of(model).Count], new double[model.Leverage?.Points.Count ?? 0]);
}
