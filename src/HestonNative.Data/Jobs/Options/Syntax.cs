namespace HestonNative.Data;

/// <summary>What an option takes. A front end finds its own type for the option from this.</summary>
internal enum ValueKind
{
    Switch,
    Count,
    Number,
    Time,
    Text,
    Choice,

    /// <summary>Whatever the column of its name holds.</summary>
    Column,

    /// <summary>Several values, with commas between them.</summary>
    List,

    /// <summary>Several times, or pairs of a time and a value.</summary>
    Schedule,

    /// <summary>LOW:HIGH.</summary>
    Range,

    /// <summary>NAME=VALUE.</summary>
    Pair,

    /// <summary>A place to write to.</summary>
    Path,

    /// <summary>A file with a table.</summary>
    Table,

    /// <summary>A model.json.</summary>
    Model,

    /// <summary>The file of a trained model.</summary>
    TrainedModel,
}

/// <summary>How the values of an option are written and read.</summary>
/// <param name="Kind">What they are.</param>
/// <param name="Shape">Gives their look for the help, which most runs never need.</param>
/// <param name="Read">Reads one, or throws.</param>
internal sealed record Syntax<T>(ValueKind Kind, Func<string> Shape, Func<Cell, T> Read);

/// <summary>The usual types of options. Values are read as a table's cells are, so both accept the same spellings.</summary>
internal static class Syntax
{
    private const int MostModelBytes = 16 << 20;
    private const int MostTrainedBytes = (1 << 30) + 100;

    public static Syntax<bool> Switch { get; } =
        Of(ValueKind.Switch, "", cell => bool.TryParse(cell.Text, out bool isOn) ? isOn : throw cell.Bad("true or false"));

    public static Syntax<int?> Count { get; } = Of<int?>(ValueKind.Count, "N", cell => cell.Count);

    /// <summary>A number that may be in per cent.</summary>
    public static Syntax<double?> Number { get; } = Of<double?>(ValueKind.Number, "VALUE", cell => cell.Ratio);

    /// <summary>An amount of money.</summary>
    public static Syntax<double?> Amount { get; } = Of<double?>(ValueKind.Number, "VALUE", cell => cell.Amount);

    /// <summary>A number of years, or a tenor.</summary>
    public static Syntax<double?> Years { get; } = Of<double?>(ValueKind.Time, "T", cell => new Clock(null).Years(cell));

    public static Syntax<Accuracy?> Tolerance { get; } = Of<Accuracy?>(ValueKind.Number, "E", cell => new(cell.Ratio));

    public static Syntax<ParameterRange?> Range { get; } = Of<ParameterRange?>(ValueKind.Range, "LOW:HIGH", cell => Ends(cell));

    public static Syntax<string> Column { get; } = Of(ValueKind.Column, "VALUE", cell => cell.Text);

    public static Syntax<Source> Table { get; } = File(ValueKind.Table, CellGrid.MostBytes);

    public static Syntax<Source> Model { get; } = File(ValueKind.Model, MostModelBytes);

    public static Syntax<Source> TrainedModel { get; } = File(ValueKind.TrainedModel, MostTrainedBytes);

    public static Syntax<T> Of<T>(ValueKind kind, string shape, Func<Cell, T> read) => new(kind, () => shape, read);

    public static Syntax<string> Text(string shape) => Of(ValueKind.Text, shape, cell => cell.Text);

    public static Syntax<string> Path(string shape) => Of(ValueKind.Path, shape, cell => cell.Text);

    /// <summary>See <see cref="OptionValues.Pairs"/>.</summary>
    public static Syntax<string> Pair(string shape) => Of(ValueKind.Pair, shape, cell => cell.Text);

    public static Syntax<T> Choice<T>()
        where T : struct, Enum =>
        new(ValueKind.Choice, () => string.Join('|', Enum.GetValues<T>().Select(Words.Of)), Words.Choice<T>);

    public static Syntax<Source> File(ValueKind kind, int mostBytes) => Of(kind, "FILE", cell => Source.At(cell.Text, mostBytes));

    /// <summary>The numbers between the colons of a cell such as LOW:HIGH.</summary>
    public static double[] Parts(Cell cell) => Array.ConvertAll(cell.Text.Split(':'), part => (cell with { Text = part }).Ratio);

    public static ParameterRange Ends(Cell cell) =>
        Parts(cell) is [var low, var high] ? new(low, high) : throw cell.Bad("LOW:HIGH");

    /// <summary>The items of a list, which commas, spaces or semicolons separate.</summary>
    public static string[] Items(string list) => list.Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries);
}
