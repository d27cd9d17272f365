using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>The codes of currencies and metals that options are traded on.</summary>
internal static partial class Currencies
{
    private const string Code =
        "(?:AUD|BRL|BTC|CAD|CHF|CLP|CNH|CNY|COP|CZK|DKK|ETH|EUR|GBP|HKD|HUF|IDR|ILS|INR|JPY|KRW|MXN|MYR|NOK|NZD|PEN|PHP|PLN|RON|RUB|SEK|SGD|THB|TRY|TWD|USD|XAG|XAU|ZAR)";

    /// <summary>Whether the market's pairs mostly give its price, as EURUSD does the euro's.</summary>
    public static bool IsUsuallyPriced(string code) =>
        code is "EUR" or "GBP" or "AUD" or "NZD" or "XAU" or "XAG" or "BTC" or "ETH";

    public static bool IsPair(string text) => text.Length is 6 or 7 && PairIn(text) == text;

    public static string? PairIn(string text) => CodeOrPair().Match(text) is { Length: > 3 } match ? match.Value : null;

    /// <summary>The one currency that a label names, if it names no pair.</summary>
    public static string? Sole(string label) => CodeOrPair().Match(label) is { Length: 3 } match ? match.Value : null;

    public static string Without(string label) => CodeOrPair().Replace(label, "").Trim(' ', '_', '-');

    [GeneratedRegex($"(?<![A-Za-z]){Code}(?:/?{Code})?(?![a-z])")]
    private static partial Regex CodeOrPair();
}
