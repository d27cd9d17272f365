using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>The audit of a book: no column that was left may give what a default stands in for, or contradict the rows.</summary>
internal sealed partial class BookAudit(BookColumns columns, Fallbacks fallbacks)
{
    private const string Labels = "id|name|label|case|notes?|source|comments?|remarks?|message";

    // The options on these indices are European, unlike those on stocks and funds.
    private static readonly string[] EuropeanRoots = ["SPX", "XSP", "NDX", "XND", "RUT", "MRUT", "DJX", "XEO", "VIX"];

    private readonly Table _table = columns.Table;
    private readonly Audit _audit = columns.Audit;

    /// <summary>What the names and the cells show before any row is read.</summary>
    public void CheckColumns()
    {
        bool Gives(Field field) => columns.Has(field) || fallbacks.Gives(field) || fallbacks.Fitted is not null;
        if (!columns.Has(Field.Exercise))
        {
            _audit.RequireNoExercise();
        }

        foreach (Field field in BookFields.All.Where(field => !columns.Has(field) && !fallbacks.Gives(field)))
        {
            _audit.RequireNone(field, column => field.Resembles(_table.Names[column]) && _table.Texts(column).Any(field.CanBe));
        }

        _audit.RequireNoRate(Gives(Field.Rate), Gives(Field.Dividend) || columns.Has(BookFields.CashDividends));
        _audit.RequireNone(
            BookFields.CashDividends,
            column => !Gives(BookFields.CashDividends) && _table.Holds(column, Payment().IsMatch)
        );
        CheckTerms();
        if (fallbacks.HasPositions)
        {
            CheckQuantities();
            CheckStanding();
        }
    }

    /// <summary>What the rows show once they are read.</summary>
    /// <param name="all">Each request, with its row in the table.</param>
    public void CheckRows(IEnumerable<(int Row, PricingRequest Request)> all)
    {
        IEnumerable<(int Row, PricingRequest Request)> rows = all.Where(one => one.Request.Contract is not null);
        bool hasOwnSpots = columns.Found.TryGetValue(Field.Spot, out int spots) && _table.Texts(spots).Length > 1;
        if (!(hasOwnSpots && columns.Found.ContainsKey(BookFields.V0)) && SeveralUnderlyings(all) is { } mixture)
        {
            _table.Reading.Warn(hasOwnSpots ? (Phrase)$"{mixture.Phrase}, since all rows get one model" : throw mixture);
        }

        if (
            columns.Found.TryGetValue(Field.Maturity, out int maturity)
            && !columns.Has(Field.Expiry)
            && _table.Numbers(maturity).Length > 0
        )
        {
            Moment? today = _table.Reading.Value(Field.ValuationDate)?.Moment ?? fallbacks.FittedOn;
            IEnumerable<(int, double)> lives = rows.Select(one => (one.Row, one.Request.Contract.Maturity));
            _audit.RequireNoOtherExpiry(lives, today, Field.Expiry, _table.Ignore(maturity));
        }

        if (fallbacks.HasPositions)
        {
            CheckSnapshots(rows);
        }
    }

    private bool IsLabel(int column) => _audit.Says(column, Labels);

    /// <summary>Signs that the contracts are not the plain ones that the defaults make them.</summary>
    private void CheckTerms()
    {
        bool Names(int column, Regex kind) => !IsLabel(column) && _table.Texts(column).Any(kind.IsMatch);
        if (columns.HasBarrier)
        {
            bool hasKnock = columns.Has(BookFields.Knock) || columns.Has(BookFields.BarrierType);
            _audit.RequireNone(BookFields.Knock, column => !hasKnock && Names(column, KnockIn()));
        }

        // A flag's type, or a plain one in every row, leaves no room for these.
        bool hasTerms = columns.HasBarrier || columns.Has(StructureFields.Average) || columns.Has(StructureFields.StrikeTime);
        bool hasTypes = columns.Found.TryGetValue(Field.Type, out int types);
        bool isPlain = !hasTerms && (!hasTypes || _table.Holds(types, text => Words.SideIn(text) is not null));
        foreach (int column in _audit.Unused)
        {
            bool isLevel =
                _audit.Says(column, @"\w*barrier\w*|k[io]|knock\w*") && _table.Numbers(column).Any(level => level != 0);
            if ((isLevel && !columns.HasBarrier) || (isPlain && Names(column, Exotic())))
            {
                string field = isLevel ? "lower_barrier or upper_barrier" : "another type of contract";
                throw _audit.Question(Field.Type, column, $"it seems to give {field}", _table.As("FIELD", column));
            }
        }

        bool MayBeAmerican(string text) =>
            OptionSymbol.Parse(text) is { IsOcc: true } symbol
            && !EuropeanRoots.Any(root => Underlyings.AreOne(root, symbol.Root));
        if (
            columns.Quantities.Length > 0
            && !columns.Has(Field.Exercise)
            && columns.Symbols.SelectMany(_table.Texts).Any(MayBeAmerican)
        )
        {
            Remedy american = new(Field.Exercise.Name, "american");
            throw _table.Reading.Conflict(
                Field.Exercise,
                $"it does not give the exercise of its listed options; pass {american} for those on a stock, or else european",
                american
            );
        }
    }

    private void CheckQuantities()
    {
        double[] held = [.. columns.Quantities.SelectMany(_table.Numbers)];
        if (!PositionCells.Amounts.Any(columns.Has))
        {
            bool MayBeHeld(int column) =>
                !IsLabel(column) && _table.Numbers(column) is [_, ..] counts && counts.All(double.IsInteger);
            bool SaysHeld(int column) => _audit.Says(column, @"hold\w*|held|size|amount|qty|quantity|pos\w*|shares|notional");
            bool IsHeld(int column) => MayBeHeld(column) && (_table.Numbers(column).Min() < 0 || SaysHeld(column));
            Remedy remedy = _audit.Unused.Any(MayBeHeld)
                ? _audit.Offer(PositionCells.Quantity, IsHeld)
                : new(PositionCells.Quantity.Name, "1");
            throw _table.Reading.Conflict(
                PositionCells.Quantity,
                $"it has no quantity or notional; name their column with {Phrase.Option("column", "quantity=NAME")}, or count each row once with {Phrase.Option("quantity", "1")}",
                remedy
            );
        }

        // Quantities that are all positive may have their signs elsewhere.
        if (!columns.Has(PositionCells.Side) && !columns.Has(PositionCells.Short) && !held.Any(quantity => quantity < 0))
        {
            bool IsSigned(int column) =>
                _table.Numbers(column) is [_, ..] values
                && values.Min() < 0
                && values.All(value => held.Contains(Math.Abs(value)));
            bool IsSale(string text, int column) =>
                PositionCells.IsSold(text) == true && (text.Length > 2 || _table.Holds(column, PositionCells.Side.CanBe));
            _audit.RequireNone(PositionCells.Side, at => !IsLabel(at) && _table.Texts(at).Any(text => IsSale(text, at)));
            _audit.RequireNone(PositionCells.Quantity, IsSigned);
            bool Sells(int column) => _table.Texts(column).Any(text => Words.Says(text, "covered call|cash secured|csp|naked"));
            if (Array.FindAll(_audit.Unused, Sells) is [var strategy, ..])
            {
                throw _audit.Question(PositionCells.Side, strategy, "its strategies sell options", PositionCells.Side.Option);
            }

            _audit.RequireNone(
                PositionCells.Short,
                column => _audit.Says(column, "short|sold|sell") && _table.Numbers(column).Any(count => count != 0)
            );
        }

        _audit.RequireNone(
            PositionCells.Multiplier,
            column =>
                !columns.Has(PositionCells.Multiplier)
                && _audit.Says(column, @"mult\w*|(?:lot|contract|unit) ?size|point value")
                && _table.Numbers(column).Length > 0
        );
    }

    /// <summary>Every row must be a position that is held, once, and counted in the underlying.</summary>
    private void CheckStanding()
    {
        string? pair = _table.Sampled.Take(1).SelectMany(cells => cells).FirstOrDefault(Currencies.IsPair);
        foreach (int column in _audit.Unused)
        {
            string[] texts = _table.Texts(column);
            if (texts.FirstOrDefault(NotHeld().IsMatch) is { } mark)
            {
                string[] others = Array.FindAll(texts, text => !NotHeld().IsMatch(text));
                Remedy held = _table.Where(column, others is [var only] ? only : "TEXT");
                throw _audit.Question(PositionCells.Quantity, column, $"it marks some rows as '{mark}'", held);
            }

            bool isInCash =
                _audit.Says(column, "notional|nominal|amount")
                && texts.Any(code => pair?.EndsWith(code, StringComparison.Ordinal) == true);
            if (isInCash && _table.Holds(column, code => Currencies.Sole(code) == code))
            {
                throw _table.Reading.Conflict(
                    PositionCells.Notional,
                    $"column '{_table.Header[column]}' says that a notional is in {pair![^3..]}; divide it by its strike"
                );
            }
        }
    }

    /// <summary>Under a name that does not say so, tickers are known by their capitals, and by strikes that lie far apart.</summary>
    private InvalidInputException? SeveralUnderlyings(IEnumerable<(int Row, PricingRequest Request)> rows)
    {
        int[] all = [.. _audit.Unused.Concat(columns.Symbols)];
        int[] named = Array.FindAll(all, column => Underlyings.IsNamed(_table.Header[column]));

        // A broker leaves the underlying of a share empty. Where every row has one, the options' own names do not matter.
        bool IsComplete(int column) =>
            _audit.Says(column, @"underl\w*|root") && rows.All(one => _table.Cell(one.Row, column).Length > 0);
        named = Array.FindAll(named, IsComplete) is [_, ..] complete
            ? complete
            : [.. named.OrderByDescending(at => _table.Sample(at).Length)];
        double? spot =
            fallbacks.StandsIn && !columns.Has(Field.Spot)
                ? null
                : rows.Select(one => one.Request.Market?.Spot).FirstOrDefault(own => own > 0);
        foreach (int column in named.Length > 0 ? named : all)
        {
            bool isKnown = named.Length > 0 || columns.Symbols.Contains(column) || _table.Holds(column, Currencies.IsPair);
            if (!isKnown && (IsLabel(column) || !_table.Holds(column, Capitals().IsMatch)))
            {
                continue;
            }

            (string Name, double Strike)[] names =
            [
                .. from one in rows
                let name = Underlyings.In(_table.Cell(one.Row, column), isNamed: true)
                let contract = one.Request.Contract
                let hasStrike = contract is { Type: OptionType.Call or OptionType.Put, StrikeTime: null }
                where name is not null && (isKnown || hasStrike)
                select (name, hasStrike ? contract.Strike : 0),
            ];
            bool areTickers = isKnown || Underlyings.AreApart(names.GroupBy(one => one.Name, one => one.Strike));
            if (areTickers && Underlyings.Several(_table, column, "underlyings", names, spot) is { } mixture)
            {
                return mixture;
            }
        }

        return null;
    }

    /// <summary>A history lists the same contracts on each of several days. The lots of one position differ in the day of their trade.</summary>
    private void CheckSnapshots(IEnumerable<(int Row, PricingRequest Request)> rows)
    {
        int own = columns.Found.GetValueOrDefault(Field.ValuationDate, -1);
        static (OptionType, double, double) Terms(OptionContract contract) => (contract.Type, contract.Strike, contract.Maturity);
        int contracts = rows.DistinctBy(one => Terms(one.Request.Contract)).Count();
        bool IsOfTrade(int column) => _audit.Says(column, @"trade|open\w*|acquired|purchase\w*|entry");
        foreach (int column in _audit.Dates.Where(at => !IsOfTrade(at)).Append(own).Where(at => at >= 0))
        {
            Func<int, Moment?> dateOf = _audit.DatesIn(column);
            int dated = rows.DistinctBy(one => (Terms(one.Request.Contract), dateOf(one.Row))).Count();
            if (column == own ? rows.DistinctBy(one => dateOf(one.Row)?.Date).Count() > 1 : dated > 1.5 * contracts)
            {
                Remedy last = _table.Where(column, _table.Cell(rows.MaxBy(one => dateOf(one.Row)?.Days).Row, column));
                throw _table.Reading.Conflict(
                    Field.ValuationDate,
                    $"it holds the positions of several days; keep the last with {last}, or pass {_table.Ignore(column)}",
                    last
                );
            }
        }
    }

    /// <summary>A trade that has ended, or one of the lots that another row sums.</summary>
    [GeneratedRegex(
        "^(?:closed|cancell?ed|rejected|assigned|exercised|terminated|unwound|(?:closed|tax)? ?lot)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NotHeld();

    [GeneratedRegex(@"(up|down|knock)[-_ &]*(and)?[-_ ]*in(?![a-z])|^(in|di|ui|ki)$", RegexOptions.IgnoreCase)]
    private static partial Regex KnockIn();

    [GeneratedRegex(
        @"^(?:\w+ )?(?:digital|binary|asian|lookback|barrier|quanto|(?:one|no)[- ]?touch|(?:knock|up|down)[- ]?(?:and[- ])?(?:in|out))(?:[- _](?:call|put|option))*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Exotic();

    /// <summary>A number of years or a date, and after a colon an amount.</summary>
    [GeneratedRegex(@"^(?:[0-9]*\.[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2}):[0-9.]+(?: |$)")]
    private static partial Regex Payment();

    [GeneratedRegex(@"^[A-Z]{2,6}[0-9]?(?:[. ][A-Z]{1,2}\b.*)?$")]
    private static partial Regex Capitals();
}
