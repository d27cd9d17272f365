using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What a timeline's solution looks like around some queries, whatever the rung.</summary>
internal readonly struct Outline
{
    private const int MostZooms = 4;

    // The spacing of the lattice of spots is at most this many deviations.
    private const double LatticeSpacing = 0.6;

    /// <summary>The queries, as they are planned for.</summary>
    public readonly QueryBox Box;

    /// <summary>The scales of the shortest life and the least variance in the box.</summary>
    public readonly Scales Scales;

    /// <summary>The law of the variance, or a typical one if it changes.</summary>
    public readonly Dynamics Model;

    public readonly Landmarks Landmarks;

    public readonly Stretch Stretch;

    private readonly QueryBox _queries;

    /// <param name="timeline">The problem.</param>
    /// <param name="box">Its queries.</param>
    /// <param name="tolerance">The least error that one of them allows.</param>
    /// <param name="trial">Constants that stand in for the fitted ones of their family.</param>
    /// <param name="wanted">The derivatives.</param>
    public Outline(Timeline timeline, QueryBox box, double tolerance, Tuning? trial = null, Wanted wanted = default)
    {
        Tuning Of(Family family) => trial?.Family == family ? trial : Tuning.Of(family);
        (Timeline, Model, Wanted, _queries) = (timeline, Blend.Typical(timeline.Periods), wanted, box);
        Scales = new Scales(Model, box.LowV, box.Earliest);
        Box = box = BoxFor(Scales);
        Landmarks = new Landmarks(timeline, box, Scales.Deviation, tolerance);
        Amplitude = Math.Min(Scales.Deviation + Landmarks.Stake + timeline.Payoff.Jump, 1);
        Tuning = Of(
            Landmarks.HasLevels ? (timeline.HasWalls ? Family.Wall : Family.Gate)
            : timeline.HasChoice ? Family.Obstacle
            : JumpsAtStrike ? Family.Jump
            : Family.Kink
        );
        Tuning = Family is Family.Jump or Family.Kink && HasFront() ? Of(Family.Front) : Tuning;
        Stretch = ChooseStretch();
    }

    public Timeline Timeline { get; }

    public Wanted Wanted { get; }

    public Tuning Tuning { get; } = Tuning.Kink;

    public Family Family => Tuning.Family;

    /// <summary>The size of what the mesh must resolve: the time value at the kink, or a jump.</summary>
    public double Amplitude { get; }

    /// <summary>Whether a solve has shown a query next to the obstacle's edge, or on the obstacle.</summary>
    public bool IsNearEdge { get; init; }

    /// <summary>The rung on which every query's value had its tolerance, if the ladder now climbs for the derivatives alone.</summary>
    public int? PricedOn { get; init; }

    /// <summary>Whether the derivatives must settle too, which next to the edge takes a closer zoom.</summary>
    public bool Settles => Wanted is { Derivatives: not Derivative.None, Settled: true };

    /// <summary>At the money, a plain option's vanna can be far smaller than the terms that the stretch makes it of.</summary>
    public bool RaisesDegree =>
        Settles && (Wanted.Derivatives & Derivative.ByXAndV) != 0 && Family is Family.Kink or Family.Jump or Family.Front;

    /// <summary>Whether the payoff's jump outweighs the time value of a kink.</summary>
    public bool JumpsAtStrike => 2 * Timeline.Payoff.Jump > Math.Min(Scales.Deviation, 1);

    /// <summary>Whether the stretch has the shear ρ/σ, which removes the mixed derivative.</summary>
    public bool IsSheared => Family == Family.Front;

    /// <summary>The factor on lengths under a shear, which takes most of the noise out of y.</summary>
    public double Narrowing => IsSheared ? Math.Sqrt(1 + Tuning.ShearedNoise - Model.Rho * Model.Rho) : 1;

    /// <summary>
    /// The factor on the cells and steps along the obstacle's edge. A calm variance does not blur the edge's passage over single
    /// nodes, which would then show in the derivatives. Next to the edge, the zooms do that work.
    /// </summary>
    public double EdgeRefinement => Settles && !IsNearEdge ? Math.Min(0.25 + 2 * Scales.Stickiness, 1) : 1;

    /// <summary>The finer stages that a rung gets next to today; see <see cref="Timeline.Zoomed"/>.</summary>
    public int Zooms(int rung) =>
        Timeline.Periods[0].Obstacle is null ? 0
        : !IsNearEdge ? (Math.Min(rung, PricedOn ?? rung) < 5 ? 0 : 1)
        : Settles ? Math.Min(1 + rung / 2, MostZooms)
        : (rung < 4 ? 1 : 2);

    /// <summary>
    /// The queries as a stage of some scales plans for them. A mesh that followed the spot would move its nodes across the edge of
    /// exercise, and the price's differences would be noise. So all the spots between two points of a lattice get one mesh.
    /// </summary>
    public QueryBox BoxFor(in Scales scales) =>
        Timeline.HasChoice && !Settles ? _queries.OnLattice(LatticeSpacing * scales.Length) : _queries;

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
                is [{ Rate: 0, Dividend: 0, Leverage: null, Jumps.IsNone: true, Date.Marks: [{ IsStrike: true, X: 0 }] }]
            && rhoSquared * noiseRatio * noiseRatio > (1.001 - rhoSquared) * Tuning.FrontStrength;
    }

    /// <summary>The stretch is about the one level, or else the strike. Nothing else may need an edge of the mesh.</summary>
    private Stretch ChooseStretch()
    {
        (Tuning tuning, Scales scales, (double lowest, double highest)) = (Tuning, Scales, Landmarks.Levels);
        bool hasSecondPlace = Landmarks.HasLevels && (lowest < highest || JumpsAtStrike || Timeline.HasDatedChoice);
        if (Timeline.Track.HasMoves || Timeline.HasLeverage || !Timeline.Jumps.IsNone || hasSecondPlace)
        {
            return Stretch.None;
        }

        double anchor = Landmarks.HasLevels ? lowest : 0,
            remoteness = Distance(anchor) / (tuning.StretchRange * scales.Deviation),
            skew = Landmarks.HasLevels ? Math.Pow(tuning.StretchBySkew, anchor < Box.HighX ? -Model.Rho : Model.Rho) : 1,
            power =
                tuning.Stretch
                * skew
                / (1 + remoteness * remoteness + tuning.StretchByDeviation * scales.Deviation * scales.Deviation);
        double reverted = Math.Max(scales.Level * Box.Earliest / scales.Memory - Box.LowV, 0),
            offset = tuning.Offset * scales.Level + tuning.OffsetBySpread * scales.Spread + tuning.OffsetByInflow * reverted;
        return new Stretch(anchor, Math.Min(power, 1), offset, scales.Level, IsSheared ? Model.Rho / Model.Sigma : 0);
    }
}
