using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>Fits the model to a chain.</summary>
internal sealed record CalibrateJob(Chain Chain, CalibrationOptions Fitting)
{
    public static readonly Option<string> Fix = new("fix", Syntax.Pair("NAME=VALUE"), "hold a parameter");

    public static readonly Option<string> Start = new(
        "start",
        Syntax.Pair("NAME=VALUE"),
        "a start to try besides those read off the quotes"
    );

    public static readonly Option<Source> Prior = new(
        "prior",
        Syntax.Model,
        "an earlier model.json to start from, and to stay near where the quotes say little"
    );

    public static readonly Option<string> Weights = new(
        "weights",
        Syntax.Text("W"),
        "equal, spread, or the name of a column (default equal, but spread for a leverage)"
    );

    /// <summary>Its dates are counted from the chain's, so they are read after it.</summary>
    public static readonly Option<string> Pieces = new(
        "pieces",
        Syntax.Text("T1 T2 …") with
        {
            Kind = ValueKind.Schedule,
        },
        "times or dates at which kappa, theta, sigma and rho may change"
    )
    {
        Repeats = true,
        TakesWords = true,
    };

    public static readonly Option<bool> Feller = new("feller", Syntax.Switch, "impose 2 kappa theta ≥ sigma²");

    public static readonly Option<bool> Jumps = new("jumps", Syntax.Switch, "also fit Bates's jumps");

    public static readonly Option<bool> Leverage = new(
        "leverage",
        Syntax.Switch,
        "also fit a local leverage, with which the model reprices the quotes"
    );

    public static readonly Option<double?> Mixing = new(
        "mixing",
        Syntax.Number,
        "multiply sigma by this before the leverage is fitted"
    )
    {
        Unit = "from 0 to 1",
        Default = "1",
    };

    public static readonly Command Command = new(
        Options.File,
        [
            .. ChainFields.Given.Select(Option.Of),
            Fix,
            Start,
            Prior,
            Weights,
            Pieces,
            Feller,
            Jumps,
            Leverage,
            Mixing,
            Options.Tolerance,
            Options.Rom,
        ],
        Options.Curves,
        Options.Tables,
        Options.Libraries
    );

    // Any other value of weights names a column.
    private const string EqualWeights = "equal";
    private const string SpreadWeights = "spread";

    public static CalibrateJob From(OptionValues values, TrainedModel? open, CancellationToken cancellation)
    {
        var fitting = new CalibrationOptions
        {
            Start = values.Has(Start) ? StartOf(values) : null,
            Fixed = ValuesOf(values, Fix, Parameter.OfModel),
            Prior = values.ReadFit(Prior)?.Model,
            Weights = values.Get(Weights) switch
            {
                null => QuoteWeights.Auto,
                SpreadWeights => QuoteWeights.Spread,
                _ => QuoteWeights.Given,
            },
            Feller = values.Get(Feller),
            Jumps = values.Get(Jumps),
            Leverage = values.Get(Leverage),
            Mixing = values.Get(Mixing)!.Value,
            Pricing = values.ForPricer(open),
        };
        Chain chain = ReadChain(values, cancellation);
        var pieces = Cell.Of(Pieces.Name, string.Join(' ', values.All(Pieces)), values.Get(Options.DateOrder));
        return new(chain, fitting with { PieceTimes = [.. ListText.Items(pieces).Select(new Clock(chain.Today).Years)] });
    }

    public static Chain ReadChain(OptionValues values, CancellationToken cancellation)
    {
        Source file = values.Need(Options.File);
        IEnumerable<Field> given = values.Has(Options.Curve) ? ChainFields.Given : ChainFields.Given.Append(CurveFields.Unit);
        ReadOptions reading = values.ForMainTable(given, ChainFields.Columns);
        if (values.Get(Weights) is { } column and not (EqualWeights or SpreadWeights))
        {
            reading = reading with
            {
                Columns = new Dictionary<string, string>(reading.Columns) { [ChainFields.Weight.Name] = column },
            };
        }

        Curves? ReadCurves(Moment? today, double? spot) => values.ReadCurves(ChainFields.Columns, today, spot);
        var listing = ChainListing.Read(file, reading, ReadCurves, cancellation);
        values.RequireColumnsFound();
        return Chain.Select(listing, cancellation);
    }

    public ChainFit Run(IProgress<double>? progress, CancellationToken cancellation) =>
        Chain.Fit(Fitting, progress, cancellation);

    private static Dictionary<HestonParameter, double> ValuesOf(
        OptionValues values,
        Option<string> option,
        ModelParameter[] allowed
    )
    {
        Dictionary<string, Cell> given = values.Pairs(option, allowed.Select(parameter => parameter.Name));
        return allowed
            .Where(parameter => given.ContainsKey(parameter.Name))
            .ToDictionary(parameter => parameter.Key, parameter => given[parameter.Name].Ratio);
    }

    /// <summary>A parameter that is not named starts at a typical value.</summary>
    private static HestonModel StartOf(OptionValues values)
    {
        bool hasJumps = values.Get(Jumps);
        Dictionary<HestonParameter, double> given = ValuesOf(values, Start, hasJumps ? Parameter.OfModel : Parameter.OfHeston);
        return new ParameterLayout([], hasJumps).Build(slot =>
            given.GetValueOrDefault(slot.Parameter.Key, slot.Parameter.Typical)
        );
    }
}
