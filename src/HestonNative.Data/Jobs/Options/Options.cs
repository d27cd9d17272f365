using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>
/// The options that several commands share. Each job declares those that are its own, and each column of a table is an option
/// by its <see cref="Field"/>.
/// </summary>
internal static class Options
{
    public static readonly Option<SparseBackend> Backend = new(
        "backend",
        Syntax.Choice<SparseBackend>() with { Read = InstalledBackend },
        "the sparse solver; managed loads no native numerical library"
    );

    public static readonly Option<string> Lapack = new(
        "lapack",
        Syntax.Of(ValueKind.Text, "auto|mkl|openblas|accelerate|managed|NAME|PATH", InstalledLapack),
        "the dense library"
    )
    {
        Default = "auto",
    };

    public static readonly Option<int?> Threads = new(
        "threads",
        Syntax.Count with { Read = cell => (int)Require.Between(cell.Field, cell.Count, 1, 4096) },
        "how many threads to use (default all cores)"
    );

    public static readonly OptionGroup Libraries = new("Libraries", [Backend, Lapack, Threads]);

    public static readonly Option<Source> File = new(
        "file",
        Syntax.Table,
        "a CSV, Excel, JSON or Parquet file, which may be in gzip or zip; or - for standard input"
    );

    /// <summary>Only the C interface takes this.</summary>
    public static readonly Option<bool> Frame = new("frame", Syntax.Switch, "the file is CSV that a program wrote from a data frame");

    public static readonly Option<string> Column = new(
        "column",
        Syntax.Pair("FIELD=NAME"),
        "the column, by name or number, that gives a field, such as strike=Basispreis"
    );

    public static readonly Option<string> Map = new(
        "map",
        Syntax.Pair("FIELD:TEXT=VALUE"),
        "what a text in a field's cells means, such as type:CAL=call"
    );

    public static readonly Option<string> Where = new(
        "where",
        Syntax.Pair("COLUMN=TEXT"),
        "keep only the rows with this text in a column"
    );

    public static readonly Option<string> Ignore = new("ignore", Syntax.Text("COLUMN"), "a column that does not matter")
    {
        Repeats = true,
    };

    public static readonly Option<string> Range = new("range", Syntax.Text("A3:K40"), "the only cells to read");

    public static readonly Option<bool> SkipUnreadable = new(
        "skip_unreadable",
        Syntax.Switch,
        "go on even if most of a chain, or all of one side, cannot be read"
    );

    public static readonly Option<string> Encoding = new(
        "encoding",
        Syntax.Text("NAME"),
        "the encoding of a text file that is not UTF-8, such as windows-1252"
    );

    public static readonly Option<string> Sheet = new(
        "sheet",
        Syntax.Text("NAME"),
        "the sheet of a workbook, or the file of a zip archive"
    );

    public static readonly Option<DecimalMark> Decimal = new(
        "decimal",
        Syntax.Choice<DecimalMark>(),
        "the decimal mark, where a file's own cells do not show it"
    );

    public static readonly Option<DateOrder> DateOrder = new(
        "date_order",
        Syntax.Choice<DateOrder>(),
        "how to read a date such as 01/02/2026"
    );

    public static readonly OptionGroup Tables = new(
        "Tables",
        [Column, Map, Where, Ignore, Range, SkipUnreadable, Encoding, Sheet, Decimal, DateOrder]
    );

    public static readonly Option<Source> Curve = new(
        "curve",
        Syntax.Table,
        "rates by maturity, for the rows that have none of their own"
    );

    public static readonly OptionGroup Curves = new("Curves", [Curve, .. CurveFields.Settings.Select(Option.Of)]);

    public static readonly Option<Source> Model = new(
        "model",
        Syntax.Model,
        "the parameters, the market and any leverage, from what calibrate wrote"
    );

    public static readonly Option<Source> Holidays = new(
        "holidays",
        Syntax.Table,
        "the weekdays that schedules by rule and settlement leave out"
    );

    public static readonly Option<Source> Leverage = new(BookFields.Leverage.Name, Syntax.Table, BookFields.Leverage.Meaning);

    /// <summary>What fills in for a book's cells.</summary>
    public static readonly OptionGroup Books = new(
        "Books",
        [.. Book.Fields.Select(field => field == BookFields.Leverage ? Leverage : Option.Of(field)), Model, Holidays]
    );

    public static readonly Option<PricingMethod> Method = new(
        "method",
        Syntax.Choice<PricingMethod>(),
        "auto takes Fourier where it applies"
    );

    /// <summary>It has no default here, since a trained model brings its own.</summary>
    public static readonly Option<Accuracy?> Tolerance = new(
        "tolerance",
        Syntax.Tolerance,
        "the error allowed in each price that is computed"
    )
    {
        Unit = "per unit of strike, or per unit paid for a digital (default 1e-5)",
    };

    public static readonly Option<Source> Rom = new(
        "rom",
        Syntax.TrainedModel,
        "a trained model, for the prices that it covers; it gives no Greeks"
    );

    public static int ThreadCount(this OptionValues values) => values.Get(Threads) ?? Environment.ProcessorCount;

    private static SparseBackend InstalledBackend(Cell cell)
    {
        SparseBackend backend = Words.Choice<SparseBackend>(cell);
        Backends.RequireNamed(backend, "auto");
        return backend;
    }

    private static string InstalledLapack(Cell cell)
    {
        Backends.RequireNamed(SparseBackend.Auto, cell.Text);
        return cell.Text;
    }
}
