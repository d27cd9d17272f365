namespace HestonNative.Data;

/// <summary>Tells which of the labelled columns of a sheet are its matrix's quotes.</summary>
internal static class MatrixColumns
{
    /// <summary>
    /// How many columns belong to the matrix. Labels of another kind beyond an empty column are notes beside it, and labels that come
    /// again there are another table.
    /// </summary>
    public static int Width(Table table, string[] labels)
    {
        bool IsEmpty(int column) => table.WrittenHeader[column].Length == 0 && table.Sample(column).Length == 0;
        int gap = table.Columns.Skip(Array.FindIndex(labels, VolMatrix.IsLabel)).FirstOrDefault(IsEmpty, labels.Length);
        string[] own = Array.FindAll(labels[..gap], VolMatrix.IsLabel),
            beyond = Array.FindAll(labels[gap..], VolMatrix.IsLabel);
        if (own.Length > 1 && beyond.Intersect(own).Count() > 1)
        {
            Rectangle all = table.RangeOf(-1, table.Count - 1, labels.Length - 1);
            Rectangle[] both = [all with { Right = all.Left + gap - 1 }, all with { Left = all.Left + gap + 1 }];
            throw SeveralTables.Refusal(table, both, "the labels of their columns repeat");
        }

        bool goesOn = beyond.Select(NumberText.IsNumber).Intersect(own.Select(NumberText.IsNumber)).Any();
        if (own.Length < 2 || beyond.Length == 0 || goesOn)
        {
            return labels.Length;
        }

        table.Reading.Settle($"what stands beyond the empty column {gap + 1} was not used");
        return gap;
    }

    /// <summary>The labelled columns, but for those that the row below marks as spreads. It also says what a currency in a label is taken for.</summary>
    public static int[] OfQuotes(Table table, string[] labels)
    {
        string[] below = table.Count > 0 ? table.Row(0) : [];
        string[] currencies =
        [
            .. labels.Where(label => SmilePoint.Labelled(label) is not null).Select(Currencies.Sole).OfType<string>().Distinct(),
        ];
        if (currencies is [var one, var other, ..])
        {
            throw table.Reading.Doubt(
                ChainFields.Delta,
                $"its labels are options on both {one} and {other}; say what each means for the spot, as in {Phrase.Option("map", $"delta:25D {other} Call=25D Put")}"
            );
        }

        if (currencies is [var currency])
        {
            (Currencies.IsUsuallyPriced(currency) ? table.Reading.Settle : (Action<Phrase>)table.Reading.Warn)(
                $"the calls and puts are on {currency}, so the spot was taken for the price of one {currency}"
            );
        }

        bool HoldsQuotes(int column) =>
            VolMatrix.IsLabel(labels[column]) && !HeaderName.Of(below.At(column)).IsOf(ChainFields.Spread);
        return [.. Enumerable.Range(0, labels.Length).Where(HoldsQuotes)];
    }
}
