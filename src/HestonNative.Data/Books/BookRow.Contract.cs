using HestonNative.Models;

namespace HestonNative.Data;

// A row's contract.
internal sealed partial class BookRow
{
    private OptionContract ReadContract()
    {
        Cell type = Need(Field.Type);
        OptionType kind = Words.TypeOf(type.Text) ?? throw type.Bad(Field.Type.Meaning);
        double strike = kind is OptionType.OneTouch or OptionType.NoTouch ? 1 : Need(Field.Strike).Amount,
            maturity = Maturity() + fallbacks.YearsBack;
        if (maturity < 0)
        {
            _remark = "the option has expired, and its payoff is taken to have been paid";
            Warnings.Add("some rows expired before the valuation date, and are worth nothing; their messages say so");
            return new(kind, strike, 0) { HasExpired = true };
        }

        var contract = new OptionContract(kind, strike, Require.Time("maturity", maturity))
        {
            Wing = (kind == OptionType.Butterfly ? Need(BookFields.Wing) : cells(BookFields.Wing))?.Amount ?? 0,
            Exercise = ReadExercise(maturity),
            Barrier = _hasBarriers ? ReadBarrier(maturity, kind == OptionType.Autocall ? Knock.In : Knock.Out) : null,
            PaidAtExpiry = IsPaidAtExpiry(kind),
            Settlement = ReadSettlement(maturity),
        };
        return _hasStructures ? WithStructure(contract) : contract;
    }

    private Exercise ReadExercise(double maturity)
    {
        ExerciseStyle style = Get(Field.Exercise) is { } cell ? Words.Style(cell) : ExerciseStyle.European;
        if (style == ExerciseStyle.Bermudan)
        {
            return Schedule(Need(BookFields.ExerciseTimes), maturity) is [_, ..] times
                ? Exercise.Bermudan(times)
                : Exercise.European;
        }

        // A flag's times are for the Bermudan rows, unless no row can say that it is one.
        return (Get(Field.Exercise) is null ? Get(BookFields.ExerciseTimes) : cells(BookFields.ExerciseTimes)) is not null
                ? throw new InvalidInputException("exercise_times", "exercise_times is given, but exercise is not bermudan")
            : style == ExerciseStyle.American ? Exercise.American
            : Exercise.European;
    }

    /// <summary>The flag is for the one-touches. Any other type can say only what it does anyway.</summary>
    private bool IsPaidAtExpiry(OptionType kind) =>
        kind == OptionType.OneTouch ? Get(BookFields.Paid) is { } paid && Words.IsAtExpiry(paid)
        : kind == OptionType.NoTouch && cells(BookFields.Paid) is { } own && !Words.IsAtExpiry(own)
            ? throw own.Bad("expiry for a no-touch")
        : false;
}
