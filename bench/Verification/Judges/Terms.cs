namespace HestonNative.Benchmarks.Judge;

/// <summary>A spot at which the value is not smooth at some time.</summary>
internal readonly record struct Corner(double Spot, double Time);

/// <summary>A contract in money and spots, as docs/pricing.md describes it. Its barrier knocks out.</summary>
internal sealed record Terms
{
    // Times closer than this, in years, are one date.
    private const double Instant = 1e-9;

    private readonly OptionContract _contract;
    private readonly HestonModel _model;

    public Terms(PricingRequest request)
    {
        (_contract, Market, _model) = request;
        (double strike, double wing) = (_contract.Strike, _contract.Wing);
        Barrier = _contract.Barrier;
        Rebate = _contract.Type == OptionType.OneTouch ? 1 : Barrier?.Rebate ?? 0;
        Strikes = wing > 0 ? [strike - wing, strike, strike + wing] : [strike];
        Payoff = _contract.Type switch
        {
            OptionType.Call => spot => Math.Max(spot - strike, 0),
            OptionType.Put => spot => Math.Max(strike - spot, 0),
            OptionType.DigitalCall => spot => spot > strike ? 1 : 0,
            OptionType.DigitalPut => spot => spot < strike ? 1 : 0,
            OptionType.Butterfly => spot => Math.Max(wing - Math.Abs(spot - strike), 0),
            OptionType.NoTouch => _ => 1,
            _ => _ => 0,
        };
    }

    public Market Market { get; }

    public OptionBarrier? Barrier { get; init; }

    public double Rebate { get; init; }

    public Func<double, double> Payoff { get; init; }

    public double[] Strikes { get; }

    public Jumps? Jumps => _model.Jumps;

    /// <summary>The dates on which it may be called, none of which is today.</summary>
    public AutocallTerms? Note { get; init; }

    /// <summary>Whether those dates pay coupons and the capital, or nothing.</summary>
    public bool PaysCoupons { get; init; }

    public bool IsAmerican => _contract.Exercise.Style == ExerciseStyle.American;

    public double Maturity => _contract.Maturity;

    /// <summary>Whether the volatility and the rates are constant, and there are no dates, cash dividends or jumps.</summary>
    public bool IsLognormal =>
        _model is { LaterPieces: [], Jumps: null, Leverage: null or { Points.Count: 1 } }
        && _model.V0 == _model.Theta
        && Market is { CashDividends: [], Rate.IsFlat: true, Dividend.IsFlat: true }
        && _contract.Exercise.Times.Count == 0
        && Note is null;

    public IReadOnlyList<LeveragePoint> LeveragePoints => _model.Leverage?.Points ?? [];

    public double Leverage(double time, double spot) => _model.Leverage?.At(time, spot) ?? 1;

    /// <summary>Today, the maturity, and each time between at which something happens or changes.</summary>
    public double[] Dates()
    {
        IEnumerable<double> times =
        [
            .. _contract.Exercise.Times,
            .. Market.CashDividends.Select(dividend => dividend.Time),
            .. Note?.Dates.Select(date => date.Time) ?? [],
            .. Barrier?.Watch.Times ?? [],
            .. Market.Rate.Knots,
            .. Market.Dividend.Knots,
            .. _model.LaterPieces.Select(piece => piece.Start),
            .. LeveragePoints.Select(point => point.Maturity),
            .. Settling(0, _model.Kappa),
            .. _model.LaterPieces.SelectMany(piece => Settling(piece.Start, piece.Kappa)),
            Barrier?.Watch.Start ?? 0,
            Barrier?.Watch.End ?? 0,
        ];
        List<double> dates = [0];
        foreach (double time in times.Order().Where(time => time > dates[^1] + Instant && time < Maturity - Instant))
        {
            dates.Add(time);
        }

        return [.. dates, Maturity];
    }

    /// <summary>v(t), which moves towards each piece's θ at that piece's κ.</summary>
    public double Variance(double time)
    {
        (double v, double start, double kappa, double theta) = (_model.V0, 0, _model.Kappa, _model.Theta);
        foreach (HestonPiece piece in _model.LaterPieces.Where(piece => piece.Start < time))
        {
            v = theta + (v - theta) * Math.Exp(-kappa * (piece.Start - start));
            (start, kappa, theta) = (piece.Start, piece.Kappa, piece.Theta);
        }

        return theta + (v - theta) * Math.Exp(-kappa * (time - start));
    }

    /// <summary>√∫v dt, roughly.</summary>
    public double Deviation(double from, double to) =>
        Math.Sqrt((to - from) * Enumerable.Range(0, 8).Average(k => Variance(double.Lerp(from, to, (k + 0.5) / 8))));

    public bool IsWatchedBetween(double start, double end) =>
        Barrier is { Watch: { Times.Count: 0 } watch } && !(watch.Start > start + Instant) && !(watch.End < end - Instant);

    /// <summary>What a knock-out at a time pays. A one-touch may pay at expiry.</summary>
    public double RebateAt(double time) =>
        _contract.PaidAtExpiry ? Rebate * Math.Exp(Growth(Market.Rate, time) - Growth(Market.Rate, Maturity)) : Rebate;

    /// <summary>The integral of a curve's forward rate up to a time.</summary>
    public static double Growth(RateCurve curve, double time) => curve.ZeroRate(time) * time;

    /// <summary>The values just before a date for each number of coupons owed, from those just after it. A missing one is the last.</summary>
    public Func<double, double>[] Before(double date, Func<double, double>[] after)
    {
        if (ObservationOn(date) is not var (place, (_, level, ofCoupon)))
        {
            return Array.ConvertAll(after, one => Before(date, one));
        }

        (double dividend, double coupon, bool remembers) = (
            DividendOn(date),
            PaysCoupons ? Note!.Coupon : 0,
            PaysCoupons && Note!.HasMemory
        );
        Func<double, double> Owing(int owed)
        {
            (Func<double, double> paid, Func<double, double> missed) = (
                Before(date, after[0]),
                Before(date, after[Math.Min(owed + 1, after.Length - 1)])
            );
            return spot =>
                (spot - dividend >= ofCoupon ? (1 + owed) * coupon : 0)
                + (
                    spot - dividend >= level ? (PaysCoupons ? 1 : 0)
                    : spot - dividend >= ofCoupon ? paid(spot)
                    : missed(spot)
                );
        }

        return [.. Enumerable.Range(0, remembers ? 1 + Note!.MissedCoupons + place : 1).Select(Owing)];
    }

    /// <summary>The value just before a date, from the value just after it.</summary>
    public Func<double, double> Before(double date, Func<double, double> after)
    {
        (double dividend, bool isChecked, double rebate) = (DividendOn(date), IsCheckedOn(date), RebateAt(date));
        bool mayExercise = MayExerciseOn(date);
        double Checked(double spot, Func<double, double> alive) => isChecked && IsBeyond(spot) ? rebate : alive(spot);
        double Exercised(double spot) => Math.Max(after(spot), Payoff(spot));
        return !mayExercise ? spot => Checked(Math.Max(spot - dividend, 0), after)
            : IsAmerican || dividend > 0 ? spot => Math.Max(Checked(Math.Max(spot - dividend, 0), after), Payoff(spot))
            : spot => Checked(spot, Exercised);
    }

    /// <summary>A spot that is beyond a barrier which is watched today has touched it, and leaves nothing to exercise.</summary>
    public double Today(Func<double, double> after)
    {
        bool isCheckedFirst = IsWatchedBetween(0, 0) || (IsCheckedOn(0) && DividendOn(0) == 0);
        return isCheckedFirst && IsBeyond(Market.Spot) ? RebateAt(0) : Before(0, after)(Market.Spot);
    }

    /// <summary>The later corners as they are before a date's dividend, and those that the date adds.</summary>
    public List<Corner> CornersBefore(double date, List<Corner> later, Func<double, double> before)
    {
        double dividend = DividendOn(date);
        double[] levels = IsCheckedOn(date) ? [.. new[] { Barrier!.Lower, Barrier.Upper }.OfType<double>()] : [];
        levels = ObservationOn(date) is var (_, seen) ? [.. levels, seen.Level, seen.CouponLevel] : levels;
        IEnumerable<double> own =
        [
            .. levels,
            .. levels.Select(level => level + dividend),
            .. dividend > 0 ? [dividend] : Array.Empty<double>(),
            .. MayExerciseOn(date) ? ExerciseEdges(before) : [],
        ];
        return
        [
            .. own.Select(spot => new Corner(spot, date)),
            .. later.Select(corner => corner with { Spot = corner.Spot + dividend }),
        ];
    }

    private static bool IsAmong(IEnumerable<double> times, double date) => times.Any(time => Math.Abs(time - date) <= Instant);

    /// <summary>Times that cut the variance's way to θ, so that the steps can follow it.</summary>
    private static double[] Settling(double start, double kappa) => [start + 1 / kappa, start + 4 / kappa];

    private (int Place, AutocallDate Date)? ObservationOn(double date) =>
        Note?.Dates.Index().Where(one => Math.Abs(one.Item.Time - date) <= Instant).ToArray() is [var found] ? found : null;

    private bool MayExerciseOn(double date) =>
        IsAmerican
        || IsAmong(_contract.Exercise.Times, date)
        || (_contract is { Type: OptionType.Call, Exercise.Times.Count: > 0 } && IsAmong([Maturity], date));

    private bool IsBeyond(double spot) => spot <= Barrier!.Lower || spot >= Barrier.Upper;

    private bool IsCheckedOn(double date) => IsWatchedBetween(date, date) || IsAmong(Barrier?.Watch.Times ?? [], date);

    private double DividendOn(double date) =>
        Market.CashDividends.Where(dividend => Math.Abs(dividend.Time - date) <= Instant).Sum(dividend => dividend.Amount);

    /// <summary>The outermost spots at which exercise starts and stops, from a scan.</summary>
    private double[] ExerciseEdges(Func<double, double> before)
    {
        double reach = 5 * Deviation(0, Maturity);
        double[] spots = [.. Enumerable.Range(-400, 801).Select(k => Market.Spot * Math.Exp(reach * k / 400))];
        bool[] exercised = Array.ConvertAll(spots, spot => Payoff(spot) > 0 && before(spot) == Payoff(spot));
        double[] edges = [.. Enumerable.Range(1, 800).Where(k => exercised[k] != exercised[k - 1]).Select(k => spots[k])];
        return edges.Length > 4 ? [edges[0], edges[^1]] : edges;
    }
}
