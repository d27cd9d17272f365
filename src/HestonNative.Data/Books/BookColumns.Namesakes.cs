namespace HestonNative.Data;

// The columns that bear a field's name, but hold something else.
internal sealed partial class BookColumns
{
    /// <summary>
    /// Beside other Greeks, a theta or a rho is a parameter only if it stands among the model's columns. Our own output calls the
    /// Greek time_decay. Beside a column that can only be the volatility of the variance, sigma is a Black-Scholes volatility.
    /// </summary>
    private void SetGreeksAside()
    {
        Field? ModelField(int column) => Array.Find(BookFields.Model, _names[column].IsOf);
        bool IsAmongModel(int column, int step) =>
            column + step is var next
            && next >= 0
            && next < _names.Length
            && ModelField(next) is { } other
            && other != ModelField(column)
            && (_names[next].Key is not ("theta" or "rho") || IsAmongModel(next, step));
        bool hasGreeks = _names.Any(name => Greeks.Contains(name.Key)) && !_names.Any(name => name.Key == "timedecay"),
            hasVolOfVol = _names.Any(name => name.Key is not ("sigma" or "σ") && name.IsOf(BookFields.Sigma));
        foreach ((int column, HeaderName name) in _names.Index())
        {
            bool isTwin = _names[..column].Where((earlier, at) => earlier.Key == name.Key && !_setAside.Contains(at)).Any();
            string? meaning =
                name.Key is "theta" or "rho" or "θ" or "ρ"
                && hasGreeks
                && (isTwin || !(IsAmongModel(column, -1) || IsAmongModel(column, 1)))
                    ? "a Greek"
                : name.Key is "sigma" or "σ" && hasVolOfVol ? "a Black-Scholes volatility"
                : null;
            if (meaning is not null && Table.NamedColumn(ModelField(column)!) is null)
            {
                _setAside.Add(column);
                Reading.Settle(
                    $"'{Table.Header[column]}' was taken for {meaning} ({Remedy.Column(ModelField(column)!.Name, $"{column + 1}")} makes it the parameter)"
                );
            }
        }
    }

    /// <summary>A leverage is the name of a table. A column of numbers under that name is something else, such as a gearing.</summary>
    private void SetGearingAside()
    {
        foreach (int column in UnusedOf(BookFields.Leverage))
        {
            if (Table.Sample(column) is [_, ..] cells && Array.TrueForAll(cells, cell => cell.Count(char.IsLetter) < 2))
            {
                _setAside.Add(column);
                Reading.Warn(
                    $"{Table.Name}: column '{Table.Header[column]}' is not used, as it holds numbers and not the names of tables"
                );
            }
        }
    }

    private int[] UnusedOf(params Field[] fields) => [.. Unused.Where(column => _names[column].IsOf(fields))];

    /// <summary>A book without Asians or notes may have an average price, or a bond's coupon.</summary>
    private void SetOtherTermsAside()
    {
        bool Lacks(Field dates) => UnusedOf(dates) is [] && Reading.Value(dates) is null;
        bool NamesAMean(int column) => Table.Sample(column).Any(cell => HeaderName.Letters(cell) is "arithmetic" or "geometric");
        IEnumerable<int> averages = UnusedOf(StructureFields.Average).Where(column => !NamesAMean(column));
        _setAside.UnionWith(Lacks(StructureFields.AverageTimes) ? averages : []);
        _setAside.UnionWith(Lacks(StructureFields.AutocallTimes) ? UnusedOf(StructureFields.Coupon, StructureFields.Memory) : []);
    }

    /// <summary>Beside lower_barrier or upper_barrier, a barrier's level or its type counts only if the types are words such as down-and-out.</summary>
    private void SetOtherBarrierWordsAside()
    {
        bool HasSides() =>
            UnusedOf(BookFields.LowerBarrier, BookFields.UpperBarrier).Length > 0
            || (Reading.Value(BookFields.LowerBarrier) ?? Reading.Value(BookFields.UpperBarrier)) is not null;
        bool areTypes =
            UnusedOf(BookFields.BarrierType) is [var types, ..]
            && (
                Reading.Maps(BookFields.BarrierType).Any()
                || Table.Sample(types).All(cell => Words.BarrierTypeOf(cell) is not null)
            );
        if (
            !areTypes
            && Reading.Value(BookFields.BarrierType) is null
            && Table.NamedColumn(BookFields.BarrierType) is null
            && (HasSides() || UnusedOf(BookFields.Level).Length == 0)
        )
        {
            _setAside.UnionWith(UnusedOf(BookFields.Level, BookFields.BarrierType));
        }
    }
}
