using HestonNative.Fourier;
using HestonNative.Models;
using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>A contract that pays a function of each log return between its resets, per unit of notional.</summary>
internal abstract class SumOverResets : Product
{
    public override double Unit(OptionContract contract, Market market) => 1;

    public override (double Least, double Most) Bounds(OptionContract contract, Market market) =>
        (double.MinValue, double.MaxValue);

    /// <summary>
    /// Each period has its own forwards and discount, so their sum is one delivery and not many legs. Where returns depend on the spot,
    /// those that end after today are one leg that remembers the last reset.
    /// </summary>
    public override void Decompose(Decomposition sum)
    {
        sum.Delivery = new(0, CashAtMaturity(sum.Contract), 0) { Own = 1 };
        Resets resets = sum.Contract.Resets!;
        if (sum.ScalesWithSpot || resets.Times[^1] <= Require.SameTime)
        {
            return;
        }

        int start = Math.Max(resets.Times.Count(time => time <= Require.SameTime) - 1, 0);
        double? fixedX = start < resets.PastFixings.Count ? Math.Log(resets.PastFixings[start] / sum.RoundSpot) : null;
        IEnumerable<double> times = resets.Times.Skip(fixedX is null ? start : start + 1);
        AddFuture(sum, new(times.Select(time => time > Require.SameTime ? time : 0)), fixedX);
    }

    public override bool DeliversIntegrals(in PricingRequest request) => Decomposition.Scales(request);

    public override Jet OwnDelivery(in PricingRequest request, Detail detail)
    {
        Jet sum = default;
        IReadOnlyList<double> times = request.Contract.Resets!.Times;
        bool hasFuture = DeliversIntegrals(request);
        foreach (int reset in Unpaid(request.Contract).Where(reset => hasFuture || times[reset] <= Require.SameTime))
        {
            sum += Period(request, reset, detail);
        }

        return sum;
    }

    public override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        Resets resets = contract.Resets!;
        double[] fixings = [.. resets.PastFixings];
        (int Reset, double Discount)[] periods =
        [
            .. Unpaid(contract).Select(reset => (reset, market.Discount(Math.Max(TimeOfPayment(contract, reset), 0)))),
        ];
        double cash = CashAtMaturity(contract) * market.Discount(contract.Maturity);
        return new([.. resets.Times.Skip(fixings.Length).Select(time => Math.Max(time, 0))], path =>
        {
            double Spot(int reset) => reset < fixings.Length ? fixings[reset] : path[reset - fixings.Length];
            double value = cash;
            foreach ((int reset, double discount) in periods)
            {
                value += discount * Payment(contract, Math.Log(Spot(reset) / Spot(reset - 1))).Value;
            }

            return value;
        });
    }

    public override AgedContract After(OptionContract contract, SpotPath path)
    {
        Resets resets = contract.Resets!;
        IEnumerable<double> passed = resets.Times.Skip(resets.PastFixings.Count).Where(path.HasPassed);
        double[] fixings = [.. resets.PastFixings, .. passed.Select(path.At)];
        return new(contract with { Resets = resets.After(path.Years, fixings) })
        {
            Cash = Unpaid(contract)
                .Where(reset => path.HasPassed(TimeOfPayment(contract, reset)))
                .Sum(reset => Payment(contract, Math.Log(fixings[reset] / fixings[reset - 1])).Value),
        };
    }

    public override OptionContract Before(OptionContract contract, History history, double years)
    {
        Resets resets = contract.Resets!;
        int known = resets.Times.Count(time => !History.IsWithin(time, years));
        return contract with { Resets = resets.After(-years, resets.PastFixings.Take(known)) };
    }

    /// <summary>What a period pays for a log return x, with its derivatives in x.</summary>
    protected abstract Jet Payment(OptionContract contract, double x);

    /// <summary>The mean of that for x plus the log of the period's return over its forward.</summary>
    protected abstract Jet MeanPayment(OptionContract contract, double x, FutureReturn future);

    /// <summary>Adds the periods that end at some resets, given the x of any reset before them. K is the round spot.</summary>
    protected abstract void AddFuture(Decomposition sum, ValueList<double> times, double? fixedX);

    /// <summary>When the period that ends at a reset is paid.</summary>
    protected abstract double TimeOfPayment(OptionContract contract, int reset);

    protected virtual double CashAtMaturity(OptionContract contract) => 0;

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.Resets;

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Resets is { } resets
            ? Require.After("reset_times", resets.Times[^1], contract.Maturity)
            : new(ErrorCode.Missing, "reset_times", $"{Name(contract)} needs reset_times");

    /// <summary>The resets that end a period which is paid today or later.</summary>
    private IEnumerable<int> Unpaid(OptionContract contract) =>
        Enumerable.Range(1, contract.Resets!.Times.Count - 1).Where(reset => TimeOfPayment(contract, reset) >= -Require.SameTime);

    /// <summary>A reset that is not fixed yet moves with today's spot. Today's stays as time passes, and what is paid today does not decay.</summary>
    private Jet Period(in PricingRequest request, int reset, Detail detail)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        Resets resets = contract.Resets!;
        bool IsFixed(int place) => place < resets.PastFixings.Count;
        double Time(int place) => resets.Times[place] > Require.SameTime ? resets.Times[place] : 0;
        double Level(int place) => IsFixed(place) ? resets.PastFixings[place] : market.Forward(Time(place));

        (double start, double end) = (Time(reset - 1), Time(reset));
        double x = Math.Log(Level(reset) / Level(reset - 1));
        bool isKnown = end == 0 || Decomposition.IsCertain(model, start, end);
        Jet unit = isKnown ? Payment(contract, x) : MeanPayment(contract, x, new(model, start, end, detail));
        unit = unit with { Further = unit.Further ?? (detail == Detail.All ? RiskJet.Zero : null) };

        double paid = Math.Max(TimeOfPayment(contract, reset), 0);
        Jet value = ChainRule.ThroughForwards(
            ChainRule.InSpot(unit, 0, IsFixed(reset - 1) && !IsFixed(reset) ? 1 : 0),
            market,
            paid,
            byCarry: (end - start) * unit.Dx,
            byFirstReturn: start == 0 && end > 0 ? unit.Dx : 0
        );
        return market.Discount(paid) * (paid > Require.SameTime ? value : value with { Dtau = 0 });
    }

    /// <summary>Y, the logarithm of the spot's return over its forward's between two times.</summary>
    protected readonly record struct FutureReturn(HestonModel Model, double Start, double End, Detail Detail)
    {
        /// <summary>The mean of a payoff of power × (x + Y), with its derivatives in x.</summary>
        public Jet Mean(UnitPayoff payoff, double x, double power = 1)
        {
            ReturnWeight[] weights = Start > 0 ? [new(Start, 0, 0), new(End, 0, power)] : [new(End, 0, power)];
            Span<Jet> mean = [default];
            FourierSolver.Solve(Model, payoff, weights, [new(Model.V0, power * x, End, 0)], Detail, mean);
            return ChainRule.InSpot(mean[0], 0, power);
        }
    }
}
