namespace HestonNative.Data;

/// <summary>Settles which quotes are calls: their prices fall with the strike, and those of puts rise.</summary>
internal static class Sides
{
    // A direction counts when it holds for this share of at least so many neighbouring strikes.
    private const double ClearShare = 0.85;
    private const int LeastSteps = 4;

    public static void Settle(RawChain chain)
    {
        bool isOpen = false;
        foreach (RawQuote[] group in chain.Quotes.Groups(quote => (quote.Block, quote.Type, quote.SideCode)))
        {
            RawQuote first = group[0];
            OptionType? shown = Shown(group, _ => true);
            if (first.Type is { } marked && shown is { } seen && seen != marked)
            {
                throw chain.Reading.Doubt(
                    Field.Type,
                    $"the prices marked {Words.Of(marked)} {(seen == OptionType.Put ? "rise" : "fall")} with the strike, as those of a {Words.Of(seen)} do; check the labels, {Phrase.Option("type")} or {Phrase.Option("column")}"
                );
            }

            bool isStray =
                first.Type is null && group.Length < chain.Quotes.Count(quote => quote.Block == first.Block && quote.Mid > 0) / 2;
            if ((first.SideCode ?? (isStray ? "" : null)) is { } code)
            {
                Decode(chain, group, code, code.Length > 0 ? shown : null);
                continue;
            }

            isOpen |= first.Type is null && chain.Source != ChainFields.Volatility && !TryName(chain, group, shown);
        }

        if (isOpen)
        {
            bool hasBoth = chain.Quotes.DistinctBy(quote => quote.Option).Count() < chain.Quotes.Count;
            Remedy column = chain.Audit.Offer(Field.Type, at => hasBoth && chain.Table.Texts(at).Length == 2);
            chain.Reading.Lack(
                "which rows are calls and which puts",
                hasBoth ? (Phrase)$"pass {column}" : (Phrase)$"pass {Field.Type.Option}, or {column}"
            );
        }
    }

    private static void Decode(RawChain chain, RawQuote[] group, string code, OptionType? shown)
    {
        if (shown is { } type)
        {
            Array.ForEach(group, quote => quote.Type = type);
            chain.Reading.Settle($"the type '{code}' is a {Words.Of(type)}, as its prices show");
            return;
        }

        var error = new Cell(Field.Type.Name, code, default).Bad(
            $"call or put; say which with {new Remedy("map", $"type:{code}=SIDE")}"
        );
        Array.ForEach(group, quote => chain.Reject(quote.Row, error, null));
        chain.Quotes.RemoveAll(new HashSet<RawQuote>(group).Contains);
    }

    /// <summary>Without a sign from the prices, the first of two blocks is the calls, as every vendor has it.</summary>
    private static bool TryName(RawChain chain, RawQuote[] group, OptionType? shown)
    {
        string which = chain.Blocks == 1 ? "the quotes" : $"the quotes of block {group[0].Block + 1}";
        if (
            shown is null
            && Shown(group, quote => quote.Strike < quote.Level) == OptionType.Put
            && Shown(group, quote => quote.Strike > quote.Level) == OptionType.Call
        )
        {
            Array.ForEach(group, quote => quote.Type = quote.Strike < quote.Level ? OptionType.Put : OptionType.Call);
            chain.Reading.Settle($"{which} are puts below the spot and calls above it, since their prices peak there");
            return true;
        }

        if ((shown ?? (chain.Blocks == 2 ? (OptionType)group[0].Block : null)) is not { } type)
        {
            return false;
        }

        Array.ForEach(group, quote => quote.Type = type);
        chain.Reading.Settle(
            $"{which} are {Words.Of(type)}s, {(shown is null ? "by their place" : $"since their prices {(type == OptionType.Put ? "rise" : "fall")} with the strike")}"
        );
        return true;
    }

    /// <summary>The side that the prices show, if they clearly do. Two prices at one strike show that the sides are mixed.</summary>
    private static OptionType? Shown(RawQuote[] group, Func<RawQuote, bool> wanted)
    {
        double[] steps =
        [
            .. from slice in @group.Where(quote => quote.Mid > 0 && wanted(quote)).GroupBy(quote => quote.Slice)
            let smile = slice.OrderBy(quote => quote.Strike).ToArray()
            from pair in smile.Zip(smile.Skip(1))
            where pair.First.Mid != pair.Second.Mid
            select pair.First.Strike == pair.Second.Strike ? 0 : pair.Second.Mid - pair.First.Mid,
        ];
        return steps.Length < LeastSteps ? null
            : steps.Count(step => step < 0) >= ClearShare * steps.Length ? OptionType.Call
            : steps.Count(step => step > 0) >= ClearShare * steps.Length ? OptionType.Put
            : null;
    }
}
