namespace HestonNative.Data;

/// <summary>A curve with a maturity in each row. Works out which columns hold its times, its rates and its yields.</summary>
internal sealed partial class CurveColumns
{
    // Rates and discount factors are one curve if their zero rates agree to this.
    private const double SameCurve = 0.005;

    private readonly Table _table;
    private readonly CurveRows _rows;
    private readonly CellFormat[] _formats;
    private readonly Clock _clock;
    private readonly int _pillar;
    private readonly Dictionary<Field, int> _used = [];

    public CurveColumns(Table table)
    {
        _table = table;
        IEnumerable<int> all = table.Columns;
        int Rank(int column) => CurveFields.Pillar.Rank(table.Names[column]);
        int[] pillars = Pillars =
            table.NamedColumn(CurveFields.Pillar)?[..1]
            ?? [.. all.Where(column => Rank(column) >= 0).OrderBy(Rank)];
        Field FieldOf(int column) =>
            pillars.Contains(column) ? CurveFields.Pillar
            : table.Names[column].IsOf(CurveFields.Dividend) ? CurveFields.Dividend
            : CurveFields.OfType[(int)(CurveFields.TypeOf(table.Header[column]) ?? default)];
        bool IsKnown(int column) =>
            pillars.Contains(column) || CurveFields.IsKnown(table.Header[column]) || Reading.IsNamed(table.Header[column]);
        table.Bind(all.Where(IsKnown).Select(column => KeyValuePair.Create(FieldOf(column), column)));
        _rows = new(table);
        _formats = CellFormat.Infer(table, all);
        int quoted = all.FirstOrDefault(IsDateOfQuotes, -1);
        Moment? own = quoted < 0 ? null : _rows.KeepOneDay(quoted, _formats[quoted]);
        _clock = new(Reading.Value(Field.ValuationDate)?.Moment ?? own);
        _pillar = _used[CurveFields.Pillar] = ChoosePillar([.. pillars.Except([quoted])]);
    }

    private int[] Pillars { get; }

    private Reading Reading => _table.Reading;

    /// <summary>Whether numbers start at about 1 and stay near or below it.</summary>
    public static bool AreDiscounts(IEnumerable<string> cells) =>
        cells.Select(cell => cell.Contains('%') ? null : NumberText.Lenient(cell)).ToArray()
            is [> 0.97 and < 1.005, _, _, ..] values
        && values.All(value => value is > 0 and < 1.1)
        && (values[^1] < values[0] || values.All(value => value > 0.99));

    /// <summary>The series of the rates, of the yields and of the forwards. Each is null if there is none.</summary>
    public (CurveSeries? Rates, CurveSeries? Yields, CurveSeries? Forwards) Read()
    {
        int yields = _table.NamedColumn(CurveFields.Dividend)?[0] ?? CurveFields.Dividend.Find(_table);
        int[] open = [.. _table.Columns.Except([.. Pillars, yields]).Where(at => _rows.Column(at).Any(NumberText.IsNumber))];
        open =
            _rows.NameInHeader is not { } name ? open
            : Array.FindAll(open, column => _table.Header[column].Contains(name, StringComparison.OrdinalIgnoreCase))
                is [_, ..] named
                ? named
            : throw Reading.Doubt(CurveFields.Name, $"no row or column has the name '{name}'");
        CurveSeries? forwards =
                Named(CurveType.Points, CurveType.Outright) ?? Sole(open, CurveType.Outright) ?? Sole(open, CurveType.Points),
            rates =
                Named(CurveType.Discount, CurveType.Par, CurveType.Zero)
                ?? ChooseRates(open)
                ?? (forwards is null && yields < 0 ? Unnamed(open) : null);
        if (rates is null && yields >= 0 && _table.Names[yields].Key == "rf" && forwards is null)
        {
            throw Reading.Doubt(
                Field.Rate,
                $"a lone rf could be the risk-free or the foreign rate; a curve needs a maturity column, and a rate or dividend column, so pass {Phrase.Option("column", $"rate={yields + 1}")} or rename it"
            );
        }

        CurveSeries? ofYields =
            yields < 0 || _used.ContainsValue(yields) ? null : Series(CurveFields.Dividend, CurveType.Zero, [yields]);
        Units.RequireObeyed(_table, _used.Where(use => use.Key == CurveFields.Dividend || use.Key == CurveFields.Pillar));
        CheckUnused((rates ?? forwards) is not null, (ofYields ?? forwards) is not null);
        Reading.Summarise(_used, _table.Header, _formats);
        if (ofYields is not null && rates is { Type: not CurveType.Discount })
        {
            ofYields = ofYields with { IsInPerCent = rates.LooksLikePerCent, FollowsRates = !rates.Title.Contains('%') };
        }

        return (rates, ofYields, forwards);
    }

    /// <summary>The audit. Day counts and the like were read as the rows' remarks.</summary>
    private void CheckUnused(bool hasRates, bool hasYields)
    {
        // Beside the curve that was chosen, a column whose name says what it holds is another curve.
        bool IsOtherCurve(string name) =>
            CurveFields.TypeOf(name) is not null || Words.Says(name, CurveFields.Forwards) || Currencies.Sole(name) is not null;
        var audit = new Audit(_table, [.. _used.Values, .. _table.Columns.Where(at => IsOtherCurve(_table.Header[at]))]);
        IEnumerable<(int, double)> lives =
            from one in _rows.Rows
            let years = NumberText.IsNumber(one.Cells.At(_pillar)) ? PillarOf(one.Cells).Years : null
            where years > 0
            select (one.Row, years.Value);
        audit.RequireNoOtherExpiry(lives, _clock.Today, CurveFields.Pillar);
        audit.RequireNoRate(hasRates, hasYields);
        foreach (int column in audit.Unused)
        {
            if (_rows.Column(column).Distinct().Count(cell => Currencies.Sole(cell) == cell) > 1)
            {
                throw audit.Question(CurveFields.Name, column, "it names several currencies", _table.Where(column, "CURRENCY"));
            }
        }
    }

    /// <summary>A column of dates beside the maturities, in which a date repeats.</summary>
    private bool IsDateOfQuotes(int column)
    {
        bool isNamed = _table.Names[column].IsOf(ChainFields.Date) || Words.Says(_table.Header[column], "curve date|as of");
        string[] cells = _rows.Column(column);
        int dates = cells.Distinct().Count();
        return isNamed
            && cells.Length > 0
            && cells.All(DateText.IsDateOrDigits)
            && dates <= (cells.Length + 1) / 2
            && Pillars.Except([column]).Any(other => _rows.Distinct(column) == 1 || _rows.Distinct(column, other) > dates);
    }

    /// <summary>Dates come first if they can be counted from, since a year fraction may have another day count.</summary>
    private int ChoosePillar(int[] candidates)
    {
        if (candidates is [var first, var second, ..] && _table.Names[first] == _table.Names[second])
        {
            throw CurveFields.Pillar.Twins(_table, first, second);
        }

        bool AreDates(int column) => _rows.Column(column).Any(DateText.IsDateOrDigits);
        bool AreTenors(int column) => _rows.Column(column) is [_, ..] cells && cells.All(VolMatrix.IsTenor);
        int pillar = candidates.Length > 0
            ? candidates.MinBy(column => AreDates(column) && _clock.Today is null)
            : _table.Columns.FirstOrDefault(AreTenors, -1);
        if (pillar < 0)
        {
            throw Reading.Doubt(
                CurveFields.Pillar,
                $"a curve needs a maturity column, and a rate or dividend column; name the first with {Remedy.Column("maturity")}"
            );
        }

        // A unit that was given beside a book is the book's, unless these cannot be years.
        double[] terms = _table.Names[pillar].HasUnit ? [] : _table.Numbers(pillar);
        bool areWhole = terms.Length > 0 && terms.All(term => double.IsInteger(term) && term < Cell.FirstDayNumber),
            mayBeMonths = terms.Contains(3) && terms.Contains(6) && terms.Contains(12) && !terms.Contains(10),
            areNoYears = areWhole && (terms.Max() > Usual.LongestCurveYears || mayBeMonths);
        if (Reading.Value(Field.MaturityUnit) is { } unit && (areNoYears || !Reading.Options.IsSideTable))
        {
            _formats[pillar] = _formats[pillar] with { Divisor = Words.PerYear(unit) };
        }
        else if (areNoYears)
        {
            throw Reading.Doubt(
                Field.MaturityUnit,
                $"its maturities, up to {terms.Max()}, could be days, months or years; add the unit to their name, or pass {Field.MaturityUnit.Option}"
            );
        }

        return pillar;
    }

    private CurveSeries? Named(params CurveType[] types) =>
        types
            .Select(type => _table.NamedColumn(CurveFields.OfType[(int)type]) is [var column, ..] ? Series(type, [column]) : null)
            .FirstOrDefault(series => series is not null);

    private int[] Of(int[] columns, CurveType type) =>
        Array.FindAll(columns, column => CurveFields.TypeOf(_table.Header[column]) == type);

    /// <summary>The one column of a type, or its mid, or its bid and ask.</summary>
    private CurveSeries? Sole(int[] open, CurveType type) =>
        Of(open, type) is [_, ..] found ? Series(type, OneQuote(found, CurveFields.OfType[(int)type])) : null;

    private int[] OneQuote(int[] columns, Field field)
    {
        int[] Saying(string words) => Array.FindAll(columns, column => Words.Says(_table.Header[column], words));
        return columns.Length == 1 ? columns
            : Saying("mid") is [var mid] && columns.Length <= 3 ? [mid]
            : (Saying("bid"), Saying("ask|offer"), columns.Length) is ([var bid], [var ask], 2) ? [bid, ask]
            : throw Reading.Doubt(
                field,
                $"it holds several curves; pick one with {Phrase.Join(" or ", columns.Take(6).Select(column => _table.As(field.Name, column)))}"
            );
    }

    /// <summary>Discount factors have no conventions, so they come first. Plain rates beside them must agree.</summary>
    private CurveSeries? ChooseRates(int[] open)
    {
        int[] zeros = Of(open, CurveType.Zero),
            plain = Array.FindAll(zeros, column => Words.Says(_table.Header[column], CurveFields.Zeros)) is [_, ..] stated
                ? stated
            : Field.Rate.Find(_table, zeros.Select(column => (column, _table.Names[column]))) is >= 0 and var best
                ? [best]
            : zeros;
        if (Of(open, CurveType.Discount) is not [_, ..] discounts)
        {
            return plain.Length > 0
                ? Series(CurveType.Zero, OneQuote(plain, Field.Rate))
                : Sole(open, CurveType.Par) ?? Sole(open, CurveType.Instantaneous);
        }

        int[] factors = OneQuote(discounts, CurveFields.OfType[(int)CurveType.Discount]);
        double gap = plain is [var rates] && _table.Names[rates].IsOf(Field.Rate) ? Gap(rates, factors) : double.NaN;
        return gap > SameCurve
            ? throw Reading.Doubt(
                Field.Rate,
                $"its rates and its discount factors disagree; pick one with {Remedy.Column("rate", $"{plain[0] + 1}")} or {Remedy.Column("discount", $"{factors[0] + 1}")}"
            )
            : Series(CurveType.Discount, factors);
    }

    /// <summary>The typical distance of two columns' zero rates, where the rates are decimals or else in per cent.</summary>
    private double Gap(int rates, int[] factors)
    {
        (double Quoted, double Zero)[] pairs =
        [
            .. from rate in Points(Field.Rate, [rates])
            join factor in Points(Field.Rate, factors) on rate.Time equals factor.Time
            select (rate.Value, -Math.Log(factor.Value) / factor.Time),
        ];
        double Distance(double unit) =>
            pairs.Select(pair => Math.Abs(pair.Quoted / unit - pair.Zero)).DefaultIfEmpty(double.NaN).Average();
        return Math.Min(Distance(1), Distance(100));
    }

    /// <summary>Columns such as "value" or "mid" serve if the user or the numbers say what they are.</summary>
    private CurveSeries? Unnamed(int[] open)
    {
        int[] columns = Array.FindAll(open, column => _table.Header[column].Length > 0);
        CurveType? type =
            Reading.Choice<CurveType>(CurveFields.Type)
            ?? (columns is [var only] && AreDiscounts(_rows.Column(only)) ? CurveType.Discount : null);
        bool mayBeForwards = columns.Any(column => Words.Says(_table.Header[column], "forward|fwd|bid|ask"));
        return columns.Length > 0 && type is { } known ? Series(known, OneQuote(columns, CurveFields.OfType[(int)known]))
            : mayBeForwards
                ? throw Reading.Doubt(
                    CurveFields.Type,
                    $"its header does not say what its numbers are; pass {CurveFields.Type.Option} with outright or points for a currency's forwards, or with zero, par or instantaneous for rates"
                )
            : throw Reading.Doubt(
                Field.Rate,
                $"a curve needs a maturity column, and a rate or dividend column; name one with {Remedy.Column("rate", columns is [var sole] ? _table.NameOf(sole) : "NAME")}, or as par, discount, forward_points or outright"
            );
    }

    /// <summary>What plain rates are may stand in their rows, as "swap" does, or above the table.</summary>
    private CurveSeries? Series(CurveType type, int[] columns)
    {
        CurveType? given = Reading.Choice<CurveType>(CurveFields.Type);
        if (given is null && type == CurveType.Zero && !Words.Says(_table.Header[columns[0]], CurveFields.Zeros))
        {
            IEnumerable<string> marks = _rows.Rows.SelectMany(one => one.Cells).Where(cell => !Table.IsValue(cell)).Distinct();
            given = CurveFields.TypeIn(Reading, $"{string.Join(' ', marks)} {_rows.Title} {_table.Header[columns[0]]}");
        }

        type = given ?? type;
        return Series(CurveFields.OfType[(int)type], type, columns);
    }

    private CurveSeries? Series(Field field, CurveType type, int[] columns)
    {
        _used[field] = columns[0];
        CurvePoint[] points = Points(field, columns, type >= CurveType.Points ? SpotLag(type) : null);
        string title = field == CurveFields.Dividend ? "" : _rows.Title;
        return points.Length > 0 ? new(field, type, $"{title} {_table.Header[columns[0]]}", points) : null;
    }
}
