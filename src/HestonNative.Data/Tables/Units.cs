namespace HestonNative.Data;

/// <summary>What stands in brackets after a column's name is obeyed, or cannot change a number, or refuses the file.</summary>
internal static class Units
{
    private static readonly HashSet<string> Harmless =
    [
        .. "in of per p a pa annum year yr annual annualised annualized cont continuous continuously compounded cc".Split(' '),
        .. "decimal act actual 365 c ce pe call calls put puts bid ask mid last close eod index points pts shares rs 元 円".Split(
            ' '
        ),
    ];

    // The columns of these hold codes or dates, whatever their names add.
    private static readonly string[] WithoutUnits = ["type", "expiry", "valuation_date", "side", "touched", "memory", "weight"];

    /// <summary>A column that the user named is taken at their word.</summary>
    public static void RequireObeyed(Table table, IEnumerable<KeyValuePair<Field, int>> columns)
    {
        foreach ((Field field, int column) in columns.ExceptBy(WithoutUnits, use => use.Key.Name))
        {
            string name = NumberText.Narrow(table.Header[column]);
            int open = name.IndexOfAny(['(', '[']);
            bool isInDoubt = open > 0 && table.NamedColumn(field) is null && !IsObeyed(field, name, open);
            if (isInDoubt && table.Texts(column).Any(NumberText.IsNumber))
            {
                string meaning = field.Meaning.Length > 0 ? $" ({field.Meaning})" : "";
                Phrase asItIs = Phrase.Option("column", $"{field.Name}={column + 1}");
                throw table.Reading.Conflict(
                    field,
                    $"column '{name}' states a unit that is not known for {field.Name}{meaning}; convert it, or pass {asItIs} to use it as it is"
                );
            }
        }
    }

    /// <summary>What a name such as "Notional (mm)" multiplies its amounts by.</summary>
    public static double Multiple(string name) => Words.In(name).Skip(1).Select(MultipleOf).DefaultIfEmpty(1).Max();

    /// <summary>Whether a name says that its amounts are those of a year.</summary>
    public static bool IsAnnual(string name) => Words.Says(name, @"p a|pa|annu\w*|year\w*|yr");

    private static double MultipleOf(string word) =>
        word switch
        {
            "k" or "000" or "000s" or "thousand" or "thousands" => 1e3,
            "m" or "mm" or "mn" or "mio" or "mln" or "million" or "millions" => 1e6,
            "bn" or "billion" or "billions" => 1e9,
            _ => 1,
        };

    private static bool IsObeyed(Field field, string name, int open)
    {
        string unit = name[open..];
        bool isMoney = NumberText.HasCurrency(unit) || Currencies.Sole(unit) is not null;
        bool IsHarmless(string word) =>
            Harmless.Contains(word)
            || field.IsCalled(word)
            || (unit.Contains('%') && word is "spot" or "strike" or "notional")
            || (PositionCells.Amounts.Contains(field) && MultipleOf(word) > 1);
        return !(isMoney && field.Name == Field.Dividend.Name)
            && !unit.Contains('¢')
            && (HeaderName.IsUnit(HeaderName.Letters(unit)) || Words.In(Currencies.Without(unit)).All(IsHarmless));
    }
}
