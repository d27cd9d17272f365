using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>The spellings of the choices that a cell can hold.</summary>
internal static partial class Words
{
    private static readonly HashSet<string> Blanks = ["", "-", "--", "—", "n/a", "na", "nan", "null", "none", "#n/a", "<empty>"];

    /// <summary>The words of a name in lower case. They may be joined by underscores or capitals.</summary>
    public static string[] In(string name) =>
        WordBreak().Replace(name, " ").ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether a text has one of some words or phrases, which are written as the choices of a regular expression.</summary>
    public static bool Says(string text, string words) => Regex.IsMatch(string.Join(' ', In(text)), $@"\b(?:{words})\b");

    /// <summary>The start of a list, for a message.</summary>
    public static string FirstOf(string[] items, int most) =>
        string.Join(", ", items.Length > most ? [.. items[..most], "…"] : items);

    /// <summary>Whether a cell is what the user wrote, but for its case or the spelling of a number.</summary>
    public static bool AreSame(string text, string? cell) =>
        text.Equals(cell, StringComparison.OrdinalIgnoreCase)
        || (NumberText.Lenient(text) is { } number && number == NumberText.Lenient(cell ?? ""));

    /// <summary>Whether a cell is empty, or a feed's mark of a missing value.</summary>
    public static bool IsBlank(string text) => text.Length <= 7 && Blanks.Contains(text.ToLowerInvariant());

    /// <summary>The one side that a text such as "C" or "EQUITY CALL" names.</summary>
    public static OptionType? SideIn(string text)
    {
        IEnumerable<OptionType?> named = In(text).Where(word => word.Length > 2).Select(TypeOf).Append(TypeOf(text));
        return named.OfType<OptionType>().Distinct().ToArray() is [(OptionType.Call or OptionType.Put) and var only]
            ? only
            : null;
    }

    public static OptionType? TypeOf(string text) =>
        HeaderName.Letters(text) switch
        {
            "call" or "c" or "calls" or "ce" or "cal" or "calloption" => OptionType.Call,
            "认购" or "認購" or "看涨" or "看漲" or "買權" or "コール" => OptionType.Call,
            "put" or "p" or "puts" or "pe" or "putoption" or "认沽" or "認沽" or "看跌" or "賣權" or "プット" => OptionType.Put,
            "digitalcall" or "binarycall" => OptionType.DigitalCall,
            "digitalput" or "binaryput" => OptionType.DigitalPut,
            "butterfly" or "fly" => OptionType.Butterfly,
            "onetouch" or "doubleonetouch" or "ot" or "dot" => OptionType.OneTouch,
            "notouch" or "doublenotouch" or "nt" or "dnt" => OptionType.NoTouch,
            "assetcall" or "assetornothingcall" => OptionType.AssetCall,
            "assetput" or "assetornothingput" => OptionType.AssetPut,
            "autocall" or "autocallable" => OptionType.Autocall,
            _ => null,
        };

    /// <summary>A book may hold more than options.</summary>
    public static OptionType? BookTypeOf(string text) =>
        TypeOf(text)
        ?? HeaderName.Letters(text) switch
        {
            "stock" or "stocks" or "stk" or "share" or "shares" or "equity" => OptionType.Stock,
            "forward" or "fwd" => OptionType.Forward,
            "cliquet" or "ratchet" => OptionType.Cliquet,
            "varianceswap" or "varswap" => OptionType.VarianceSwap,
            _ => null,
        };

    public static ExerciseStyle Style(Cell cell) => StyleOf(cell.Text) ?? throw cell.Bad("european, american or bermudan");

    public static ExerciseStyle? StyleOf(string text) =>
        HeaderName.Letters(text) switch
        {
            "european" or "e" or "eu" or "eur" or "euro" => ExerciseStyle.European,
            "american" or "a" or "am" or "amer" => ExerciseStyle.American,
            "bermudan" or "b" or "bermuda" => ExerciseStyle.Bermudan,
            _ => null,
        };

    /// <summary>Reads down-and-out, UpIn or DO; null for anything else.</summary>
    public static (bool IsUp, Knock Knock)? BarrierTypeOf(string text) =>
        HeaderName
            .Letters(text)
            .Replace("and", "", StringComparison.Ordinal)
            .Replace("knock", "", StringComparison.Ordinal) switch
        {
            "downout" or "do" or "dao" or "dko" => (false, Knock.Out),
            "downin" or "di" or "dai" or "dki" => (false, Knock.In),
            "upout" or "uo" or "uao" or "uko" => (true, Knock.Out),
            "upin" or "ui" or "uai" or "uki" => (true, Knock.In),
            _ => null,
        };

    public static Knock KnockOf(Cell cell) =>
        HeaderName.Letters(cell.Text) switch
        {
            "out" or "knockout" or "ko" => Knock.Out,
            "in" or "knockin" or "ki" => Knock.In,
            _ => throw cell.Bad("out or in"),
        };

    /// <summary>How many of a unit of time make a year.</summary>
    public static double PerYear(Cell unit) =>
        HeaderName.PerYear(HeaderName.Letters(unit.Text)) ?? throw unit.Bad("days, months or years");

    public static bool IsAtExpiry(Cell cell) =>
        HeaderName.Letters(cell.Text) switch
        {
            "expiry" or "atexpiry" or "maturity" or "atmaturity" => true,
            "hit" or "athit" or "touch" or "attouch" => false,
            _ => throw cell.Bad("hit or expiry"),
        };

    public static AverageKind? AverageOf(Cell cell) =>
        HeaderName.Letters(cell.Text) switch
        {
            "arithmetic" or "arith" => AverageKind.Arithmetic,
            "geometric" or "geo" => AverageKind.Geometric,
            "none" or "no" => null,
            _ => throw cell.Bad("arithmetic or geometric"),
        };

    public static bool IsYes(Cell cell) => YesOrNo(cell.Text) ?? throw cell.Bad("yes or no");

    public static bool? YesOrNo(string text) =>
        HeaderName.Letters(text) switch
        {
            _ when text.StartsWith('-') => null,
            "yes" or "y" or "true" or "1" => true,
            "no" or "n" or "false" or "0" => false,
            _ => null,
        };

    public static bool AreCalendarMonths(Cell? cell) =>
        cell is { } given
        && HeaderName.Letters(given.Text) switch
        {
            "calendar" => true,
            "fixed" => false,
            _ => throw given.Bad("fixed or calendar"),
        };

    public static T Choice<T>(Cell cell)
        where T : struct, Enum =>
        HeaderName.Letters(cell.Text) is [>= 'a', ..] name && Enum.TryParse(name, ignoreCase: true, out T choice)
            ? choice
            : throw cell.Bad($"one of {string.Join(", ", Enum.GetValues<T>().Select(Of))}");

    /// <summary>The name of a choice as the command line spells it: DigitalCall is digital-call.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum =>
        string.Concat(value.ToString().Select((c, i) => char.IsUpper(c) && i > 0 ? $"-{c}" : $"{c}")).ToLowerInvariant();

    [GeneratedRegex(@"[\W_]+|(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();
}
