namespace HestonNative.Data;

// A row's contract.
internal sealed partial class BookRow
{
    private OptionContract ReadContract()
    {
        Cell type = Need(Field.Type);
        OptionType kind = Words.BookTypeOf(type.Text) ?? throw type.Bad(Field.Type.Meaning);
        if (kind == OptionType.Stock)
        {
            return WithTerms(OptionContract.Stock());
        }

        double strike = kind is OptionType.OneTouch or OptionType.NoTouch or OptionType.Cliquet ? 1 : Need(Field.Strike).Amount;
        double maturity = Maturity();
        return maturity < 0 ? ReadExpired(kind, strike, maturity) : WithTerms(new(kind, strike, maturity));
    }

    /// <summary>Its terms matter only on an earlier day, so they are read as of its last, and a fault in them costs only that.</summary>
    private OptionContract ReadExpired(OptionType kind, double strike, double expiry)
    {
        _origin = expiry;
        try
        {
            OptionContract lastDay = WithTerms(new(kind, strike, 0));
            History = new() { LastDay = (lastDay with { History = _history }, expiry) };
        }
        catch (InvalidInputException)
        {
            History = new() { KnownAfter = expiry };
        }

        _origin = 0;
        _remark = "the option has expired, and its payoff is taken to have been paid";
        Warnings.Add("some rows expired before the valuation date, and are worth nothing; their messages say so");
        return new(kind, strike, 0) { HasExpired = true };
    }

    private OptionContract WithTerms(OptionContract plain)
    {
        (OptionType kind, double maturity) = (plain.Type, plain.Maturity);
        bool hasBarriers = _hasBarrierColumns || _hasBarrierFlags;
        OptionContract contract = plain with
        {
            Wing = (kind == OptionType.Butterfly ? Need(BookFields.Wing) : cells(BookFields.Wing))?.Amount ?? 0,
            Exercise = TakesExercise(kind) ? ReadExercise(maturity) : Exercise.European,
            Barrier = hasBarriers ? ReadBarrier(maturity, kind == OptionType.Autocall ? Knock.In : Knock.Out) : null,
            PaidAtExpiry = IsPaidAtExpiry(kind),
            Settlement = kind == OptionType.Stock ? null : ReadSettlement(maturity),
        };
        return _hasStructures ? WithStructure(contract) : contract;
    }

    /// <summary>The flag is for a book's options. A share's cell means nothing, but a forward's must not be passed over.</summary>
    private bool TakesExercise(OptionType kind) =>
        kind != OptionType.Stock
        && (kind != OptionType.Forward || cells(Field.Exercise) is not null || cells(Field.Type) is null);

    private Exercise ReadExercise(double maturity)
    {
        ExerciseStyle style = Get(Field.Exercise) is { } cell ? Words.Style(cell) : ExerciseStyle.European;
        if (style == ExerciseStyle.Bermudan)
        {
            Schedule schedule = ReadSchedule(Need(BookFields.ExerciseTimes), maturity);
            Show(BookFields.ExerciseTimes, schedule);
            if (schedule.Passed is [_, ..] passed)
            {
                History = History with { ExerciseTimes = new(passed) };
            }

            return schedule.ToCome is [_, ..] times ? Exercise.Bermudan(times) : Exercise.European;
        }

        // A flag's times are for the Bermudan rows, unless no row can say that it is one.
        if ((Get(Field.Exercise) is null ? Get(BookFields.ExerciseTimes) : cells(BookFields.ExerciseTimes)) is not null)
        {
            throw BookFields.ExerciseTimes.Conflict("exercise_times is given, but exercise is not bermudan");
        }

        return style == ExerciseStyle.American ? Exercise.American : Exercise.European;
    }

    /// <summary>The flag is for the one-touches. Any other type can say only what it does anyway.</summary>
    private bool IsPaidAtExpiry(OptionType kind)
    {
        if (kind == OptionType.NoTouch && cells(BookFields.Paid) is { } own && !Words.IsAtExpiry(own))
        {
            throw own.Bad("expiry for a no-touch");
        }

        return kind == OptionType.OneTouch && Get(BookFields.Paid) is { } paid && Words.IsAtExpiry(paid);
    }
}
