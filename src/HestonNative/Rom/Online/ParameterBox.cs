using HestonNative.Models;

namespace HestonNative;

/// <summary>A closed range of one parameter.</summary>
/// <param name="Low">The least value.</param>
/// <param name="High">The greatest value, which may equal the least.</param>
public readonly record struct ParameterRange(double Low, double High);

/// <summary>The parameters that a model is trained on and answers for.</summary>
public sealed record ParameterBox
{
    internal const int Count = 9;

    /// <summary>0.02 to 0.12 by default; within 0.001 to 1.</summary>
    public ParameterRange V0
    {
        get;
        init => field = Checked("v0", value, 1e-3, 1);
    } = new(0.02, 0.12);

    /// <summary>0.5 to 5 by default; within 0.01 to 30.</summary>
    public ParameterRange Kappa
    {
        get;
        init => field = Checked("kappa", value, 0.01, 30);
    } = new(0.5, 5);

    /// <summary>0.02 to 0.12 by default; within 0.001 to 1.</summary>
    public ParameterRange Theta
    {
        get;
        init => field = Checked("theta", value, 1e-3, 1);
    } = new(0.02, 0.12);

    /// <summary>0.2 to 0.9 by default; within 0.01 to 5.</summary>
    public ParameterRange Sigma
    {
        get;
        init => field = Checked("sigma", value, 0.01, 5);
    } = new(0.2, 0.9);

    /// <summary>−0.9 to −0.1 by default; within −0.99 to 0.99.</summary>
    public ParameterRange Rho
    {
        get;
        init => field = Checked("rho", value, -0.99, 0.99);
    } = new(-0.9, -0.1);

    /// <summary>The flat rate: 0 to 0.06 by default; within −0.1 to 0.3.</summary>
    public ParameterRange Rate
    {
        get;
        init => field = Checked("rate", value, -0.1, 0.3);
    } = new(0, 0.06);

    /// <summary>The flat dividend yield: 0 to 0.03 by default; within −0.1 to 0.3.</summary>
    public ParameterRange Dividend
    {
        get;
        init => field = Checked("dividend", value, -0.1, 0.3);
    } = new(0, 0.03);

    /// <summary>Years: 0.1 to 1 by default; within 0.002 to 10.</summary>
    public ParameterRange Maturity
    {
        get;
        init => field = Checked("maturity", value, 0.002, 10);
    } = new(0.1, 1);

    /// <summary>Spot over strike: 0.8 to 1.25 by default; within 0.2 to 5.</summary>
    public ParameterRange Moneyness
    {
        get;
        init => field = Checked("moneyness", value, 0.2, 5);
    } = new(0.8, 1.25);

    /// <summary>Every range, under its name on the command line.</summary>
    public IEnumerable<(string Name, ParameterRange Range)> ByName() => Names.Zip(Ranges);

    internal static IReadOnlyList<string> Names { get; } =
    ["v0", "kappa", "theta", "sigma", "rho", "rate", "dividend", "maturity", "moneyness"];

    /// <summary>In the order of <see cref="Names"/>.</summary>
    internal ParameterRange[] Ranges => [V0, Kappa, Theta, Sigma, Rho, Rate, Dividend, Maturity, Moneyness];

    internal static ParameterBox From(ReadOnlySpan<ParameterRange> r) =>
        new()
        {
            V0 = r[0],
            Kappa = r[1],
            Theta = r[2],
            Sigma = r[3],
            Rho = r[4],
            Rate = r[5],
            Dividend = r[6],
            Maturity = r[7],
            Moneyness = r[8],
        };

    /// <summary>A request of strike 1 in the box; <paramref name="fraction"/> places it in each range in turn.</summary>
    internal PricingRequest Draw(OptionType type, Exercise exercise, Func<double> fraction)
    {
        double[] p = Array.ConvertAll(Ranges, range =>
            Math.Clamp(double.Lerp(range.Low, range.High, fraction()), range.Low, range.High)
        );
        return new(new(type, 1, p[7]) { Exercise = exercise }, new(p[8], p[5], p[6]), new(p[0], p[1], p[2], p[3], p[4]));
    }

    private static ParameterRange Checked(string name, ParameterRange range, double least, double most)
    {
        Require.Between(
            $"the high end of {name}",
            range.High,
            Require.Between($"the low end of {name}", range.Low, least, most),
            most
        );
        return range;
    }
}
