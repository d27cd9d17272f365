namespace HestonNative.Data;

/// <summary>Columns that give a value once for the rows below it, as a pivot table or a pasted surface does.</summary>
internal sealed class SparseColumns
{
    private readonly int[] _columns,
        _times;
    private readonly bool[] _endsWithExpiry;
    private readonly string[] _last;
    private string _time = "";

    /// <summary>Only a column that is mostly empty is one, so that a cell that was lost is not taken from its neighbour. A flag comes first.</summary>
    public SparseColumns(Table table, QuoteBlock[] blocks, bool isMatrix)
    {
        Field[] ofAll = [ChainFields.Spot, ChainFields.Date, Field.Rate, ChainFields.Dividend, BookFields.CashDividends],
            ofGroup = [Field.Expiry, Field.Maturity, Field.Type, ChainFields.Forward];
        bool hasSymbols = blocks[0].Columns.ContainsKey(ChainFields.Symbol);
        int rows = table.Sampled.Length;
        KeyValuePair<Field, int>[] sparse =
        [
            .. from use in blocks.SelectMany(block => block.Columns).DistinctBy(use => use.Value)
            where ofAll.Contains(use.Key) || (ofGroup.Contains(use.Key) && !isMatrix && !hasSymbols)
            where table.Reading.Value(use.Key) is null || use.Key == ChainFields.Date
            where table.Sample(use.Value).Length is > 0 and var filled && filled <= (rows + 1) / 2 && filled < rows
            select use,
        ];
        _columns = Array.ConvertAll(sparse, use => use.Value);
        _last = Array.ConvertAll(sparse, _ => "");
        _endsWithExpiry = Array.ConvertAll(sparse, use => ofGroup.Contains(use.Key) && use.Key != Field.Type);
        _times = [.. new[] { Field.Expiry, Field.Maturity }.Select(blocks[0].ColumnOf).Except(_columns)];
        if (sparse.Length > 0)
        {
            string names = string.Join(" or ", sparse.Select(use => use.Key.Name));
            table.Reading.Settle($"an empty {names} was taken from the rows above it");
        }
    }

    /// <summary>Fills the next row's gaps. What belongs to one expiry is not carried over to the next.</summary>
    public void Fill(string[] cells)
    {
        if (_columns.Length == 0)
        {
            return;
        }

        string before = _time;
        _time = string.Join('|', _times.Select(cells.At));
        for (int i = 0; i < _columns.Length; i++)
        {
            _last[i] = _endsWithExpiry[i] && _time != before ? "" : _last[i];
            if (_columns[i] < cells.Length)
            {
                cells[_columns[i]] = _last[i] = cells[_columns[i]].Length > 0 ? cells[_columns[i]] : _last[i];
            }
        }
    }
}
