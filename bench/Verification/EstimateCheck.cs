using HestonNative.Data;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;
using MathNet.Numerics.Statistics;

namespace HestonNative.Benchmarks;

/// <summary>The parametric model's error estimate against full solves at unseen parameters, in a box of all six.</summary>
internal static class EstimateCheck
{
    private const int Tests = 200;
    private const double LeastShareAbove = 0.99,
        MostMedianRatio = 30;

    private static readonly int[] Sizes = [10, 20, 40, 60];

    private static readonly Dictionary<string, ParameterRange> Box = new()
    {
        ["kappa"] = new(1.5, 3.5),
        ["theta"] = new(0.04, 0.09),
        ["sigma"] = new(0.3, 0.5),
        ["rho"] = new(-0.9, -0.3),
        ["rate"] = new(0, 0.05),
        ["dividend"] = new(0, 0.03),
    };

    /// <summary>
    /// Prints the results for the paper's call, or for a study with some flags, and says whether the estimate held.
    /// </summary>
    public static bool Run(Setting[] flags)
    {
        Setting[] usual = [new("case", "european"), new("nv", "24"), new("nx", "48")];
        StudyCase study = StudyJob.From(StudyJob.Command.Read(flags is [] ? usual : flags, Models.Phrase.Plain));
        study = (study.Vary.Count > 0 ? study : study with { Vary = Box }).Prepared();
        BoxTrainer judge = Trainer(study);
        (StudyParameters At, double Price)[] truths =
        [
            .. from point in judge.Box.TestPoints(Tests, seed: 2)
            select (judge.Box.At(point), judge.WithSystemAt(point, judge.Solve).Price),
        ];
        Finding[] findings =
        [
            .. from sampling in Enum.GetValues<StudySampling>()
            let trained = Timing.Once(() => Trainer(study with { Sampling = sampling }).Train(Sizes))
            from modes in Sizes
            select Measure(sampling, trained.Seconds, trained.Result.WithModes(Math.Min(modes, trained.Result.Modes)), truths),
        ];
        Output.Table(
            $"POD's relative price errors on {Tests} unseen parameters, from {study.Samples} runs, and its estimate over them",
            ["sampling", "training s", "modes", "median error", "worst error", "share above", "median ratio", "corrected worst"],
            findings.Select(Value[] (one) =>
                [
                    Words.Of(one.Sampling),
                    one.Seconds,
                    one.Modes,
                    one.Errors.Median(),
                    one.Errors.Max(),
                    one.ShareAbove,
                    one.Ratios.Median(),
                    one.WorstCorrected,
                ]
            )
        );
        return findings.All(one => one.ShareAbove >= LeastShareAbove && one.Ratios.Median() <= MostMedianRatio);
    }

    private static BoxTrainer Trainer(StudyCase study) =>
        new(study, SparseSolver.Select("auto"), DenseAlgebra.Select("auto"), () => { }, default);

    private static Finding Measure(
        StudySampling sampling,
        double seconds,
        ParametricModel model,
        (StudyParameters At, double Price)[] truths
    )
    {
        ReducedPrice[] prices = Array.ConvertAll(truths, truth => model.PriceAt(truth.At));
        double[] errors = [.. prices.Zip(truths, (own, truth) => Math.Abs(own.Price / truth.Price - 1))];
        double[] ratios = [.. prices.Zip(errors, (own, error) => own.ErrorEstimate / error)];
        double corrected = prices.Zip(truths, (own, truth) => Math.Abs(own.CorrectedPrice / truth.Price - 1)).Max();
        return new(sampling, seconds, model.Modes, errors, ratios, corrected);
    }

    private sealed record Finding(
        StudySampling Sampling,
        double Seconds,
        int Modes,
        double[] Errors,
        double[] Ratios,
        double WorstCorrected
    )
    {
        public double ShareAbove => Ratios.Average(ratio => ratio >= 1 ? 1 : 0);
    }
}
