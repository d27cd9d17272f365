using System.Globalization;
using HestonNative.Data;
using HestonNative.Models;
using HestonNative.Numerics;

namespace HestonNative.Abi;

/// <summary>A book whose columns are a caller's arrays. Its rows are read by the rules of a file's.</summary>
internal sealed class ArrayBook
{
    private const int RowsPerTask = 4096;

    private static readonly Dictionary<string, Field> Fields = BookFields.All.ToDictionary(field => field.Name);

    private readonly (Field Field, NamedArray Values)[] _columns;
    private readonly Cell?[] _values = new Cell?[BookFields.All.Length];
    private readonly CellFormat _format;
    private readonly Fallbacks _fallbacks;
    private readonly Phrase?[] _messages;
    private readonly HashSet<Note> _notes = [];
    private InvalidInputException? _firstRowsFault;

    public ArrayBook(ReadOptions options, Fallbacks fallbacks, NamedArray[] arrays, int threads, CancellationToken cancellation)
    {
        (_fallbacks, _format) = (fallbacks with { KeepsExpired = arrays.Length > 0 }, CellFormat.OfFlags(options.DateOrder));
        _columns = Array.ConvertAll(arrays, array => (FieldOf(array.Name), array));
        foreach (
            (string name, string text) in options.Values.Where(value =>
                value.Key != Field.MaturityUnit.Name || fallbacks.Curves is null
            )
        )
        {
            _values[FieldOf(name).BookIndex] = Parsed(new Cell(name, text.Trim(), _format));
        }

        Book.RequireGiven(
            field =>
                Value(field) is not null || fallbacks.Gives(field) || Array.Exists(_columns, column => column.Field == field),
            Value(Field.Type)
        );
        Requests = new PricingRequest[arrays.Length == 0 ? 1 : arrays[0].Count];
        _messages = new Phrase?[Requests.Length];
        if (Array.Exists(arrays, array => array.Count != Requests.Length))
        {
            throw new InvalidInputException("arrays", "the arrays differ in length");
        }

        Workers.For((Requests.Length + RowsPerTask - 1) / RowsPerTask, threads, task => Read(task * RowsPerTask, cancellation));
    }

    /// <summary>A row that could not be read has the default value.</summary>
    public PricingRequest[] Requests { get; }

    public IReadOnlyList<Note> Notes => _notes.Count == 0 ? [] : [.. _notes.OrderBy(note => note.Text, StringComparer.Ordinal)];

    /// <summary>The pricer's results, with what reading each row turned up in its message.</summary>
    public PriceResult[] Price(HestonPricer pricer, Dialect dialect, CancellationToken cancellation)
    {
        PriceResult[] results = pricer.PriceAll(Requests, null, cancellation);
        RequireSoundValues(results, pricer);
        for (int row = 0; row < results.Length; row++)
        {
            if (_messages[row] is { } message)
            {
                results[row] = Book.Annotated(Requests[row], results[row], message.In(dialect));
            }
        }

        return results;
    }

    /// <summary>Throws if every row failed for one reason that no array has a part in, since that is a bad argument.</summary>
    private void RequireSoundValues(PriceResult[] results, HestonPricer pricer)
    {
        bool FailedAlike(int row) =>
            results[row].Status == PriceStatus.Error
            && results[row].Message == results[0].Message
            && Equals(_messages[row], _messages[0]);
        if (results.Length == 0 || !FailedAlike(0) || !Enumerable.Range(0, results.Length).All(FailedAlike))
        {
            return;
        }

        InvalidInputException? refusal = _firstRowsFault ?? RefusalOf(Requests[0], pricer);
        if (refusal is not null && !Array.Exists(_columns, column => column.Field.Name == refusal.Field))
        {
            throw refusal;
        }
    }

    private static InvalidInputException? RefusalOf(PricingRequest request, HestonPricer pricer)
    {
        try
        {
            pricer.Price(request.Contract, request.Market, request.Model);
            return null;
        }
        catch (InvalidInputException refusal)
        {
            return refusal;
        }
    }

    private static Field FieldOf(string name) =>
        Fields.GetValueOrDefault(name) ?? throw new InvalidInputException(name, $"{name} is no column of a book");

    /// <summary>A plain number that all rows share is parsed once.</summary>
    private static Cell Parsed(Cell cell) =>
        double.TryParse(cell.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? cell with
            {
                Number = number,
            }
            : cell;

    private void Read(int first, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        int row = first;
        var reader = new BookRow(field => At(field, row), Array.ConvertAll(_columns, column => column.Field), Value, _fallbacks);
        for (; row < Math.Min(Requests.Length, first + RowsPerTask); row++)
        {
            try
            {
                (Requests[row], _messages[row]) = (reader.Read(), reader.Note);
            }
            catch (InvalidInputException bad)
            {
                _messages[row] = bad.Phrase;
                if (row == 0)
                {
                    _firstRowsFault = bad;
                }
            }
        }

        lock (_notes)
        {
            _notes.UnionWith(reader.Notes);
        }
    }

    private Cell? Value(Field field) => _values[field.BookIndex];

    /// <summary>NaN is an empty cell, as in a data frame. A rate's is an error, since a failed sum would be taken for the default.</summary>
    private Cell? At(Field field, int row)
    {
        foreach (ref readonly (Field Field, NamedArray Values) column in _columns.AsSpan())
        {
            if (column.Field != field)
            {
                continue;
            }

            if (column.Values.IsText)
            {
                return column.Values.Text(row) is [_, ..] text ? new Cell(field.Name, text, _format) : null;
            }

            double number = column.Values.Numbers[row];
            return double.IsNaN(number) && field != Field.Rate && field != Field.Dividend ? null : Cell.Of(field.Name, number);
        }

        return null;
    }
}
