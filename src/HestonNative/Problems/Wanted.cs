using HestonNative.Models;

namespace HestonNative.Problems;

/// <summary>A set of derivatives of a unit problem: those of the solution itself, and then one in each <see cref="Parameter"/>.</summary>
[Flags]
internal enum Derivative
{
    None = 0,
    ByX = 1,
    TwiceByX = 1 << 1,
    ByV = 1 << 2,
    ByTime = 1 << 3,
    ByXAndV = 1 << 4,
    TwiceByV = 1 << 5,
    ByFirstParameter = 1 << 6,
    OfGreeks = ByX | TwiceByX | ByV | ByTime,
    All = (ByFirstParameter << Parameter.MostTangents) - 1,
}

/// <summary>What is wanted at every query of a solve.</summary>
/// <param name="Derivatives">Which derivatives.</param>
internal readonly record struct Wanted(Derivative Derivatives)
{
    /// <summary>Whether all the queries end on one level and one mesh, so that their differences are smooth.</summary>
    public bool OneMesh { get; init; }

    public Detail Detail =>
        Derivatives == Derivative.None ? Detail.Value
        : Derivatives <= Derivative.OfGreeks ? Detail.Slopes
        : Detail.All;

    /// <summary>The derivative in a parameter.</summary>
    public static Derivative In(Parameter parameter) => (Derivative)((int)Derivative.ByFirstParameter << parameter.TangentPlace);
}
