using HestonNative.Models;

namespace HestonNative;

/// <summary>A move of the market. <see cref="RiskOptions.Smile"/> says how the model follows the spot.</summary>
/// <param name="Name">What it is called.</param>
public sealed record Scenario(string Name)
{
    /// <summary>The spot's change as a share of it, above −1.</summary>
    public double SpotChange
    {
        get;
        init =>
            field =
                value > -1 && value <= 100
                    ? value
                    : throw new InvalidInputException(
                        "spot_change",
                        FormattableString.Invariant(
                            $"spot_change is {value}; it must be above -1 and at most 100 (a fall of 5% is -0.05)"
                        )
                    );
    }

    /// <summary>The change of every quote's volatility, to which the model is fitted again; 0.01 is one point.</summary>
    public double VolChange
    {
        get;
        init => field = Require.Between("vol_change", value, -1, 1);
    }

    /// <summary>Further changes by tenor and strike, which are linear between these points and level beyond them.</summary>
    public IReadOnlyList<VolChangePoint> VolChanges
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            field = new ValueList<VolChangePoint>(value.OrderBy(point => (point.Tenor, point.Share)));
            if (value.DistinctBy(point => (point.Tenor, point.Share)).Count() < value.Count)
            {
                throw new InvalidInputException("vol_change", "vol_change is given twice for one tenor and strike");
            }
        }
    } = ValueList<VolChangePoint>.Empty;

    /// <summary>The calendar days that pass. The curves, the pieces and the leverage keep their tenors.</summary>
    public double Days
    {
        get;
        init => field = Require.Between("days", value, 0, 365 * Require.LongestMaturity);
    }

    /// <summary>The change of every zero rate.</summary>
    public double RateChange
    {
        get => ChangeOf(Parameter.Rate);
        init => Changes = Changed(Parameter.Rate, value);
    }

    /// <summary>The change of every dividend yield.</summary>
    public double DividendChange
    {
        get => ChangeOf(Parameter.Dividend);
        init => Changes = Changed(Parameter.Dividend, value);
    }

    /// <summary>The change of today's variance.</summary>
    public double V0Change
    {
        get => ChangeOf(Parameter.V0);
        init => Changes = Changed(Parameter.V0, value);
    }

    /// <summary>The change of κ in every piece.</summary>
    public double KappaChange
    {
        get => ChangeOf(Parameter.Kappa);
        init => Changes = Changed(Parameter.Kappa, value);
    }

    /// <summary>The change of θ in every piece.</summary>
    public double ThetaChange
    {
        get => ChangeOf(Parameter.Theta);
        init => Changes = Changed(Parameter.Theta, value);
    }

    /// <summary>The change of σ in every piece.</summary>
    public double SigmaChange
    {
        get => ChangeOf(Parameter.Sigma);
        init => Changes = Changed(Parameter.Sigma, value);
    }

    /// <summary>The change of ρ in every piece.</summary>
    public double RhoChange
    {
        get => ChangeOf(Parameter.Rho);
        init => Changes = Changed(Parameter.Rho, value);
    }

    /// <summary>The change of the jumps' rate. A model without jumps has 0 for all three of their parameters.</summary>
    public double JumpRateChange
    {
        get => ChangeOf(Parameter.JumpRate);
        init => Changes = Changed(Parameter.JumpRate, value);
    }

    /// <summary>That of their mean.</summary>
    public double JumpMeanChange
    {
        get => ChangeOf(Parameter.JumpMean);
        init => Changes = Changed(Parameter.JumpMean, value);
    }

    /// <summary>That of their deviation.</summary>
    public double JumpVolChange
    {
        get => ChangeOf(Parameter.JumpVolatility);
        init => Changes = Changed(Parameter.JumpVolatility, value);
    }

    internal bool MovesSurface => VolChanges.Any(point => point.Change != 0);

    internal bool MovesVolatility => VolChange != 0 || MovesSurface;

    private ValueList<double> Changes { get; init; } = new(new double[Parameter.All.Length]);

    /// <summary>What is added to a parameter.</summary>
    internal double ChangeOf(Parameter parameter) => Changes[Array.IndexOf(Parameter.All, parameter)];

    internal Scenario With(Parameter parameter, double change) => this with { Changes = Changed(parameter, change) };

    private ValueList<double> Changed(Parameter parameter, double change) =>
        new(Parameter.All.Select(one => one == parameter ? parameter.CheckedChange(change) : ChangeOf(one)));
}
