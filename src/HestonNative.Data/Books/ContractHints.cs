using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Signs that a column which is not used says that a contract is not the plain European that the defaults make it.</summary>
internal static partial class ContractHints
{
    public static bool Suggest(Field field, HeaderName name, Func<string[]> cells, bool hasBarrier) =>
        field == Field.Exercise ? name.Key is "american" or "isamerican" or "earlyexercise" || cells().Any(IsEarlyExercise)
        : field == BookFields.Knock ? hasBarrier && cells().Any(KnockIn().IsMatch)
        : (field == BookFields.LowerBarrier || field == BookFields.UpperBarrier)
            && !hasBarrier
            && BarrierName().IsMatch(name.Key);

    private static bool IsEarlyExercise(string cell) =>
        (cell.Length > 1 && Words.StyleOf(cell) is ExerciseStyle.American or ExerciseStyle.Bermudan)
        || EarlyOption().IsMatch(cell);

    [GeneratedRegex(@"(american|bermudan)\W?_?(call|put|option)", RegexOptions.IgnoreCase)]
    private static partial Regex EarlyOption();

    [GeneratedRegex(@"(up|down|knock)[-_ &]*(and)?[-_ ]*in(?![a-z])|^(in|di|ui|ki)$", RegexOptions.IgnoreCase)]
    private static partial Regex KnockIn();

    [GeneratedRegex("barrier|^k[io](level|price)?$")]
    private static partial Regex BarrierName();
}
