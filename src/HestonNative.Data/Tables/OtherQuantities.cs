using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Refuses a column whose brackets say that it holds something other than its field, as "v0 (vol)" does.</summary>
internal static class OtherQuantities
{
    private static readonly (string[] Fields, string Words, string Wanted)[] Rules =
    [
        (["v0", "theta"], @"\bvol(atility)?\b(?!\s*(\^|²|\*\*|squared))|sqrt|√", "a variance"),
        (["kappa"], "half.?life", "a speed"),
        (["strike", "spot"], @"\b(log|ln)\b", "a price"),
        (["dividend"], @"\p{Sc}|cash|amount|share", "a yield (amounts go under cash_dividends)"),
        (["rate", "dividend"], "simple|semi|annual(ly)?.?comp|discount.?factor", "continuously compounded"),
        (["rate"], @"\b(forward|fwd|par)\b", "a zero rate"),
    ];

    /// <summary>A column that the user named is taken at their word.</summary>
    public static void Refuse(Table table, IEnumerable<KeyValuePair<Field, int>> columns)
    {
        foreach ((Field field, int column) in columns.Where(use => table.Reading.NamedColumn(use.Key, table.Header) is null))
        {
            string name = table.Header[column];
            int open = name.IndexOfAny(['(', '[']);
            foreach ((string[] fields, string words, string wanted) in Rules)
            {
                if (open > 0 && fields.Contains(field.Name) && Regex.IsMatch(name[open..], words, RegexOptions.IgnoreCase))
                {
                    throw table.Reading.Doubt(
                        field,
                        $"column '{name}' seems to hold something else, since {field.Name} must be {wanted}; "
                            + $"convert it, or pass --column {field.Name}={column + 1} to use it as it is"
                    );
                }
            }
        }
    }
}
