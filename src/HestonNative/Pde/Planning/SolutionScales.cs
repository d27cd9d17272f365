using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What a timeline's solution looks like around some queries, whatever the level.</summary>
internal readonly struct SolutionScales
{
    private const int MostZooms = 4;

    // The spacing of the lattice of spots is at most this many deviations.
    private const double LatticeSpacing = 0.6;

    // Beyond this noise ratio and this ρ², a discontinuity leaves a front.
    private const double StuckNoise = 4,
        FrontRhoSquared = 0.75;

    /// <summary>The queries, as they are planned for.</summary>
    public readonly QueryBox Box;

    /// <summary>The scales of the shortest life and the least variance in the box.</summary>
    public readonly Scales Scales;

    /// <summary>The law of the variance, or a typical one if it changes.</summary>
    public readonly Dynamics Model;

    public readonly RelevantBarriers Barriers;

    private readonly QueryBox _queries;

    /// <param name="timeline">The problem.</param>
    /// <param name="box">Its queries.</param>
    /// <param name="tolerance">The least error that one of them allows.</param>
    /// <param name="trial">Constants that stand in for the fitted ones of their family.</param>
    /// <param name="wanted">The derivatives.</param>
    public SolutionScales(Timeline timeline, QueryBox box, double tolerance, Tuning? trial = null, Wanted wanted = default)
    {
        Tuning Of(Family family) => trial?.Family == family ? trial : Tuning.Of(family);
        (Timeline, Model, Wanted, _queries) = (timeline, Blend.Typical(timeline.Periods), wanted, box);
        Scales = new Scales(Model, box.LowV, box.Earliest);
        Box = box = BoxFor(Scales);
        Barriers = new RelevantBarriers(timeline, box, Scales.Deviation, tolerance);
        Amplitude = Math.Min(Scales.Deviation + Barriers.Stake + timeline.Payoff.Discontinuity, 1);
        Tuning = Of(
            Barriers.HasLevels ? (timeline.HasContinuousBarrier ? Family.ContinuousBarrier : Family.DiscreteBarrier)
            : timeline.HasExerciseRight ? Family.Obstacle
            : IsDiscontinuous ? Family.Discontinuity
            : Family.Kink
        );
        Tuning = Family is Family.Discontinuity or Family.Kink && HasFront() ? Of(Family.Front) : Tuning;
        Stretch = ChooseStretch();
    }

    public Timeline Timeline { get; }

    public Wanted Wanted { get; }

    public Stretch Stretch { get; init; }

    public Tuning Tuning { get; } = Tuning.Kink;

    public Family Family => Tuning.Family;

    /// <summary>The size of what the mesh must resolve: the time value at the kink, or a discontinuity.</summary>
    public double Amplitude { get; }

    /// <summary>Whether a solve has shown a query next to the exercise boundary, or on the obstacle.</summary>
    public bool IsNearBoundary { get; init; }

    /// <summary>
    /// The level on which every query's value had its tolerance, if the refinement now goes on for the derivatives alone.
    /// </summary>
    public int? PricedOn { get; init; }

    /// <summary>Whether the derivatives must settle too, which next to the exercise boundary takes a closer zoom.</summary>
    public bool Settles => Wanted.Derivatives != Derivative.None;

    /// <summary>At the money, a plain option's vanna can be far smaller than the terms that the stretch makes it of.</summary>
    public bool RaisesDegree =>
        Settles
        && (Wanted.Derivatives & Derivative.ByXAndV) != 0
        && Family is Family.Kink or Family.Discontinuity or Family.Front;

    /// <summary>Whether the payoff's discontinuity outweighs the time value of a kink.</summary>
    public bool IsDiscontinuous => 2 * Timeline.Payoff.Discontinuity > Math.Min(Scales.Deviation, 1);

    /// <summary>Whether the stretch has the shear ρ/σ, which removes the mixed derivative.</summary>
    public bool IsSheared => Family == Family.Front;

    /// <summary>Whether a discontinuity leaves a front along x = ρv/σ that no shear follows, so that the error falls very slowly.</summary>
    public bool HasUnshearedFront =>
        !IsSheared
        && Barriers.Stake + Timeline.Payoff.Discontinuity > 0
        && Scales.NoiseRatio > StuckNoise
        && Model.Rho * Model.Rho > FrontRhoSquared;

    /// <summary>The way that drift carries a path, in deviations.</summary>
    public double Convection => Timeline.Travel / Scales.Deviation;

    /// <summary>The factor on lengths under a shear, which takes most of the noise out of y.</summary>
    public double Narrowing => IsSheared ? Math.Sqrt(1 + Tuning.ShearedNoise - Model.Rho * Model.Rho) : 1;

    /// <summary>
    /// The factor on the cells and steps along the exercise boundary. A calm variance does not blur the boundary's
    /// passage over single nodes, which would then show in the derivatives. Next to the exercise boundary, the zooms do that
    /// work.
    /// </summary>
    public double BoundaryRefinement => Settles && !IsNearBoundary ? Math.Min(0.25 + 2 * Scales.Stickiness, 1) : 1;

    /// <summary>The finer stages that a level gets next to today; see <see cref="Timeline.Zoomed"/>.</summary>
    public int Zooms(int level) =>
        Timeline.Periods[0].Obstacle is null ? 0
        : !IsNearBoundary ? (Math.Min(level, PricedOn ?? level) < 5 ? 0 : 1)
        : Settles ? Math.Min(1 + level / 2, MostZooms)
        : (level < 4 ? 1 : 2);

    /// <summary>
    /// The queries as a stage of some scales plans for them. A mesh that followed the spot would move its nodes across the edge of
    /// exercise, and the price's differences would be noise. So all the spots between two points of a lattice get one mesh.
    /// </summary>
    public QueryBox BoxFor(in Scales scales) =>
        Timeline.HasExerciseRight && !Settles ? _queries.OnLattice(LatticeSpacing * scales.Length) : _queries;

    /// <summary>How far a point lies outside the queries.</summary>
    public double Distance(double x) => Math.Max(Math.Max(Box.LowX - x, x - Box.HighX), 0);

    /// <summary>
    /// Where the variance sticks at zero, a correlation near ±1 leaves a sharp front along the line x = ρv/σ. Only a plain problem in
    /// the forward can be sheared to follow it.
    /// </summary>
    private bool HasFront()
    {
        (double rhoSquared, double noiseRatio) = (Model.Rho * Model.Rho, Math.Min(Scales.NoiseRatio, Tuning.FrontNoise));
        return Timeline.Periods
                is [{ Rate: 0, Dividend: 0, Leverage: null, Jumps.IsNone: true, Date.Singularities: [{ IsStrike: true, X: 0 }] }]
            && rhoSquared * noiseRatio * noiseRatio > (1.001 - rhoSquared) * Tuning.FrontStrength;
    }

    /// <summary>The stretch is about the one level, or else the strike. Nothing else may need an edge of the mesh.</summary>
    private Stretch ChooseStretch()
    {
        (Tuning tuning, Scales scales, (double lowest, double highest)) = (Tuning, Scales, Barriers.Levels);
        bool hasSecondPlace = Barriers.HasLevels && (lowest < highest || IsDiscontinuous || Timeline.HasDatedExercise);
        if (Timeline.Track.HasMoves || Timeline.HasLeverage || !Timeline.Jumps.IsNone || hasSecondPlace)
        {
            return Stretch.None;
        }

        double anchor = Barriers.HasLevels ? lowest : 0,
            remoteness = Distance(anchor) / (tuning.StretchRange * scales.Deviation),
            skew = Barriers.HasLevels ? Math.Pow(tuning.StretchBySkew, anchor < Box.HighX ? -Model.Rho : Model.Rho) : 1,
            power =
                tuning.Stretch
                * skew
                / (1 + remoteness * remoteness + tuning.StretchByDeviation * scales.Deviation * scales.Deviation);
        double reverted = Math.Max(scales.Level * Box.Earliest / scales.Memory - Box.LowV, 0),
            offset = tuning.Offset * scales.Level + tuning.OffsetBySpread * scales.Spread + tuning.OffsetByKappaTheta * reverted;
        return new Stretch(anchor, Math.Min(power, 1), offset, scales.Level, IsSheared ? Model.Rho / Model.Sigma : 0);
    }
}
