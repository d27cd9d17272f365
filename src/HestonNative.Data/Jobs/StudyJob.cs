using HestonNative.Study;

namespace HestonNative.Data;

/// <summary>The options of a study. Its record is a <see cref="StudyCase"/>: one of the paper's, with what was given in place of its own.</summary>
internal static class StudyJob
{
    public static readonly Option<StudyKind> Case = new("case", Syntax.Choice<StudyKind>(), "european, butterfly or digital");

    public static readonly Option<double?> V0 = new("v0", Syntax.Number, "today's variance");

    public static readonly Option<double?> Kappa = new("kappa", Syntax.Number, "the speed of mean reversion");

    public static readonly Option<double?> Theta = new("theta", Syntax.Number, "the long-run variance");

    public static readonly Option<double?> Sigma = new("sigma", Syntax.Number, "the volatility of the variance");

    public static readonly Option<double?> Rho = new("rho", Syntax.Number, "the correlation");

    public static readonly Option<double?> Spot = new("spot", Syntax.Amount, "today's spot");

    public static readonly Option<double?> Rate = new("rate", Syntax.Number, "the domestic rate");

    public static readonly Option<double?> Dividend = new("dividend", Syntax.Number, "the foreign rate");

    public static readonly Option<double?> Maturity = new("maturity", Syntax.Years, "the time to expiry") { Unit = "in years" };

    public static readonly Option<double?> Strike = new("strike", Syntax.Amount, "the strike, or a butterfly's middle one");

    public static readonly Option<(double, double)[]> Payoff = new(
        "payoff",
        Syntax.Of(ValueKind.Schedule, "\"S:VALUE …\"", PointsOf),
        "your own payoff, linear between these points and level beyond them"
    );

    public static readonly Option<StudySides> Sides = new(
        "sides",
        Syntax.Choice<StudySides>(),
        "natural starts at v = 0 and converges to the true price"
    )
    {
        Default = "paper",
    };

    public static readonly Option<ParameterRange?> VarianceRange = new(
        "v_range",
        Syntax.Of<ParameterRange?>(ValueKind.Range, "LOW:HIGH", cell => EndsOf(cell)),
        "the domain in the variance (default 0.0025:0.5, or from 0 with natural sides)"
    );

    public static readonly Option<ParameterRange?> LogSpotRange = new(
        "x_range",
        Syntax.Of<ParameterRange?>(ValueKind.Range, "LOW:HIGH", cell => EndsOf(cell)),
        "the domain in log(S/K) (default -5:5)"
    );

    public static readonly Option<int?> CellsV = new("nv", Syntax.Count, "cells in the variance");

    public static readonly Option<int?> CellsX = new("nx", Syntax.Count, "cells in the log-spot");

    public static readonly Option<int?> Degree = new("degree", Syntax.Count, "the polynomial degree, from 1 to 6 (default 1)");

    public static readonly Option<double?> Step = new("step", Syntax.Number, "the time step (default 0.01)");

    public static readonly Option<int[]> Modes = new(
        "modes",
        Syntax.Of(ValueKind.List, "LIST", ModeCountsOf),
        "mode counts, such as 8 or 4,8,12 or 1-25 (default 1-25, or to the numerical rank; 12 in a profile)"
    );

    public static readonly Option<double?> Energy = new(
        "energy",
        Syntax.Number,
        "in place of modes: the fewest POD modes that leave out only the square of this share of the energy"
    );

    public static readonly Option<DmdAmplitudes> Amplitudes = new(
        "amplitudes",
        Syntax.Choice<DmdAmplitudes>(),
        "what DMD's amplitudes are fitted to"
    )
    {
        Default = "optimal",
    };

    public static readonly Option<bool> Stable = new("stable", Syntax.Switch, "keep DMD's modes from growing");

    public static readonly Option<double?> TrainUntil = new(
        "train_until",
        Syntax.Years,
        "take snapshots only up to this time, so that the rest is a forecast"
    );

    public static readonly Option<string> Vary = new(
        "vary",
        Syntax.Pair("NAME=LOW:HIGH"),
        "train on a range of kappa, theta, sigma, rho, rate or dividend, and test on unseen values"
    )
    {
        Repeats = true,
    };

    public static readonly Option<int?> Samples = new("samples", Syntax.Count, "how many runs in that box to train on (default 16)");

    public static readonly Option<string> Export = new(
        "export",
        Syntax.Path("DIR"),
        "write the matrices, vectors, snapshots, mesh and modes as .mtx and .npy files"
    );

    /// <summary>The options that a profile takes as a study does.</summary>
    public static readonly OptionGroup Experiment = new(
        "Experiment",
        [V0, Kappa, Theta, Sigma, Rho, Spot, Rate, Dividend, Maturity, Strike, Payoff, Sides, VarianceRange, LogSpotRange, Step,
            Modes, Energy, Amplitudes, Stable, TrainUntil]
    );

    public static readonly Command Command = new(Case, [CellsV, CellsX, Degree, Vary, Samples, Export], Experiment, Options.Libraries);

    public static StudyCase From(OptionValues values)
    {
        StudyCase study = StudyCase.Paper(values.Need(Case));
        study = WithContract(study, values);
        study = WithMesh(study, values);
        return WithReduction(study, values) with
        {
            Backend = values.Get(Options.Backend),
            Lapack = values.Get(Options.Lapack)!,
            Threads = values.ThreadCount(),
        };
    }

    private static StudyCase WithContract(StudyCase paper, OptionValues values) =>
        (values.Get(Strike) is { } strike ? paper with { Strike = strike } : paper) with
        {
            Model = new(
                values.Get(V0) ?? paper.Model.V0,
                values.Get(Kappa) ?? paper.Model.Kappa,
                values.Get(Theta) ?? paper.Model.Theta,
                values.Get(Sigma) ?? paper.Model.Sigma,
                values.Get(Rho) ?? paper.Model.Rho
            ),
            Rate = values.Get(Rate) ?? paper.Rate,
            Dividend = values.Get(Dividend) ?? paper.Dividend,
            Maturity = values.Get(Maturity) ?? paper.Maturity,
            Spot = values.Get(Spot) ?? paper.Spot,
            Payoff = values.Get(Payoff),
        };

    private static StudyCase WithMesh(StudyCase study, OptionValues values) =>
        (values.Get(VarianceRange) is { } variances ? study with { VarianceRange = variances } : study) with
        {
            Sides = values.Get(Sides),
            LogSpotRange = values.Get(LogSpotRange) ?? study.LogSpotRange,
            CellsV = values.Get(CellsV) ?? study.CellsV,
            CellsX = values.Get(CellsX) ?? study.CellsX,
            Degree = values.Get(Degree) ?? study.Degree,
            Step = values.Get(Step) ?? study.Step,
        };

    private static StudyCase WithReduction(StudyCase study, OptionValues values)
    {
        if (values.Has(Modes) && values.Has(Energy))
        {
            Phrase reason = $"{Modes.Named} and {Energy.Named} both choose the mode counts; give one of them";
            throw new InvalidInputException(ErrorCode.Conflict, Energy.Name, reason);
        }

        if (values.Has(Samples) && !values.Has(Vary))
        {
            Phrase reason = $"{Samples.Named} counts the runs in a box, so it needs {Vary.Named}";
            throw new InvalidInputException(ErrorCode.Missing, Samples.Name, reason);
        }

        return study with
        {
            Modes = values.Get(Modes),
            EnergyTolerance = values.Get(Energy),
            Amplitudes = values.Get(Amplitudes),
            Stable = values.Get(Stable),
            TrainUntil = values.Get(TrainUntil),
            Vary = values.Pairs(Vary, VariedBox.Names).ToDictionary(pair => pair.Key, pair => EndsOf(pair.Value)),
            Samples = values.Get(Samples) ?? study.Samples,
        };
    }

    private static (double, double)[] PointsOf(Cell list) =>
        [.. ListText.Pairs(list, "SPOT:VALUE, as in \"0.8:0 1:0.2 1.2:0\"").Select(point => (point.Time.Amount, point.Value.Amount))];

    private static ParameterRange EndsOf(Cell cell) =>
        Syntax.Parts(cell) is [var low, var high] ? new(low, high) : throw cell.Bad("LOW:HIGH");

    private static int[] ModeCountsOf(Cell list) => [.. list.Text.Split(',').SelectMany(item => Counts(list with { Text = item }))];

    private static IEnumerable<int> Counts(Cell item)
    {
        int[] ends = Array.ConvertAll(item.Text.Split('-', ':'), end => int.TryParse(end, out int count) ? count : 0);
        return ends is [>= 1] or [>= 1, _] && ends[^1] >= ends[0] && ends[^1] <= StudyCase.MostModes
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw item.Bad($"a count from 1 to {StudyCase.MostModes}, or a range such as 1-25");
    }
}
