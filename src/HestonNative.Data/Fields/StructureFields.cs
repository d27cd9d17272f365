namespace HestonNative.Data;

/// <summary>What the plain numbers of a note's levels count.</summary>
internal enum LevelUnit
{
    Spot,

    /// <summary>Hundredths of its strike.</summary>
    Percent,
}

/// <summary>The columns of Asians, forward starts, autocallables, cliquets and variance swaps.</summary>
internal static class StructureFields
{
    public static Field Average { get; } =
        new("average", "arithmetic or geometric, for an Asian call or put", "averagetype averaging");

    public static Field AverageTimes { get; } =
        new(
            "average_times",
            "an Asian's fixings, separated by spaces; or daily, weekly or monthly",
            "averagedates averagingdates fixingdates fixingtimes"
        );

    public static Field PastFixings { get; } =
        new("past_fixings", "the spots of the fixings or resets that have passed, separated by spaces");

    public static Field StrikeTime { get; } =
        new("strike_time", "when a forward start's strike is set, to strike times the spot");

    public static Field AutocallTimes { get; } =
        new("autocall_times", "an autocall's dates, of which the last is its maturity; or monthly or quarterly", "autocalldates");

    public static Field AutocallLevel { get; } =
        new("autocall_level", "the spot at or above which it is called, or one for each date", "autocalllevels autocallbarrier");

    public static Field Coupon { get; } = new("coupon", "what each date pays, as a share of the notional");

    public static Field CouponLevel { get; } =
        new(
            "coupon_level",
            "the spot at or above which a coupon is paid (default: the autocall level)",
            "couponlevels couponbarrier"
        );

    public static Field LevelUnit { get; } =
        new("level_unit", "of an autocall's levels and barrier: spot (default), or percent of its strike");

    public static Field Memory { get; } = new("memory", "yes if a coupon brings those that were missed", "memorycoupon");

    public static Field MissedCoupons { get; } = new("missed_coupons", "how many have been missed so far (default 0)");

    public static Field ResetTimes { get; } =
        new(
            "reset_times",
            "the dates of a cliquet or a variance swap, from the first on; or daily, monthly or quarterly",
            "resetdates"
        );

    public static Field LocalFloor { get; } = new("local_floor", "the least return that a cliquet pays for a period");

    public static Field LocalCap { get; } = new("local_cap", "the most return that a cliquet pays for a period");

    public static Field[] OfResets { get; } = [ResetTimes, LocalFloor, LocalCap];

    public static Field[] OfAutocall { get; } = [AutocallTimes, AutocallLevel, Coupon, CouponLevel, Memory, MissedCoupons];

    public static Field[] All { get; } = [Average, AverageTimes, PastFixings, StrikeTime, .. OfAutocall, LevelUnit, .. OfResets];
}
