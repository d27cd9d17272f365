using System.Globalization;
using System.Text.Json.Nodes;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Abi;

/// <summary>What the Python package is told, where that differs from what a C caller is.</summary>
internal static class Python
{
    /// <summary>The line with which the package begins the settings of every call.</summary>
    public const string Greeting = "caller=python\n";

    /// <summary>Writes an option as a keyword argument.</summary>
    public static Dialect Dialect { get; } =
        option => option.Value is null ? option.Option : $"{option.Option}={Literal(option.Value)}";

    /// <summary>What the package makes its exception from.</summary>
    public static string Describe(InvalidInputException refusal) =>
        new JsonObject
        {
            ["message"] = refusal.Phrase.In(Dialect),
            ["code"] = Words.Of(refusal.Code),
            ["field"] = refusal.Field,
            ["remedies"] = new JsonArray([.. refusal.Remedies.Select(remedy => new JsonArray(remedy.Option, remedy.Value))]),
        }.ToJsonString();

    private static string Literal(string value)
    {
        if (value == Remedy.On)
        {
            return "True";
        }

        bool isNumber = double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number);
        string escaped = value.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);
        return isNumber ? value : $"\"{escaped}\"";
    }
}
