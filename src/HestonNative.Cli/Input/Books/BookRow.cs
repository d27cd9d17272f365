using HestonNative.Models;

namespace HestonNative.Cli.Input;

/// <summary>Turns the cells of one row, and the flags that fill in for them, into a pricing request.</summary>
internal sealed class BookRow(Func<Field, Cell?> cells, Func<Field, Cell?> flags, Curves curves)
{
    private static readonly char[] ListSeparators = [' ', ';', '|', '\u00A0', '\t', '\n', '\r'];

    private Market? _lastMarket;
    private HestonModel? _lastModel;

    private DateOnly? Today => Get(Field.ValuationDate)?.Date;

    /// <summary>Reads the current row. Equal markets and models of neighbouring rows are shared, which keeps a large book small.</summary>
    public PricingRequest Read()
    {
        Cell type = Need(Field.Type);
        OptionType kind = Words.TypeOf(type.Text) ?? throw type.Bad(Field.Type.Meaning);
        var contract = new OptionContract(kind, Need(Field.Strike).Amount, Maturity())
        {
            Wing = (kind == OptionType.Butterfly ? Need(BookFields.Wing) : cells(BookFields.Wing))?.Amount ?? 0,
            Exercise = ReadExercise(),
            Barrier = ReadBarrier(),
        };
        var market = new Market(Need(Field.Spot).Amount)
        {
            Rate = ReadRate(Field.Rate, curves.Rate),
            Dividend = ReadRate(Field.Dividend, curves.Dividend),
        };
        market = Get(BookFields.CashDividends) is { } paid
            ? market with
            {
                CashDividends = [.. Items(paid).Select(ReadDividend).OfType<CashDividend>()],
            }
            : market;
        var model = new HestonModel(
            Need(BookFields.V0).Ratio,
            Need(BookFields.Kappa).Ratio,
            Need(BookFields.Theta).Ratio,
            Need(BookFields.Sigma).Ratio,
            Need(BookFields.Rho).Ratio
        );
        (_lastMarket, _lastModel) = (market == _lastMarket ? _lastMarket : market, model == _lastModel ? _lastModel : model);
        return new PricingRequest(contract, _lastMarket, _lastModel);
    }

    private static IEnumerable<Cell> Items(Cell list) =>
        list
            .Text.Trim('[', ']')
            .Split(ListSeparators, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(item =>
                item.Contains('.') && item.Contains(',') && item.AsSpan().Count(':') != 1 ? item.Split(',') : [item]
            )
            .Where(item => item.Trim(',').Length > 0)
            .Select(item => list with { Text = item.Trim(',') });

    private Cell? Get(Field field) => cells(field) ?? flags(field);

    private Cell Need(Field field) =>
        Get(field)
        ?? throw new InvalidInputException(field.Name, $"{field.Name} is missing; give it in a column or with {field.Flag}");

    /// <summary>The row's own maturity or expiry comes before either flag.</summary>
    private double Maturity()
    {
        Func<Field, Cell?> source = (cells(Field.Maturity) ?? cells(Field.Expiry)) is null ? flags : cells;
        (Cell? maturity, Cell? expiry, DateOnly? today) = (source(Field.Maturity), source(Field.Expiry), Today);
        double? given = maturity?.Time(today),
            counted = given is null || today is not null ? expiry?.YearsFrom(today) : null;
        if (given is null && counted < 0)
        {
            throw expiry!.Value.Bad($"on or after the valuation date, {today:yyyy-MM-dd}");
        }

        return Math.Abs((given - counted) ?? 0) > 0.01 * counted + 3 / 365.0
            ? throw new InvalidInputException(
                "maturity",
                FormattableString.Invariant($"maturity is {given}, but expiry is {counted:0.####} years away; give one of them")
            )
            : given
                ?? counted
                ?? throw new InvalidInputException(
                    "maturity",
                    "maturity is missing; give it, or expiry, in a column or with --maturity"
                );
    }

    private RateCurve ReadRate(Field field, RateCurve? curve) =>
        Get(field) is { } cell ? RateCurve.Flat(field.Name, cell.Ratio) : curve ?? RateCurve.Flat(0);

    private Exercise ReadExercise()
    {
        ExerciseStyle style = Get(Field.Exercise) is { } cell ? Words.Style(cell) : ExerciseStyle.European;
        if (style == ExerciseStyle.Bermudan)
        {
            return Exercise.Bermudan(Items(Need(BookFields.ExerciseTimes)).Select(item => item.Time(Today)));
        }

        // A flag's times are for the Bermudan rows, unless no row can say that it is one.
        return (Get(Field.Exercise) is null ? Get(BookFields.ExerciseTimes) : cells(BookFields.ExerciseTimes)) is not null
                ? throw new InvalidInputException("exercise_times", "exercise_times is given, but exercise is not bermudan")
            : style == ExerciseStyle.American ? Exercise.American
            : Exercise.European;
    }

    private OptionBarrier? ReadBarrier()
    {
        (double? lower, double? upper) = (Get(BookFields.LowerBarrier)?.Amount, Get(BookFields.UpperBarrier)?.Amount);
        Knock KnockIn(Cell? cell) => cell is { } given ? Words.KnockOf(given) : Knock.Out;
        if (lower is not null || upper is not null)
        {
            return new OptionBarrier(lower, upper, KnockIn(Get(BookFields.Knock)), Get(BookFields.Rebate)?.Amount ?? 0);
        }

        return KnockIn(cells(BookFields.Knock)) == Knock.In || cells(BookFields.Rebate)?.Amount is not (null or 0)
            ? throw new InvalidInputException(
                "knock",
                "knock or rebate is given, but lower_barrier and upper_barrier are both empty"
            )
            : null;
    }

    /// <summary>Null for a dividend whose date has passed.</summary>
    private CashDividend? ReadDividend(Cell pair)
    {
        if (pair.Text.Split(':') is not [var when, var amount])
        {
            throw pair.Bad("time:amount pairs separated by spaces, such as 0.25:2 0.75:2");
        }

        Cell time = pair with { Text = when };
        return time.Years is null && time.Time(Today) <= 0
            ? null
            : new CashDividend(time.Time(Today), Require.Amount(pair.Field, (pair with { Text = amount }).Amount));
    }
}
