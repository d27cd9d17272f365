using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>A file of positions, in the model and the market of a fit.</summary>
public sealed class Portfolio
{
    internal Portfolio(BookInput input, Source? file, CancellationToken cancellation)
    {
        Book book = input.Read(file, cancellation);
        Require.Between("the number of positions", book.Requests.Count, 1, RiskCalculator.MostPositions);
        Book = book;
        Fit = input.Fit;
        Today = input.Today;
        Positions = [.. book.Requests.Select((request, row) => new Position(request, book.Quantities.GetValueOrDefault(row)))];
    }

    /// <summary>The rows as they were written, with the notes on how they were understood.</summary>
    public Book Book { get; }

    /// <summary>The fit that serves the rows which have no model or market of their own.</summary>
    public FittedModel? Fit { get; }

    /// <summary>One for each row. A row that could not be read has the default request, which prices as an error.</summary>
    public IReadOnlyList<Position> Positions { get; }

    /// <summary>The date of the rows that have none of their own.</summary>
    internal Moment? Today { get; }

    /// <summary>Reads a book whose rows have a quantity or a notional, and perhaps a side and a multiplier.</summary>
    /// <param name="path">A CSV, Excel, JSON or Parquet file, which may be in gzip or zip.</param>
    /// <param name="fit">It gives the model, the date, the spot and the rates to the rows that have none.</param>
    /// <param name="options">How the file is written, and what fills in for its cells.</param>
    /// <param name="curves">They outrank the fit's rates.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or lacks something that no row can do without.</exception>
    public static Portfolio Load(
        string path,
        FittedModel? fit = null,
        ReadOptions? options = null,
        Curves? curves = null,
        CancellationToken cancellation = default
    ) => new(BookInput.Of(options ?? new(), fit, curves, hasPositions: true), Source.At(path), cancellation);
}
