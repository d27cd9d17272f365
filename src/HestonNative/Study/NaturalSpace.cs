using HestonNative.Models;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>
/// The domain, weight and graded mesh that go with natural sides. They follow the contract and not the model, so that runs with
/// different parameters share a basis. Geometric grading serves volatilities from about 5% to 100% on one mesh.
/// </summary>
internal static class NaturalSpace
{
    public const int CellsV = 10,
        Degree = 3;

    // These serve every model that stays under this variance and has a Feller's ratio of 0.1 or more.
    private const double UsualHighestVariance = 5,
        UsualPower = -0.9;

    // The variance passes the mesh's high end with a chance of about exp(−this).
    private const double TailExponent = 3;

    // The cells grow in proportion to their distance from v = 0 beyond this.
    private const double VarianceGrading = 0.01;

    // The same for the distance from a kink, and the domain's reach past the kinks, both per root of a year.
    private const double SpotGrading = 0.06,
        SpotReach = 2.5;

    private const double FarthestReach = 8;

    public static ParameterRange Variances(StudyCase study) => new(0, Math.Max(UsualHighestVariance, HighestVariance(study)));

    public static double WeightPower(StudyCase study) => Math.Min(UsualPower, LeastFellerRatio(study) - 1);

    public static double LeastFellerRatio(StudyCase study) =>
        VariedBox.Extremes(study).Min(model => model.Dynamics.FellerRatio);

    /// <summary>The cells are shared among the kinks, so a wide spread of those gets more.</summary>
    public static int CellsX(StudyCase study)
    {
        double[] kinks = Kinks(study);
        double spread = (kinks.Max() - kinks.Min()) / Math.Sqrt(study.Maturity);
        return 8 * (int)Math.Clamp(4 + 2 * Math.Log2(1 + spread), 4, 12);
    }

    public static ParameterRange LogSpots(StudyCase study)
    {
        double[] kinks = Kinks(study);
        double reach = Math.Min(SpotReach * Math.Sqrt(study.Maturity), FarthestReach);
        return new(Math.Min(kinks.Min() - reach, study.X - reach / 4), Math.Max(kinks.Max() + reach, study.X + reach / 4));
    }

    public static TensorGrid Grid(StudyCase study) =>
        new(
            TensorGrid.Graded(study.VarianceRange.Low, study.VarianceRange.High, study.CellsV, [0], VarianceGrading),
            TensorGrid.Graded(
                study.LogSpotRange.Low,
                study.LogSpotRange.High,
                study.CellsX,
                Kinks(study),
                SpotGrading * Math.Sqrt(study.Maturity)
            ),
            Rising: true
        );

    /// <summary>A study on its default mesh, and then on ever finer ones. Any other mesh is left as it is.</summary>
    public static IEnumerable<StudyCase> Refinements(StudyCase study)
    {
        yield return study;
        if (HasDefaultMesh(study) && study.Vary.Count == 0)
        {
            yield return study with { Degree = Degree + 1, CellsV = 3 * CellsV / 2, CellsX = 3 * study.CellsX / 2 };
            yield return study with { Degree = Degree + 2, CellsV = 2 * CellsV, CellsX = 5 * study.CellsX / 2 };
        }
    }

    public static bool HasDefaultMesh(StudyCase study) =>
        study is { IsNatural: true, Given: { CellsV: null, CellsX: null, Degree: null } };

    /// <summary>Refuses a basis that would differ from that of other models, unless it was asked for.</summary>
    public static void RequireShared(StudyCase study)
    {
        if (study.IsNatural && study.Given.VarianceRange is null && study.VarianceRange.High > UsualHighestVariance)
        {
            Remedy wider = new("v_range", FormattableString.Invariant($"0:{Math.Ceiling(study.VarianceRange.High)}"));
            throw new InvalidInputException(
                ErrorCode.Missing,
                "v_range",
                $"the variance passes the usual domain; give {wider} or more to all systems that share a basis"
            );
        }

        if (study.IsNatural && study.Given.WeightPower is null && study.WeightPower < UsualPower)
        {
            Remedy lower = new("weight_power", FormattableString.Invariant($"{Math.Floor(1000 * study.WeightPower) / 1000}"));
            throw new InvalidInputException(
                ErrorCode.Missing,
                "weight_power",
                $"Feller's ratio 2κθ/σ² is too low for the usual weight; give {lower} or less to all systems that share a basis"
            );
        }
    }

    private static double HighestVariance(StudyCase study) =>
        VariedBox.Extremes(study).Max(model => new Reach(model.Dynamics, model.V0, study.Maturity, TailExponent).Variance.High);

    /// <summary>In x. Those too far from the strike to matter are left out.</summary>
    private static double[] Kinks(StudyCase study) =>
        [
            .. StudyPayoff
                .AllOf(study)
                .SelectMany(payoff => payoff.Kinks(study.Strike))
                .Where(x => Math.Abs(x - study.X) < FarthestReach)
                .Distinct()
                .DefaultIfEmpty(0),
        ];
}
