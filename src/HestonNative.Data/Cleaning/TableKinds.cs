namespace HestonNative.Data;

/// <summary>Tells books, chains and curves apart by their headers.</summary>
internal static class TableKinds
{
    private static readonly Field[] OfBooksAlone =
    [
        .. BookFields.All.Except([
            .. ChainFields.Given,
            Field.Type,
            Field.Exercise,
            Field.Strike,
            Field.Rate,
            Field.Dividend,
            BookFields.Theta,
            BookFields.Sigma,
            BookFields.Rho,
            BookFields.Leverage,
        ]),
        new("quantity", "", "qty notional position holding longshort buysell"),
    ];

    /// <summary>Whether a chain would have no such column. A theta or a rho may be a Greek, and a sigma a volatility.</summary>
    public static bool IsOnlyOfBooks(string name) => HeaderName.Of(name).IsOf(OfBooksAlone);

    /// <summary>Whether a file that was given as a book has the shape of a chain.</summary>
    public static bool IsChain(Reading ofBook) =>
        ofBook.SeenHeader.Length > 0
        && !ofBook.SeenHeader.Any(IsOnlyOfBooks)
        && Guess(ofBook.File, ofBook.Options) == TableKind.Chain;

    public static TableKind Guess(Source file, ReadOptions options)
    {
        Field[] fields = [.. Book.Readable, .. CurveFields.Columns];
        var reading = new Reading(file, options.Only([]) with { Columns = options.Columns }, fields);
        int Score(string[] cells)
        {
            // Several known names outrank a row of numbers, which might pass for the edge of a matrix.
            int names = cells.Count(cell => BookReader.IsName(cell) || CurveFields.IsKnown(cell));
            names += names > 1 && !cells.Any(VolMatrix.IsLabel) ? RawChain.NamedHeader / 2 : 0;
            return Math.Max(Math.Max(RawChain.Score(cells, reading), TenorsAcross.Count(cells)), names);
        }

        Table table = reading.Explained(() => Table.Read(reading, Score, "strike, maturity or rate", ChainFields.IsKnown));
        string[] header = table.Header;
        if (header.Any(IsOnlyOfBooks))
        {
            return TableKind.Book;
        }

        var layout = new ChainLayout(table);
        if (VolMatrix.Labels(header) > 0 || VolMatrix.Labels(table.Titles.LastOrDefault() ?? [""]) > 0)
        {
            // Beside tenors, a smile runs along the other edge, whereas a curve has dates or names there.
            bool IsOfSmile(string cell) =>
                !DateText.IsDateOrDigits(cell) && (NumberText.IsNumber(cell) || SmilePoint.Labelled(cell) is not null);
            bool hasSmile =
                layout.HasPoints
                || table.Sample(0).Any(IsOfSmile)
                || header.Any(cell => SmilePoint.Labelled(cell) is not null && !cell.EndsWith('D'));
            bool hasStrikes =
                !header.Any(VolMatrix.IsTenor)
                && !TenorsAcross.HasUnit(header[0])
                && header.Any(cell => NumberText.Lenient(cell) > 50 || cell.Contains('%'));
            return TenorsAcross.Count(header) > 0 && !hasSmile && !hasStrikes ? TableKind.Curve : TableKind.Chain;
        }

        bool hasTerms =
            layout.Find(Field.Type).Length > 0
            || options.Values.ContainsKey(Field.Strike.Name)
            || options.Values.ContainsKey(Field.Type.Name);
        bool hasRates =
            TenorsAcross.Count(header) > 0
            || header.Any(cell => CurveFields.TypeOf(cell) is not null)
            || CurveFields.Dividend.Find(table) >= 0;
        if (!layout.HasPoints && (hasRates || !hasTerms))
        {
            return TableKind.Curve;
        }

        return layout.Source is null ? TableKind.Book : TableKind.Chain;
    }
}
