using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The time steps of columns on one refinement level. If a short period took one step on every level, they would all share its error and
/// hide it. So each period's steps are counted on the middle level and scaled from there, to less than one on the coarser levels.
/// </summary>
internal readonly record struct TimeResolution(int Level, bool HasObstacle)
{
    // The steps over a life on the middle level, and the power of the level's ratio by which they grow.
    private const double Steps = 9,
        StepsUnderObstacle = 18,
        StepsPower = 1.1;

    // Above the middle level, the splitting's error falls little faster than the step, so the steps double from level to level.
    private const double PowerUnderObstacle = 2;

    // A period takes no further step for this share of one.
    private const double Slack = 0.2;

    // A period that is shorter than this share of a step errs too little to matter.
    private const double Negligible = 0.25;

    /// <summary>Under an obstacle the error is of second order at best.</summary>
    public LaguerreRule Rule => HasObstacle ? LaguerreRule.SecondOrder : LaguerreRule.ThirdOrder;

    /// <summary>The steps in a period that is some share of a life.</summary>
    public double StepsIn(double share)
    {
        double ratio = new RefinementLevel(Level, ColumnMesh.Tuning).Ratio(
                HasObstacle && Level > 2 ? PowerUnderObstacle : StepsPower
            ),
            wanted = share * (HasObstacle ? StepsUnderObstacle : Steps),
            scaled = ratio * Math.Max(Math.Ceiling(wanted - Slack), 1);
        return ratio * wanted < Negligible ? 1
            : ratio <= 1 ? scaled
            : Math.Ceiling(scaled - Slack);
    }
}
