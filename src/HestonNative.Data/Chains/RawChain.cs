namespace HestonNative.Data;

/// <summary>A chain's quotes as its cells give them, before any unit is settled.</summary>
internal sealed class RawChain
{
    /// <summary>The scores of a row of known names, and of the labels of a matrix.</summary>
    public const int NamedHeader = 1000,
        MatrixHeader = 50;

    private readonly QuoteBlock[] _blocks;

    public RawChain(Reading reading, CancellationToken cancellation)
    {
        const string Expected = "strike, expiry, bid and ask";
        Table = Table.Read(reading, cells => Score(cells, reading), Expected, ChainFields.IsKnown, GroupRows.IsGroupRow);
        if (Table.Count > Calibrator.MostQuotes)
        {
            throw reading.Refusal($"has {Table.Count:N0} rows; a chain may have {Calibrator.MostQuotes:N0}");
        }

        var layout = new ChainLayout(Table);
        double? titleSpot = reading.Value(Field.Spot) is null ? ChainTitles.Spot(Table, reading.Options.DecimalMark) : null;
        Spot = reading.Value(Field.Spot)?.Amount ?? titleSpot;
        QuoteBlock[]? matrix = VolMatrix.Blocks(Table, layout, Spot);
        IsMatrix = matrix is not null;
        Source = IsMatrix ? ChainFields.Volatility : layout.Source ?? ChainFields.Price;
        QuoteBlock[] blocks = _blocks = matrix ?? RequireBlocks(layout);
        Table.Bind(blocks.SelectMany(block => block.Columns));
        if (IsMatrix)
        {
            SeveralTables.RequireOneMatrix(Table, blocks);
        }
        else
        {
            SeveralTables.RequireOneHeader(Table);
        }

        Units.RequireObeyed(Table, blocks[0].Columns.Where(use => !IsMatrix || (use.Key != Source && use.Value > 0)));
        PointsName = blocks[0].Columns.TryGetValue(Field.Strike, out int points) || IsMatrix ? Header[points] : "";
        Audit = new(Table, blocks.SelectMany(block => block.Columns.Values));
        Tickers = [.. Audit.Unused.Where(column => Underlyings.IsNamed(Header[column])), .. ColumnsOf(ChainFields.Symbol)];
        ReadRows(blocks, cancellation);
        SeveralTables.RequireOneChain(Table, Quotes);
        if (titleSpot is not null && Quotes.Exists(quote => quote.Spot is null))
        {
            reading.Settle($"the spot, {titleSpot}, is from the rows above the table");
        }
    }

    public Reading Reading => Table.Reading;

    public string[] Header => Table.Header;

    public Table Table { get; }

    public Audit Audit { get; }

    /// <summary>The columns that say what the options are on.</summary>
    public int[] Tickers { get; }

    /// <summary>The name of the column of strikes, or a matrix's corner.</summary>
    public string PointsName { get; }

    public List<RawQuote> Quotes { get; } = [];

    public List<UnreadQuote> Unreadable { get; } = [];

    /// <summary>Where the quotes come from.</summary>
    public Field Source { get; set; }

    public bool IsMatrix { get; }

    /// <summary>How many quotes a row has.</summary>
    public int Blocks => _blocks.Length;

    /// <summary>The spot that the user or the titles give.</summary>
    public double? Spot { get; }

    /// <summary>The date that the titles give.</summary>
    public Moment? TitleDate { get; private set; }

    /// <summary>A cell of a quote's row.</summary>
    public string Text(RawQuote quote, int column) => Table.Cell(quote.Row, column);

    /// <summary>The column of a field in the first block, if it has one.</summary>
    public int[] ColumnsOf(Field field) => _blocks[0].Columns.TryGetValue(field, out int column) ? [column] : [];

    public bool Has(params Field[] fields) =>
        fields.Any(field => ColumnsOf(field).Length > 0 || Reading.Value(field) is not null);

    /// <summary>Leaves out a quote, and says why.</summary>
    public void Reject(int row, InvalidInputException error, OptionType? side) => Unreadable.Add(new(Line(row), error, side));

    /// <summary>A row's number in the file.</summary>
    public int Line(int row) => Table.Line(row);

    public static int Score(string[] cells, Reading reading)
    {
        string[] known = Array.FindAll(cells, cell => ChainFields.IsKnown(cell) || reading.IsNamed(cell));
        int labels = cells.Length > 0 ? VolMatrix.Labels(VolMatrix.Mapped(cells, reading)) : 0,
            kinds = known.Select(HeaderName.Letters).Distinct().Count();

        // A title such as "Bid, 99, Ask, 101" has known words too, but the header has more, or a strike.
        bool hasStrike = known.Any(ChainFields.IsStrike);
        return kinds >= 2 ? NamedHeader + known.Length + (hasStrike ? 2 : 0)
            : labels > 0 && (known.Length > 0 || !VolMatrix.IsRowOfQuotes(cells))
                ? MatrixHeader + labels + known.Length + cells.Count(IsSpreadOfLabel)
            : 0;
    }

    private static bool IsSpreadOfLabel(string name) =>
        name.EndsWith("spread", StringComparison.OrdinalIgnoreCase)
        && VolMatrix.IsLabel(name[..^"spread".Length].TrimEnd(' ', '_'));

    private QuoteBlock[] RequireBlocks(ChainLayout layout)
    {
        var audit = new Audit(Table, ChainFields.Shared.SelectMany(layout.Find));
        bool MayBeQuotes(int column) => Table.Holds(column, NumberText.IsNumber) && layout.HoldsQuotes(ChainFields.Price, column);
        bool ArePrices(int column) => Table.Numbers(column) is var values && values.Max() > Ratios.WidestSmile * values.Min();
        if (layout.Source is null)
        {
            // Numbers that vary as little as volatilities are not offered as prices.
            Remedy remedy = audit.Unused.Where(MayBeQuotes).ToArray() is [var only]
                ? Remedy.Column(ArePrices(only) ? ChainFields.Price.Name : "FIELD", Table.NameOf(only))
                : Remedy.Column("FIELD");
            Reading.Lack("bid and ask, a price or implied_vol", $"name a column with {remedy}");
        }

        if (!layout.HasPoints)
        {
            Reading.Lack("strikes", $"name their column with {Remedy.Column(Field.Strike.Name)}");
        }

        // Half a quote would be passed over for a worse price.
        int[] bids = layout.Find(ChainFields.Bid),
            asks = layout.Find(ChainFields.Ask);
        if ((bids.Length == 0) != (asks.Length == 0) && (layout.Source is null || layout.Source == ChainFields.Last))
        {
            Field other = bids.Length == 0 ? ChainFields.Bid : ChainFields.Ask;
            throw audit.Question(other, bids.Concat(asks).Min(), $"it has no {other.Name} beside it", Remedy.Column(other.Name));
        }

        Reading.RequireComplete();
        QuoteBlock[] blocks = layout.Blocks();
        bool Shares(QuoteBlock block, Field field) =>
            block.ColumnOf(field) >= 0 && blocks.Count(other => other.ColumnOf(field) == block.ColumnOf(field)) > 1;
        return [.. blocks.Select(one => one with { SharesSide = Shares(one, Field.Type) || Shares(one, ChainFields.Symbol) })];
    }

    private void ReadRows(QuoteBlock[] blocks, CancellationToken cancellation)
    {
        CellFormat[] formats = Formats(blocks);
        bool hasExpiries = IsMatrix || Has(Field.Expiry, Field.Maturity, ChainFields.Symbol);
        var groups = new GroupRows(Table, blocks.Length, formats[0], hasExpiries, wantsDate: !Has(ChainFields.Date));
        var reader = new QuoteReader(Table, formats, Source, groups);
        var sparse = new SparseColumns(Table, blocks, IsMatrix);
        int[] strikes = Array.ConvertAll(blocks, block => block.ColumnOf(Field.Strike));
        foreach ((int row, string[] cells) in Table.Data)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!IsMatrix && GroupRows.IsGroupRow(cells) && !strikes.Select(cells.At).Any(NumberText.IsNumber))
            {
                groups.Take(cells);
                continue;
            }

            sparse.Fill(cells);
            ReadRow(reader, row, cells, blocks);
        }

        TitleDate = groups.Today;
        Describe(blocks, formats);
    }

    /// <summary>The unit in a matrix's corner belongs to the maturities, and a label is no unit of the cells below it.</summary>
    private CellFormat[] Formats(QuoteBlock[] blocks)
    {
        CellFormat[] formats = CellFormat.Infer(Table, blocks.SelectMany(block => block.Columns.Values));
        foreach (QuoteBlock block in IsMatrix ? blocks : [])
        {
            int own = block.Columns[ChainFields.Volatility];
            formats[own] = formats[own] with { Divisor = 1 };
            if (own > 0 && VolMatrix.Edges.Any(edge => block.ColumnOf(edge) == 0))
            {
                formats[0] = formats[0] with { Divisor = block.Point is null ? 1 : VolMatrix.TimeUnit(Table.Corner[0]) };
            }
        }

        return formats;
    }

    private void ReadRow(QuoteReader reader, int row, string[] cells, QuoteBlock[] blocks)
    {
        foreach ((int index, QuoteBlock block) in blocks.Index())
        {
            try
            {
                if (reader.Read(row, cells, index, block) is { } quote)
                {
                    Quotes.Add(quote);
                }
            }
            catch (InvalidInputException bad)
            {
                Reject(row, bad, reader.LastSide);
            }
        }

        if (Quotes.Count > 2 * Calibrator.MostQuotes)
        {
            throw Reading.Refusal($"has over {2 * Calibrator.MostQuotes:N0} quotes, which is more than a chain may have");
        }
    }

    private void Describe(QuoteBlock[] blocks, CellFormat[] formats)
    {
        KeyValuePair<Field, int>[] used =
        [
            .. blocks[0].Columns.Where(pair => pair.Key != ChainFields.Volatility || (!IsMatrix && Source == pair.Key)),
        ];
        string shape =
            IsMatrix ? $"a matrix with {(blocks[0].Point is null ? "maturities" : "the smile")} across; "
            : blocks.Length > 1 ? $"{blocks.Length} quotes a row; "
            : "";
        Reading.Summarise(used, Table.Header, formats, shape);
        foreach (Field field in used.Select(use => use.Key).Except([ChainFields.Date, ChainFields.Spot]))
        {
            if (Reading.Value(field) is not null)
            {
                Reading.Warn($"{Reading.Name} has its own {field.Name}; {field.Named} applies only where its cells are empty");
            }
        }
    }
}
