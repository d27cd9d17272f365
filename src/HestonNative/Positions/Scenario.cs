using HestonNative.Models;

namespace HestonNative;

/// <summary>A move of the market. A leverage stays as it is as a function of the spot, unless the quotes move.</summary>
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

    /// <summary>The calendar days that pass. The curves, the pieces and the leverage keep their tenors.</summary>
    public double Days
    {
        get;
        init => field = Require.Between("days", value, 0, 365 * Require.LongestMaturity);
    }

    /// <summary>The change of every zero rate.</summary>
    public double RateChange
    {
        get;
        init => field = Require.Rate("rate_change", value);
    }

    /// <summary>The change of every dividend yield.</summary>
    public double DividendChange
    {
        get;
        init => field = Require.Rate("dividend_change", value);
    }

    /// <summary>The change of today's variance.</summary>
    public double V0Change
    {
        get;
        init => field = Require.Between("v0_change", value, -25, 25);
    }

    /// <summary>The change of κ in every piece.</summary>
    public double KappaChange
    {
        get;
        init => field = Require.Between("kappa_change", value, -1000, 1000);
    }

    /// <summary>The change of θ in every piece.</summary>
    public double ThetaChange
    {
        get;
        init => field = Require.Between("theta_change", value, -25, 25);
    }

    /// <summary>The change of σ in every piece.</summary>
    public double SigmaChange
    {
        get;
        init => field = Require.Between("sigma_change", value, -20, 20);
    }

    /// <summary>The change of ρ in every piece.</summary>
    public double RhoChange
    {
        get;
        init => field = Require.Between("rho_change", value, -2, 2);
    }

    /// <summary>The change of the jumps' rate. A model without jumps has 0 for all three of their parameters.</summary>
    public double JumpRateChange
    {
        get;
        init => field = Require.Between("jump_rate_change", value, -100, 100);
    }

    /// <summary>That of their mean.</summary>
    public double JumpMeanChange
    {
        get;
        init => field = Require.Between("jump_mean_change", value, -7, 7);
    }

    /// <summary>That of their deviation.</summary>
    public double JumpVolChange
    {
        get;
        init => field = Require.Between("jump_vol_change", value, -2, 2);
    }
}
