using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>
/// The cells of a book's current row. What a broker leaves unsaid is filled in: the terms in an option's symbol, the type of a row
/// of shares, the net of a long and a short quantity, and the size of a listed contract.
/// </summary>
internal sealed partial class BookLine(BookColumns columns)
{
    private const double OccContractSize = 100;

    // A symbol's strike that is this many times the spot is in some other unit.
    private const double FarthestStrike = 20;

    private readonly int[] _places = Array.ConvertAll(BookFields.All, field => columns.Found.GetValueOrDefault(field, -1));
    private readonly Dictionary<Field, Cell> _filled = [];
    private readonly HashSet<string> _roots =
    [
        .. columns.Symbols.SelectMany(columns.Table.Texts).Select(text => OptionSymbol.Parse(text)?.Root).OfType<string>(),
    ];
    private OptionSymbol[] _symbols = [];

    public string[] Cells { get; private set; } = [];

    private Reading Reading => columns.Table.Reading;

    /// <summary>Turns to a row, and says whether it holds anything to price. A total, a balance of cash or a footnote does not.</summary>
    public bool MoveTo(int row)
    {
        Cells = columns.Table.Row(row);
        _filled.Clear();
        _symbols =
            columns.Symbols.Length == 0
                ? []
                : [.. columns.Symbols.Select(Cells.At).Select(OptionSymbol.Parse).OfType<OptionSymbol>()];
        if (Reading.Options.IsFrame || columns.Table.IsDecoration(Cells))
        {
            return Reading.Options.IsFrame;
        }

        if (_symbols.Length > 0 || Words.BookTypeOf(Text(Field.Type)) is not null)
        {
            return true;
        }

        // A row of totals may sum the strikes too.
        bool hasTerms = HasNumber(Field.Strike) || (Reading.Value(Field.Type) ?? Reading.Value(Field.Strike)) is not null;
        bool isEmpty = !hasTerms && columns.Quantities.Length > 0 && !columns.Quantities.Select(Cells.At).Any(IsSome);
        if (isEmpty || (Cells.Any(Total().IsMatch) && !Cells.Any(_roots.Contains)))
        {
            Reading.Settle("totals, and rows with no terms and no quantity, were left out");
            return false;
        }

        return true;
    }

    /// <summary>Fills in what the row's own columns lack.</summary>
    /// <exception cref="InvalidInputException">Its cells contradict each other.</exception>
    public void Complete(double? spot)
    {
        if (_symbols.Length > 0)
        {
            TakeSymbol(spot);
        }
        else if (Words.IsBlank(Text(Field.Type)) && Reading.Value(Field.Type) is null)
        {
            TakeClass();
        }
    }

    /// <summary>The row's signed number of options or shares.</summary>
    public double Quantity()
    {
        if ((Of(PositionCells.Long) ?? Of(PositionCells.Short)) is not null && Of(PositionCells.Quantity) is null)
        {
            double net = (Of(PositionCells.Long)?.Amount ?? 0) - Math.Abs(Of(PositionCells.Short)?.Amount ?? 0);
            _filled[PositionCells.Quantity] = Cell.Of(PositionCells.Quantity.Name, net);
        }

        bool isStock = Words.BookTypeOf((Of(Field.Type) ?? Reading.Value(Field.Type))?.Text ?? "") == OptionType.Stock;
        bool isOpen = Of(PositionCells.Multiplier) is null && (isStock || Reading.Value(PositionCells.Multiplier) is null);
        if (isOpen && (isStock || _symbols.Any(symbol => symbol.IsOcc)))
        {
            _filled[PositionCells.Multiplier] = Cell.Of(PositionCells.Multiplier.Name, isStock ? 1 : OccContractSize);
            Reading.Settle(isStock ? "shares count once" : $"a contract with an OCC symbol is {OccContractSize} options");
        }
        else if (isOpen && (_symbols.Length > 0 || columns.AreListed) && Of(PositionCells.Notional) is null)
        {
            throw PositionCells.Multiplier.Ambiguous(
                $"it counts listed contracts; say how many options each is, such as 100 or 1, with {PositionCells.Multiplier.Option}"
            );
        }

        return PositionCells.Read(Of, columns.Found.Keys, Reading);
    }

    public Cell? Of(Field field)
    {
        if (_filled.Count > 0 && _filled.TryGetValue(field, out Cell filled))
        {
            return filled;
        }

        int column = Place(field);
        bool isBlank = Cells.At(column).Length == 0 || (field.BookIndex < 0 && Cells.At(column) is "-" or "--");
        return isBlank ? null : new Cell(field.Name, Cells[column], columns.Formats[column]);
    }

    private static bool IsSome(string quantity) =>
        (quantity is ['#', ..] || !Words.IsBlank(quantity)) && NumberText.Lenient(quantity) != 0;

    private int Place(Field field) =>
        field.BookIndex >= 0 ? _places[field.BookIndex] : columns.Found.GetValueOrDefault(field, -1);

    private string Text(Field field) => Cells.At(Place(field));

    private bool HasNumber(Field field) => NumberText.Lenient(Text(field)) is not (null or 0);

    private bool HasLife() =>
        !Words.IsBlank(Text(Field.Expiry)) || (!Words.IsBlank(Text(Field.Maturity)) && Text(Field.Maturity) != "0");

    private void Fill(Field field, string text) => _filled[field] = Cell.Of(field.Name, text);

    /// <summary>Every symbol and every column of the row must agree on the terms.</summary>
    private void TakeSymbol(double? spot)
    {
        OptionSymbol symbol = _symbols[0];
        OptionType type = Words.TypeOf(Text(Field.Type)) ?? symbol.Type;
        double strike = HasNumber(Field.Strike) ? Of(Field.Strike)!.Value.Amount : symbol.Strike;
        bool isVanilla = type is OptionType.Call or OptionType.Put;
        if (_symbols.Any(other => (isVanilla && other.Type != type) || Math.Abs(other.Strike / strike - 1) > 1e-9))
        {
            throw ChainFields.Symbol.Conflict("its symbol disagrees with its type, its strike or another symbol");
        }

        if (!HasNumber(Field.Strike) && strike > FarthestStrike * (HasNumber(Field.Spot) ? Of(Field.Spot)!.Value.Amount : spot))
        {
            throw ChainFields.Symbol.Conflict($"its symbol's strike, {strike}, is far from the spot");
        }

        Fill(Field.Type, Words.Of(type));
        _filled[Field.Strike] = Cell.Of(Field.Strike.Name, strike);
        Fill(Field.Expiry, symbol.ExpiryIn(Words.IsBlank(Text(Field.Expiry)) ? null : Of(Field.Expiry)).Text);
    }

    /// <summary>A row without a type holds shares or a forward if a cell says so, or if it bears the ticker of the book's options.</summary>
    private void TakeClass()
    {
        OptionType? named = Cells.Select(Words.BookTypeOf).FirstOrDefault(type => type is OptionType.Stock or OptionType.Forward);
        bool isStock = named == OptionType.Stock || Cells.Any(_roots.Contains);
        if (named == OptionType.Forward)
        {
            Fill(Field.Type, Words.Of(OptionType.Forward));
        }
        else if (isStock && !HasNumber(Field.Strike) && !HasLife() && !Cells.Any(OtherSecurity().IsMatch))
        {
            Fill(Field.Type, Words.Of(OptionType.Stock));
        }
    }

    [GeneratedRegex(
        @"^(?:\S+ ){0,2}(?:sub)?(?:totals?|(?-i:Sum)|summe|gesamt|合计|合計):?$|^(?:sub)?totals?\b(?: \S+){0,2}$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Total();

    [GeneratedRegex(
        @"\b(?:calls?|puts?|options?|opt|fut|futures?|warrants?|bonds?|pfd|[cp][0-9.]+|[0-9.]+[cp])\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherSecurity();
}
