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

    public static readonly Option<double[]> Strike = new(
        "strike",
        Syntax.Of(ValueKind.List, "K,…", StrikesOf),
        "the strike, or a butterfly's middle one; the payoffs of a list are stepped together"
    );

    public static readonly Option<(double, double)[]> Payoff = new(
        "payoff",
        Syntax.Of(ValueKind.Schedule, "\"S:VALUE …\"", PointsOf),
        "your own payoff, linear between these points and level beyond them"
    );

    public static readonly Option<StudySides> Sides = new(
        "sides",
        Syntax.Choice<StudySides>(),
        "natural ones converge to the true price, and are the default once you give a term of the problem"
    );

    public static readonly Option<ParameterRange?> VarianceRange = new(
        "v_range",
        Syntax.Range,
        "the domain in the variance (default 0.0025:0.5, or 0:5 with natural sides)"
    );

    public static readonly Option<ParameterRange?> LogSpotRange = new(
        "x_range",
        Syntax.Range,
        "the domain in log(S/K) (default -5:5, or around the payoff with natural sides)"
    );

    public static readonly Option<double?> WeightPower = new(
        "weight_power",
        Syntax.Number,
        "the power of the variance that weighs the integrals with natural sides (default -0.9)"
    );

    public static readonly Option<int?> CellsV = new("nv", Syntax.Count, "cells in the variance");

    public static readonly Option<int?> CellsX = new("nx", Syntax.Count, "cells in the log-spot");

    public static readonly Option<int?> Degree = new("degree", Syntax.Count, "the polynomial degree, from 1 to 6");

    public static readonly Option<double?> Step = new("step", Syntax.Number, "the time step");

    public static readonly Option<TimeScheme> Scheme = new(
        "scheme",
        Syntax.Choice<TimeScheme>(),
        "the rule in time; the paper's is euler"
    );

    public static readonly Option<int[]> Modes = new(
        "modes",
        Syntax.Of(ValueKind.List, "LIST", ModeCountsOf),
        "mode counts, such as 8 or 4,8,12 or 1-25, or none for the full model alone "
            + "(default 1-25, or to the numerical rank; 12 in a profile)"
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
    );

    public static readonly Option<int?> Samples = new("samples", Syntax.Count, "how many runs in that box to train on (default 16)");

    public static readonly Option<StudySampling> Sampling = new(
        "sampling",
        Syntax.Choice<StudySampling>(),
        "how those runs are chosen; greedy follows the model's own error estimate"
    )
    {
        Default = "grid",
    };

    public static readonly Option<string> Export = new(
        "export",
        Syntax.Path("DIR"),
        "write the matrices, vectors, snapshots, mesh and modes as .mtx and .npy files"
    );

    /// <summary>The options that a profile takes as a study does.</summary>
    public static readonly OptionGroup Experiment = new(
        "Experiment",
        [V0, Kappa, Theta, Sigma, Rho, Spot, Rate, Dividend, Maturity, Strike, Payoff, Sides, VarianceRange, LogSpotRange,
            WeightPower, Modes, Energy, Amplitudes, Stable, TrainUntil]
    );

    public static readonly Command Command = new(
        Case,
        [CellsV, CellsX, Degree, Step, Scheme, Vary, Samples, Sampling, Export],
        Experiment,
        Options.Libraries
    );

    public static StudyCase From(OptionValues values)
    {
        StudyCase paper = StudyCase.Paper(values.Need(Case));
        return WithReduction(paper, values) with
        {
            Given = GivenOf(values, paper.Model),
            Strikes = values.Get(Strike) is [_, _, ..] several ? several : null,
            Payoff = values.Get(Payoff),
            Backend = values.Get(Options.Backend),
            Lapack = values.Get(Options.Lapack)!,
            Threads = values.ThreadCount(),
        };
    }

    /// <summary>What was not given stays unset, since its default depends on what was.</summary>
    private static GivenSettings GivenOf(OptionValues values, HestonModel paper)
    {
        var model = new HestonModel(
            values.Get(V0) ?? paper.V0,
            values.Get(Kappa) ?? paper.Kappa,
            values.Get(Theta) ?? paper.Theta,
            values.Get(Sigma) ?? paper.Sigma,
            values.Get(Rho) ?? paper.Rho
        );
        return new()
        {
            Model = Array.Exists<Option>([V0, Kappa, Theta, Sigma, Rho], values.Has) ? model : null,
            Rate = values.Get(Rate),
            Dividend = values.Get(Dividend),
            Maturity = values.Get(Maturity),
            Spot = values.Get(Spot),
            Strike = values.Get(Strike) is [var only] ? only : null,
            Sides = values.Has(Sides) ? values.Get(Sides) : null,
            VarianceRange = values.Get(VarianceRange),
            LogSpotRange = values.Get(LogSpotRange),
            WeightPower = values.Get(WeightPower),
            CellsV = values.Get(CellsV),
            CellsX = values.Get(CellsX),
            Degree = values.Get(Degree),
            Step = values.Get(Step),
            Scheme = values.Has(Scheme) ? values.Get(Scheme) : null,
        };
    }

    private static StudyCase WithReduction(StudyCase study, OptionValues values)
    {
        if (values.Has(Modes) && values.Has(Energy))
        {
            throw Energy.Conflict($"{Modes.Named} and {Energy.Named} both choose the mode counts; give one of them");
        }

        if (Array.Find<Option>([Samples, Sampling], values.Has) is { } ofBox && !values.Has(Vary))
        {
            throw ofBox.Missing($"{ofBox.Named} is about the runs in a box, so it needs {Vary.Named}");
        }

        return study with
        {
            Modes = values.Get(Modes),
            EnergyTolerance = values.Get(Energy),
            Amplitudes = values.Get(Amplitudes),
            Stable = values.Get(Stable),
            TrainUntil = values.Get(TrainUntil),
            Vary = values.Pairs(Vary, VariedBox.Names).ToDictionary(pair => pair.Key, pair => Syntax.Ends(pair.Value)),
            Samples = values.Get(Samples) ?? study.Samples,
            Sampling = values.Get(Sampling),
        };
    }

    private static (double, double)[] PointsOf(Cell list) =>
        [.. ListText.Pairs(list, "SPOT:VALUE, as in \"0.8:0 1:0.2 1.2:0\"").Select(point => (point.Time.Amount, point.Value.Amount))];

    /// <summary>Strikes that are equal or far apart show a comma that was meant as a decimal mark, or to group digits.</summary>
    private static double[] StrikesOf(Cell list)
    {
        double[] strikes = Array.ConvertAll(Syntax.Items(list.Text), item => (list with { Text = item }).Amount);
        bool isDoubtful = strikes.Distinct().Count() < strikes.Length || (strikes is [var a, var b] && !(b < 10 * a));
        return strikes.Length == 0 || (isDoubtful && list.Text.Contains(','))
            ? throw list.Bad("one strike without commas, or a list of different ones; put spaces between two that are far apart")
            : strikes;
    }

    private static int[] ModeCountsOf(Cell list) =>
        list.Text.Trim().Equals("none", StringComparison.OrdinalIgnoreCase)
            ? []
            : [.. list.Text.Split(',').SelectMany(item => Counts(list with { Text = item }))];

    private static IEnumerable<int> Counts(Cell item)
    {
        int[] ends = Array.ConvertAll(item.Text.Split('-', ':'), end => int.TryParse(end, out int count) ? count : 0);
        return ends is [>= 1] or [>= 1, _] && ends[^1] >= ends[0] && ends[^1] <= StudyCase.MostModes
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw item.Bad($"a count from 1 to {StudyCase.MostModes}, a range such as 1-25, or none");
    }
}
