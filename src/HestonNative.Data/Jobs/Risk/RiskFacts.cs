namespace HestonNative.Data;

/// <summary>What a book's risk says besides its figures. All the shards of a run have it alike.</summary>
internal sealed record RiskFacts
{
    // The columns by which people know a row, from the likeliest.
    private static readonly string[] Labels = ["id", "tradeid", "trade", "name", "ref", "reference", "symbol"];

    /// <summary>What reading the files turned up.</summary>
    public required Note[] Notes { get; init; }

    /// <summary>The names of the book's own columns, changed where a result has the same.</summary>
    public required string[] Columns
    {
        get;
        init
        {
            field = value;
            string[] letters = Array.ConvertAll(value, HeaderName.Letters);
            LabelColumn = Labels.Select(label => Array.IndexOf(letters, label)).FirstOrDefault(column => column >= 0, -1);
        }
    }

    /// <summary>The column that names a row, or −1.</summary>
    public int LabelColumn { get; private init; }

    /// <summary>Those that have subtotals.</summary>
    public required string[] By { get; init; }

    /// <summary>The date of each of the fit's expiries, if it is known.</summary>
    public required string?[] ExpiryDates { get; init; }

    public required RiskBasis Basis { get; init; }

    public double? VarLevel { get; init; }

    public SmileDynamics Smile { get; init; }

    /// <summary>How the notes write an option.</summary>
    public Dialect Dialect { get; init; } = Phrase.Plain;
}

/// <summary>What a book was valued in. Each part is null unless all its rows have it alike.</summary>
/// <param name="Date">The valuation date.</param>
/// <param name="Spot">The spot.</param>
/// <param name="Model">The kind of model, in words.</param>
/// <param name="Mixing">The factor on σ with which a leverage was fitted.</param>
internal sealed record RiskBasis(string? Date, double? Spot, string? Model, double? Mixing)
{
    public static RiskBasis Of(Portfolio portfolio, FittedModel? fit)
    {
        PricingRequest[] read = [.. portfolio.Book.Requests.Where(request => request.Contract is not null)];
        bool isFitted = fit?.Model.Leverage is not null && Array.TrueForAll(read, request => request.Model == fit.Model);
        return new(
            DateOf(portfolio),
            Shared(read.Select(request => (double?)request.Market.Spot)),
            Shared(read.Select(request => KindOf(request.Model))),
            isFitted ? fit!.Inputs?.Options.Mixing : null
        );
    }

    private static string? DateOf(Portfolio portfolio)
    {
        Book book = portfolio.Book;
        int column = book.Header.ToList().FindIndex(name => Field.ValuationDate.Rank(HeaderName.Of(name)) >= 0);
        string? OfRow(int row) => column >= 0 && book.Cells(row)[column] is [_, ..] own ? own : portfolio.Today?.Text;
        return Shared(Enumerable.Range(0, book.Requests.Count).Select(OfRow));
    }

    private static T? Shared<T>(IEnumerable<T> values) => values.Distinct().Take(2).ToArray() is [var only] ? only : default;

    private static string KindOf(HestonModel model)
    {
        string?[] parts =
        [
            model.LaterPieces.Count > 0 ? $"{model.LaterPieces.Count + 1} pieces" : null,
            model.Jumps is null ? null : "jumps",
            model.Leverage is null ? null : "a leverage",
        ];
        return string.Join(" and ", parts.OfType<string>()) is [_, ..] extras ? $"Heston with {extras}" : "Heston";
    }
}
