using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>One number of a curve, as one cell or as a bid and an ask.</summary>
/// <param name="Place">Its file and row, for messages.</param>
/// <param name="Time">In years.</param>
/// <param name="Cells">Their mean is the number.</param>
/// <param name="Remarks">What the rest of its row says, such as a day count.</param>
internal sealed record CurvePoint(string Place, double Time, Cell[] Cells, string Remarks = "")
{
    public double Value { get; } = Reading.At(Place, () => Cells.Average(cell => cell.Yield));
}

/// <summary>The numbers of one curve as its file has them, and their way to continuously compounded zero rates.</summary>
/// <param name="Field">The field that they were read as.</param>
/// <param name="Type">What they are.</param>
/// <param name="Title">What the file says about them all: their column's name and the rows above the table.</param>
/// <param name="Points">In any order.</param>
internal sealed record CurveSeries(Field Field, CurveType Type, string Title, CurvePoint[] Points)
{
    // A point is a ten-thousandth of a spot up to the first, and a hundredth of one such as USDJPY's, between the others.
    private const double LargestSpotInPips = 20,
        LeastSpotInCents = 50,
        LargestSpotInCents = 500;

    // No currency's rate has been below this.
    private const double LowestRate = -0.02;

    /// <summary>Whether something else in the file shows that plain rates are in per cent.</summary>
    public bool IsInPerCent { get; init; }

    /// <summary>Whether rates beside it have settled the unit, so that a large yield is no reason to doubt it.</summary>
    public bool FollowsRates { get; init; }

    /// <summary>A single large number is more likely a slip, and is refused by its row.</summary>
    public bool LooksLikePerCent =>
        Points.Select(point => Math.Abs(point.Value)).ToArray() is var sizes
        && sizes.Max() > 1
        && sizes.Count(size => size > Usual.LargestRate) >= Math.Min(2, sizes.Length);

    private string AllWords => string.Join(' ', Points.Select(point => point.Remarks).Distinct().Prepend(Title));

    private bool AreSwaps => Type == CurveType.Par && Words.Says(AllWords, CurveFields.Swaps);

    public RateCurve ToRates(Reading reading)
    {
        if (Type == CurveType.Discount)
        {
            return Through(point => -Math.Log(Require.Between("discount", point.Value, 1e-12, 3)) / point.Time);
        }

        double divisor = Divisor(reading);
        double Rate(CurvePoint point) => Require.Rate(Field.Name, point.Value / divisor) * (365.0 / DaysOfYear(reading, point));
        CurvePoint last = Points.MaxBy(point => point.Time)!;
        Compounding compounding = CompoundingOf(reading, last);
        if (Field.Name != Field.Dividend.Name)
        {
            reading.Settle(
                $"they were taken for {Words.Of(compounding)} {Words.Of(Type)} rates on {DaysOfYear(reading, last)} days a year "
                    + $"({CurveFields.Compounding.Option}, {CurveFields.Type.Option}, {CurveFields.DayCount.Option})"
            );
        }

        double Continuous(CurvePoint point) => ZeroRates.Continuous(Rate(point), CompoundingOf(reading, point), point.Time);
        return Type switch
        {
            CurveType.Par => ZeroRates.Bootstrap(Each(Rate), compounding),
            CurveType.Instantaneous => ZeroRates.OfForwards(Each(Continuous)),
            _ => Through(Continuous),
        };
    }

    /// <summary>For forwards: the curve of the one rate, given that of the other. Their difference is log(forward / spot) a year.</summary>
    public RateCurve ToOtherRates(Reading reading, RateCurve known, int sign)
    {
        Cell level =
            reading.Value(Field.Spot)
            ?? throw reading.Doubt(Field.Spot, $"forwards give a rate only with the spot; pass {Field.Spot.Option}");
        double spot = Require.Positive("spot", level.Amount);
        double Other(CurvePoint point, double forward) =>
            known.ZeroRate(point.Time) + sign * Math.Log(forward / spot) / point.Time;
        if (Type == CurveType.Outright)
        {
            return Through(point => Other(point, Require.Positive("the forward", point.Value)));
        }

        CurvePoint last = Points.MaxBy(point => point.Time)!;
        double scale = Scale(reading, spot, last.Value, trial => Other(last, spot + last.Value / trial));
        reading.Settle($"{scale} forward points are one unit of the spot ({CurveFields.PointsScale.Option})");
        return Through(point => Other(point, Require.Positive("the forward", spot + point.Value / scale)));
    }

    /// <summary>The market's usual point serves where there is one, if it gives a usual rate.</summary>
    private static double Scale(Reading reading, double spot, double points, Func<double, double> rateAt)
    {
        if (reading.Value(CurveFields.PointsScale) is { } given)
        {
            return Require.Positive(given.Field, given.Amount);
        }

        double usual = spot <= LargestSpotInPips ? 10_000 : 100;
        bool isUsual =
            spot is <= LargestSpotInPips or (>= LeastSpotInCents and <= LargestSpotInCents) && Math.Abs(points) is 0 or > 0.5;
        IEnumerable<Phrase> outcomes = ((double[])[1, 100, 1000, 10_000]).Select(
            Phrase (scale) => $"{scale} gives {100 * rateAt(scale):G3}%"
        );
        return isUsual && rateAt(usual) is >= LowestRate and <= Usual.LargestRate
            ? usual
            : throw reading.Doubt(
                CurveFields.PointsScale,
                $"it does not say how many points are one unit of the spot; pass {CurveFields.PointsScale.Option}. For the other rate, {Phrase.Join(", ", outcomes)}"
            );
    }

    private (double Time, double Value)[] Each(Func<CurvePoint, double> convert) =>
        Array.ConvertAll(Points, point => (point.Time, Reading.At(point.Place, () => Require.Rate(Field.Name, convert(point)))));

    private RateCurve Through(Func<CurvePoint, double> zeroRate) => RateCurve.FromZeroRates(Each(zeroRate));

    /// <summary>What the cells, read in their column's own unit, are divided by further.</summary>
    private double Divisor(Reading reading)
    {
        bool hasSigns = Points.Any(point => point.Cells[0].Text.Contains('%'));
        double stated = Points[0].Cells[0].Format.Divisor;
        if (!hasSigns && reading.Choice<RateUnit>(CurveFields.Unit) is { } unit)
        {
            return (int)unit / stated;
        }

        if (hasSigns || stated != 1 || Words.Says(Title, "decimals?"))
        {
            return 1;
        }

        bool saysPerCent = AllWords.Contains('%') || Words.Says(AllWords, "percent|per cent");
        double divisor = IsInPerCent || LooksLikePerCent || saysPerCent ? 100 : 1;

        // A rate beyond 100% is refused by its row instead.
        bool IsDoubtful(double rate) =>
            Math.Abs(rate) <= 1 && (Usual.IsUnusualRate(Field, rate) || (divisor == 1 && rate > Usual.LargestPlainRate));
        if (!saysPerCent && !FollowsRates && Array.Find(Points, point => IsDoubtful(point.Value / divisor)) is { } doubtful)
        {
            throw reading.Doubt(
                CurveFields.Unit,
                $"a {Field.Name} of {doubtful.Value} could be a decimal, or in per cent or basis points; say which with {CurveFields.Unit.Option} decimal, percent or bp"
            );
        }

        if (divisor > 1)
        {
            reading.Settle($"the {Field.Name} is in per cent ({CurveFields.Unit.Option})");
        }

        return divisor;
    }

    /// <summary>Swaps count 360 days a year in some currencies and 365 in others, so theirs must be known.</summary>
    private int DaysOfYear(Reading reading, CurvePoint point)
    {
        if (reading.Value(CurveFields.DayCount) is { } given)
        {
            return CurveFields.DaysOfYear(given.Text) ?? throw given.Bad("act/360, act/365 or 30/360");
        }

        int? stated = CurveFields.DaysOfYear(point.Remarks) ?? CurveFields.DaysOfYear(Title);
        if (stated is not null || !AreSwaps)
        {
            return stated ?? 365;
        }

        bool isDescribed = Words.Says(AllWords, CurveFields.Indices365) || reading.Value(CurveFields.Compounding) is not null;
        return Words.Says(AllWords, CurveFields.Indices360) ? 360
            : isDescribed ? 365
            : throw reading.Doubt(
                CurveFields.DayCount,
                $"it does not give its swaps' day count; pass {CurveFields.DayCount.Option} with act/360, as for SOFR and ESTR, or act/365 or 30/360"
            );
    }

    /// <summary>Unless something says otherwise, bonds pay twice a year and swaps once.</summary>
    private Compounding CompoundingOf(Reading reading, CurvePoint point)
    {
        Compounding ofPar = AreSwaps ? Compounding.Annual : Compounding.SemiAnnual;
        return reading.Choice<Compounding>(CurveFields.Compounding)
            ?? CurveFields.CompoundingOf(point.Remarks)
            ?? CurveFields.CompoundingOf(Title)
            ?? (Type == CurveType.Par ? ofPar : Compounding.Continuous);
    }
}
