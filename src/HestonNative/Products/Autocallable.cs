using HestonNative.Models;
using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>An autocallable note, per unit of notional.</summary>
internal sealed class Autocallable : Product
{
    public static Autocallable Instance { get; } = new();

    public override string Name(OptionContract contract) => "an autocall";

    public override double Unit(OptionContract contract, Market market) => 1;

    public override void Decompose(Decomposition sum)
    {
        AutocallTerms terms = sum.Contract.Autocall!;
        double strike = sum.Contract.Strike;
        double spot = sum.Market.Spot;
        Outcome today = Observe(terms, terms.Dates.Where(date => date.Time <= Require.SameTime), _ => spot);
        AutocallDate[] dates = [.. terms.Dates.Where(date => date.Time > Require.SameTime)];
        if (today.IsCalled || dates is [])
        {
            bool losesCapital = !today.IsCalled && sum.HasTouched && spot < strike;
            sum.Delivery = losesCapital ? new(today.Coupons, 0, 1 / strike) : new(today.Coupons + 1, 0, 0);
            return;
        }

        sum.Delivery = new(today.Coupons, 0, 0);
        AddLegs(sum, dates, today.Missed);
    }

    public override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        AutocallTerms terms = contract.Autocall!;
        AutocallDate[] dates = [.. terms.Dates];
        double[] discounts = Array.ConvertAll(dates, date => market.Discount(date.Time));
        return new(Array.ConvertAll(dates, date => date.Time), path =>
        {
            double value = 0;
            int missed = terms.MissedCoupons;
            for (int k = 0; k < dates.Length; k++)
            {
                value += discounts[k] * Coupons(terms, dates[k], path[k], ref missed);
                if (path[k] >= dates[k].Level)
                {
                    return value + discounts[k];
                }
            }

            double loss = Math.Max(1 - path[dates.Length - 1] / contract.Strike, 0);
            return value + discounts[^1] * (1 - (1 - path.Survival) * loss);
        });
    }

    public override AgedContract After(OptionContract contract, SpotPath path)
    {
        AutocallTerms terms = contract.Autocall!;
        Outcome passed = Observe(terms, terms.Dates.Where(date => path.HasPassed(date.Time)), path.At);
        if (passed.IsCalled)
        {
            return new(contract with { HasExpired = true }) { Cash = passed.Coupons + 1 };
        }

        IEnumerable<AutocallDate> dates =
            from date in terms.Dates
            where !path.HasPassed(date.Time)
            select date with { Time = path.Left(date.Time) };
        OptionBarrier? barrier = contract.Barrier is null ? null : Barriers.After(contract.Barrier, path);
        return new(contract with { Autocall = With(terms, dates, passed.Missed), Barrier = barrier }) { Cash = passed.Coupons };
    }

    /// <summary>The coupons that are owed today are the last that fell due. Any that were owed and paid since are not known.</summary>
    public override OptionContract Before(OptionContract contract, History history, double years)
    {
        AutocallTerms terms = contract.Autocall!;
        AutocallDate[] dates =
        [
            .. from date in history.Observations.Concat(terms.Dates)
            where History.IsWithin(date.Time, years)
            select date with { Time = Math.Max(date.Time + years, 0) },
        ];
        int missed = Math.Max(terms.MissedCoupons - (dates.Length - terms.Dates.Count), 0);
        OptionBarrier? barrier = contract.Barrier is null ? null : Barriers.Before(contract.Barrier, history, years);
        return contract with { Autocall = With(terms, dates, missed), Barrier = barrier };
    }

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.Autocall | OptionalTerms.Barrier;

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract switch
        {
            { Autocall: null } => new("autocall_times", "an autocall needs autocall_times, autocall_level and coupon"),
            { Autocall.Dates: [.., var last] } when Math.Abs(last.Time - contract.Maturity) > Require.SameTime => new(
                "autocall_times",
                $"the last of autocall_times is {last.Time}, but it must be the maturity, {contract.Maturity}"
            ),
            { Autocall: { MissedCoupons: > 0, HasMemory: false } } => new(
                "missed_coupons",
                "missed_coupons is given, but the note has no memory"
            ),
            { Barrier: not (null or { Upper: null, Knock: Knock.In, Rebate: 0 }) } => new(
                "lower_barrier",
                "an autocall's barrier must be a lower one that knocks in, with no rebate"
            ),
            _ => contract.Barrier?.Watch.Conflict(contract.Maturity),
        };

    /// <summary>The note is one that has knocked in, plus a put that ends when it knocks in or is called.</summary>
    private static void AddLegs(Decomposition sum, AutocallDate[] dates, int missed)
    {
        AutocallTerms terms = sum.Contract.Autocall!;
        double strike = sum.Contract.Strike;
        double InX(double level) => Math.Log(level / strike);
        void Add(UnitProblem problem, Func<AutocallDate, int, Observation> observe) =>
            sum.Add(problem with { Observations = new(dates.Select((date, k) => (date.Time, observe(date, k)))) }, strike, 1, 1);

        Affine cash = new(1, 0);
        Affine belowStrike = sum.HasTouched || Barriers.IsUndecided(sum) ? new(0, 1) : cash;
        Add(sum.Problem(new(belowStrike, cash), strike), (date, k) =>
            new(InX(date.Level), 1)
            {
                CouponLevel = InX(date.CouponLevel),
                Coupon = terms.Coupon,
                Due = k == 0 ? 1 + missed : 1,
                HasMemory = terms is { HasMemory: true, Coupon: > 0 },
            }
        );
        if (Barriers.IsUndecided(sum))
        {
            UnitProblem put = Barriers.KnockedOut(sum.Problem(UnitPayoff.Put, strike), sum.Contract.Barrier!, strike, default);
            Add(put, (date, _) => new(InX(date.Level), 0));
        }
    }

    /// <summary>What some dates, from the first on, do at known spots.</summary>
    private static Outcome Observe(AutocallTerms terms, IEnumerable<AutocallDate> dates, Func<double, double> spotAt)
    {
        double coupons = 0;
        int missed = terms.MissedCoupons;
        foreach (AutocallDate date in dates)
        {
            double spot = spotAt(date.Time);
            coupons += Coupons(terms, date, spot, ref missed);
            if (spot >= date.Level)
            {
                return new(coupons, missed, IsCalled: true);
            }
        }

        return new(coupons, missed, IsCalled: false);
    }

    /// <summary>What one date pays in coupons, with those that were missed. It counts those that are owed after it.</summary>
    private static double Coupons(AutocallTerms terms, AutocallDate date, double spot, ref int missed)
    {
        if (spot < date.CouponLevel)
        {
            missed += terms.HasMemory ? 1 : 0;
            return 0;
        }

        double paid = (1 + missed) * terms.Coupon;
        missed = 0;
        return paid;
    }

    private static AutocallTerms With(AutocallTerms terms, IEnumerable<AutocallDate> dates, int missed) =>
        new(dates, terms.Coupon) { HasMemory = terms.HasMemory, MissedCoupons = missed };

    /// <summary>The coupons that were paid, how many are then owed, and whether the note was called.</summary>
    private readonly record struct Outcome(double Coupons, int Missed, bool IsCalled);
}
