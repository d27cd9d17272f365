namespace HestonNative.Data;

/// <summary>The columns of a book, each of which is also a flag.</summary>
internal static class BookFields
{
    public static Field V0 { get; } =
        new("v0", "today's variance (20% volatility is 0.04)", "initialvariance initialvar var0 spotvariance");

    public static Field Kappa { get; } =
        new(
            "kappa",
            "speed of mean reversion; like theta, sigma and rho, it may be until:value pairs",
            "κ meanreversion meanreversionspeed reversionspeed"
        );

    public static Field Theta { get; } = new("theta", "long-run variance", "θ longrunvariance longtermvariance longrunvar vbar");

    public static Field Sigma { get; } = new("sigma", "volatility of the variance", "σ volofvol volvol vov xi ξ eta η sigmav");

    public static Field Rho { get; } = new("rho", "correlation of spot and variance", "ρ correlation corr");

    public static Field JumpRate { get; } = new("jump_rate", "Bates's jumps in a year (default 0)", "jumpintensity jumplambda");

    public static Field JumpMean { get; } = new("jump_mean", "the mean of the logarithm of a jump's factor");

    public static Field JumpVol { get; } = new("jump_vol", "its standard deviation", "jumpvolatility jumpstd jumpsigma");

    public static Field Wing { get; } = new("wing", "a butterfly's distance to its outer strikes");

    public static Field ExerciseTimes { get; } =
        new("exercise_times", "a Bermudan's times, separated by spaces; or daily, weekly or monthly", "exercisedates");

    public static Field LowerBarrier { get; } =
        new("lower_barrier", "barrier below the spot", "barrierlower downbarrier lowbarrier");

    public static Field UpperBarrier { get; } =
        new("upper_barrier", "barrier above the spot", "barrierupper upbarrier highbarrier");

    public static Field Knock { get; } = new("knock", "out (default) or in", "knocktype");

    public static Field Rebate { get; } = new("rebate", "paid at the hit for out, at expiry for in");

    public static Field BarrierTimes { get; } =
        new(
            "barrier_times",
            "the only times at which the barrier is watched, separated by spaces; or daily, weekly or monthly",
            "barrierdates monitoringdates monitoringtimes observationdates"
        );

    public static Field BarrierStart { get; } =
        new("barrier_start", "when the barrier's window opens", "windowstart barrierstartdate");

    public static Field BarrierEnd { get; } = new("barrier_end", "when the barrier's window closes", "windowend barrierenddate");

    public static Field Touched { get; } =
        new("touched", "yes if the barrier was hit before today, or the date of the hit", "barriertouched barrierhit");

    public static Field SettlementDays { get; } =
        new(
            "settlement_days",
            "business days from today to the premium's payment, and from expiry to delivery (default 0)",
            "settledays spotlag spotlagdays settlementlag settlementlagdays settlementbusinessdays"
        );

    public static Field StartDate { get; } =
        new("start_date", "the day on which the trade began, after which the dates of a rule lie", "inceptiondate");

    public static Field Paid { get; } = new("paid", "when a one-touch pays: hit (default) or expiry", "paidat payat");

    public static Field CashDividends { get; } =
        new("cash_dividends", "time:amount pairs, separated by spaces", "cashdividend discretedividends");

    public static Field Leverage { get; } =
        new("leverage", "a file with the columns maturity, spot and leverage: a factor on the spot's volatility");

    public static Field Level { get; } =
        new("barrier", "one barrier, whose side and knock barrier_type gives", "barrierlevel barrierprice");

    public static Field BarrierType { get; } =
        new("barrier_type", "down-and-out, down-and-in, up-and-out or up-and-in", "barrierkind barrierstyle");

    public static Field[] Model { get; } = [V0, Kappa, Theta, Sigma, Rho];

    public static Field[] Jumps { get; } = [JumpRate, JumpMean, JumpVol];

    public static Field[] Watch { get; } = [BarrierTimes, BarrierStart, BarrierEnd];

    public static Field[] Market { get; } = [Field.Spot, Field.Rate, Field.Dividend, CashDividends];

    public static Field[] Barrier { get; } = [LowerBarrier, UpperBarrier, Knock, Rebate, .. Watch, Level, BarrierType, Touched];

    public static Field[] All { get; } =
    [
        Field.Type,
        Field.Exercise,
        Field.Spot,
        Field.Strike,
        Field.Maturity,
        Field.Expiry,
        StartDate,
        Field.ValuationDate,
        Field.Rate,
        Field.Dividend,
        .. Model,
        Wing,
        ExerciseTimes,
        .. Barrier,
        Paid,
        CashDividends,
        Leverage,
        SettlementDays,
        Field.Tenors,
        .. Jumps,
        .. StructureFields.All,
    ];

    /// <summary>What a user may give beside a book.</summary>
    public static Field[] Given { get; } = [.. All, Field.MaturityUnit];

    /// <summary>What no row can do without. A book of touches or cliquets needs no strike, and one of stock no maturity either.</summary>
    /// <param name="has">Whether a field is given.</param>
    /// <param name="type">The type that is given for all rows, if one is.</param>
    public static Field[] Missing(Func<Field, bool> has, Cell? type = null)
    {
        bool isStock = type is { } word && Words.BookTypeOf(word.Text) == OptionType.Stock;
        List<Field> needed = [Field.Type, Field.Spot];
        if (!isStock && !has(LowerBarrier) && !has(UpperBarrier) && !has(Level) && !has(StructureFields.ResetTimes))
        {
            needed.Add(Field.Strike);
        }

        if (has(Field.Expiry) && !has(Field.Maturity))
        {
            needed.Add(Field.ValuationDate);
        }
        else if (!isStock && !has(StructureFields.AutocallTimes) && !has(StructureFields.ResetTimes))
        {
            needed.Add(Field.Maturity);
        }

        return [.. needed.Concat(Model).Where(field => !has(field))];
    }

    public static bool HoldsNumber(Field field) =>
        !HoldsList(field) && field != Field.Expiry && field != Field.ValuationDate && field != StartDate && field != Leverage;

    public static bool HoldsList(Field field) =>
        field.Name.EndsWith("_times", StringComparison.Ordinal) || field == StructureFields.PastFixings;
}
