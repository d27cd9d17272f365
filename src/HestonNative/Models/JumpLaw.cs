namespace HestonNative.Models;

/// <summary>Normal jumps of x that come at some rate, under any measure. The default is none.</summary>
internal readonly record struct JumpLaw(double Rate, double Mean, double Deviation)
{
    public bool IsNone => Rate == 0;

    /// <summary>E e^J − 1.</summary>
    public double Gain => Moment(1) - 1;

    /// <summary>The drift of x between jumps that keeps eˣ a martingale.</summary>
    public double Drift => IsNone ? 0 : -Rate * Gain;

    /// <summary>E e^(power × J).</summary>
    public double Moment(double power) => Math.Exp(power * (Mean + power * Deviation * Deviation / 2));

    /// <summary>The jumps of −x with the share as numeraire.</summary>
    public JumpLaw UnderShareMeasure() => IsNone ? this : new(Rate * Moment(1), -Mean - Deviation * Deviation, Deviation);

    /// <summary>How far the jumps of some years carry x to one side with a chance of e^(−tailExponent), by Chernoff's bound.</summary>
    public double Reach(int side, double years, double tailExponent)
    {
        double reach = IsNone ? 0 : double.MaxValue;
        for (double power = 0.25; power < 1e5 && !IsNone; power *= 1.5)
        {
            reach = Math.Min(reach, (tailExponent + Rate * years * Math.Max(Moment(side * power) - 1, 0)) / power);
        }

        return reach;
    }
}
