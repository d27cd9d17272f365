using HestonNative.Models;

namespace HestonNative.Data;

// The settings of the calibrate command.
public sealed partial class Settings
{
    // Any other value of weights names a column.
    private const string Equal = "equal",
        BySpread = "spread";

    /// <summary>The names that a fit reads, but for rom.</summary>
    internal static string[] OfFitting =>
        [
            "fix",
            "start",
            "pieces",
            "feller",
            "jumps",
            "leverage",
            "mixing",
            "weights",
            "prior",
            "curve",
            "tolerance",
            .. OfTables,
            .. Chain.Fields.Select(one => one.Name),
        ];

    /// <summary>
    /// Reads a chain, whose gaps are filled in by the values of <see cref="Chain.Fields"/>, and fits it as fix, start, pieces,
    /// feller, leverage, mixing, weights, prior, curve, tolerance and rom say.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is wrong, or the chain cannot be read or has too few usable quotes.</exception>
    public ChainFit Calibrate(string path, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        using Stream stream = InputFile.Open(path);
        return Calibrate(stream, InputFile.NameOf(path), null, progress, cancellation);
    }

    internal ChainFit Calibrate(
        Stream stream,
        string name,
        TrainedModel? trained,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        CalibrationOptions options = ForFit(trained);
        Chain chain = ReadChain(stream, name, options.Pricing, cancellation);
        var pieces = new Cell(
            "pieces",
            string.Join(' ', Texts("pieces")),
            CellFormat.OfFlags(Choice("date_order", DateOrder.Auto))
        );
        return chain.Fit(
            options with
            {
                PieceTimes = [.. ListText.Items(pieces).Select(new Clock(chain.Today).Years)],
            },
            progress,
            cancellation
        );
    }

    private Chain ReadChain(Stream stream, string name, PricerOptions pricing, CancellationToken cancellation)
    {
        ReadOptions reading = ForMainTable(Chain.Fields, ChainFields.Columns);
        if (Text("weights") is { } column and not (Equal or BySpread))
        {
            reading = reading with
            {
                Columns = new Dictionary<string, string>(reading.Columns) { [ChainFields.Weight.Name] = column },
            };
        }

        var listing = ChainListing.Read(
            stream,
            name,
            reading,
            (today, spot) => ReadCurves(ChainFields.Columns, today, spot),
            cancellation
        );
        return Chain.Select(listing, pricing, cancellation);
    }

    private CalibrationOptions ForFit(TrainedModel? trained)
    {
        Dictionary<HestonParameter, double> Values(string setting, ModelParameter[] allowed) =>
            Pairs(setting, allowed.Select(parameter => parameter.Name)).ToDictionary(pair => allowed[pair.Key].Key, pair => pair.Value.Ratio);
        Dictionary<HestonParameter, double> start = Values("start", IsSet("jumps") ? Parameter.OfModel : Parameter.OfHeston);
        double StartOf(Slot slot) => start.GetValueOrDefault(slot.Parameter.Key, slot.Parameter.Typical);
        return new CalibrationOptions
        {
            Start = start.Count == 0 ? null : new ParameterLayout([], IsSet("jumps")).Build(StartOf),
            Fixed = Values("fix", Parameter.OfModel),
            Prior = Text("prior") is null ? null : ReadModel("prior", []).Model,
            Weights = Text("weights") switch
            {
                null => QuoteWeights.Auto,
                BySpread => QuoteWeights.Spread,
                _ => QuoteWeights.Given,
            },
            Feller = IsSet("feller"),
            Jumps = IsSet("jumps"),
            Leverage = IsSet("leverage"),
            Mixing = Cell("mixing")?.Ratio ?? 1,
            Pricing = new PricerOptions
            {
                Accuracy = ReadAccuracy(),
                Backend = _backend,
                Threads = _threads,
                TrainedModel = trained ?? ReadTrained(),
            },
        };
    }
}
