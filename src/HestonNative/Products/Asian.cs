using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>A call or a put on the mean of some fixings. Today's fixings move with today's spot, but they stay as time passes.</summary>
internal sealed class Asian : OptionOnReturns
{
    public static Asian Instance { get; } = new();

    public override string Name(OptionContract contract) => IsGeometric(contract) ? "a geometric Asian" : "an arithmetic Asian";

    public override void Decompose(Decomposition sum)
    {
        if (!sum.ScalesWithSpot && sum.Contract.Average!.End > Require.SameTime)
        {
            AddRunningSum(sum, sum.Contract.Average);
        }
        else if (IsGeometric(sum.Contract))
        {
            AddGeometric(sum, sum.Contract.Average!);
        }
        else
        {
            AddArithmetic(sum, sum.Contract.Average!);
        }
    }

    /// <summary>An arithmetic Asian's problem ends at the last fixing, and is discounted up to there already.</summary>
    public override double ScaleOfLeg(OptionContract contract, Market market) =>
        market.Discount(contract.Maturity) / (IsGeometric(contract) ? 1 : market.Discount(contract.Average!.End));

    public override Jet LegInSpot(OptionContract contract, Market market, Jet unit) =>
        IsGeometric(contract) ? GeometricInSpot(contract, market, unit) : ArithmeticInSpot(contract, market, unit);

    /// <summary>The sum of the fixings to come, paid at maturity.</summary>
    public override Jet OwnDelivery(in PricingRequest request, Detail detail)
    {
        (OptionContract contract, Market market, _) = request;
        Jet sum = default;
        foreach (double time in contract.Average!.Times)
        {
            double value = market.Forward(time) * market.Discount(contract.Maturity);
            Jet fixing =
                time > Require.SameTime
                    ? ChainRule.OfShare(market, rateYears: contract.Maturity - time, yieldYears: time)
                    : ChainRule.OfCash(market, rateYears: contract.Maturity, yieldYears: 0) with
                    {
                        Dx = 1,
                        Dxx = 1,
                    };
            sum += value * fixing;
        }

        return sum;
    }

    public override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        Averaging average = contract.Average!;
        bool isGeometric = IsGeometric(contract);
        double Term(double spot) => isGeometric ? Math.Log(spot) : spot;
        double past = average.PastFixings.Sum(Term);
        double discount = market.Discount(contract.Maturity);
        int dates = average.Times.Count;
        double Value(SamplePath path)
        {
            double sum = past;
            for (int date = 0; date < dates; date++)
            {
                sum += Term(path[date]);
            }

            double mean = sum / average.Count;
            return discount * Vanilla.Instance.Payoff(contract, isGeometric ? Math.Exp(mean) : mean);
        }

        return new(average.Times, Value) { GrowsWithSpot = contract.Type == OptionType.Call };
    }

    public override AgedContract After(OptionContract contract, SpotPath path)
    {
        Averaging average = contract.Average!;
        IEnumerable<double> fixings = average.PastFixings.Concat(average.Times.Where(path.HasPassed).Select(path.At));
        return new(contract with { Average = new(average.Kind, path.ToCome(average.Times), fixings) });
    }

    public override OptionContract Before(OptionContract contract, History history, double years)
    {
        Averaging average = contract.Average!;
        double[] times = History.Earlier(history.FixingTimes.Concat(average.Times), years);
        return contract with
        {
            Average = new(average.Kind, times, average.PastFixings.SkipLast(times.Length - average.Times.Count)),
        };
    }

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.Average;

    protected override InvalidInputException? Check(OptionContract contract) =>
        Require.After("average_times", contract.Average!.End, contract.Maturity);

    private static bool IsGeometric(OptionContract contract) => contract.Average!.Kind == AverageKind.Geometric;

    private static void AddRunningSum(Decomposition sum, Averaging average)
    {
        (double strike, bool isGeometric) = (sum.Contract.Strike, IsGeometric(sum.Contract));
        List<(double Time, double Count)> dates = DatesAfterToday(average);
        dates.InsertRange(0, average.Today > 0 ? [(0, average.Today)] : []);
        int count = 0;
        var state = new RunningSum(
            new(dates.Select(date => date.Time)),
            new(dates.Select(date => count += (int)date.Count)),
            Vanilla.Instance.PayoffPerUnit(sum.Contract, inShares: false),
            isGeometric,
            (average.PastFixings.Sum(spot => isGeometric ? Math.Log(spot / strike) : spot / strike), average.PastFixings.Count)
        );
        sum.Add(state, strike, strike);
    }

    /// <summary>Each return enters the mean's logarithm with the share of the fixings that come after it.</summary>
    private static void AddGeometric(Decomposition sum, Averaging average)
    {
        List<ReturnWeight> returns = [];
        double toCome = average.Times.Count - average.Today;
        foreach ((double time, double count) in DatesAfterToday(average))
        {
            returns.Add(new(time, 0, toCome / average.Count));
            toCome -= count;
        }

        double strike = sum.Contract.Strike;
        double logMean = average.PastFixings.Concat(average.Times.Select(sum.Market.Forward)).Average(Math.Log);
        AddLegs(sum, returns.DefaultIfEmpty(new(Instant, 0, 0)), logMean - Math.Log(strike), strike, (0, average.End));
    }

    private static Jet GeometricInSpot(OptionContract contract, Market market, Jet unit)
    {
        Averaging average = contract.Average!;
        double count = average.Count;
        return ChainRule.ThroughForwards(
            ChainRule.InSpot(unit, 0, average.Times.Count / count),
            market,
            contract.Maturity,
            byCarry: average.Times.Sum() / count * unit.Dx,
            byFirstReturn: (average.Times.Count - average.Today) / count * unit.Dx
        );
    }

    /// <summary>
    /// A put pays the room that is left under the strike, over the number of fixings. In x = log(S / room), a fixing takes S off the
    /// room as a dividend takes cash off a share, and the last one is a put's payoff. A call follows by parity.
    /// </summary>
    private static void AddArithmetic(Decomposition sum, Averaging average)
    {
        OptionContract contract = sum.Contract;
        double room = Room(contract, sum.Market);
        List<(double Time, double Count)> dates = DatesAfterToday(average);

        // With no fixing to come, a put that has room is the forward sold.
        int forwards = (contract.Type == OptionType.Call ? 1 : 0) - (dates.Count == 0 && room > 0 ? 1 : 0);
        sum.Delivery = new(0, forwards * (average.PastFixings.Sum() / average.Count - contract.Strike), 0)
        {
            Own = (double)forwards / average.Count,
        };
        if (room > 0 && dates is [.., var last])
        {
            UnitProblem problem = sum.Problem(UnitPayoff.Put, 1) with
            {
                Fixings = new(dates.SkipLast(1).Select(date => (date.Time, date.Count / last.Count))),
                End = last.Time,
            };
            sum.Legs.Add(new(problem, Frame.Own, Math.Log(last.Count * sum.Market.Spot / room), room / average.Count));
        }
    }

    /// <summary>Today's fixings take some of the room, and more as the spot rises.</summary>
    private static Jet ArithmeticInSpot(OptionContract contract, Market market, Jet unit)
    {
        Averaging average = contract.Average!;
        double taken = average.Today * market.Spot / Room(contract, market);
        Jet inSpot = ChainRule.InSpot(unit, -taken, 1 + taken);
        return inSpot with
        {
            Dxx = inSpot.Dxx + taken * (1 + taken) * (unit.Dx - unit.Value),
            Further = inSpot.Further?.With(
                (Parameter.Rate, inSpot.Further[Parameter.Rate] - (contract.Maturity - average.End) * unit.Value)
            ),
        };
    }

    /// <summary>What the fixings after today may add up to before the arithmetic mean passes the strike.</summary>
    private static double Room(OptionContract contract, Market market)
    {
        Averaging average = contract.Average!;
        return average.Count * contract.Strike - average.PastFixings.Sum() - average.Today * market.Spot;
    }

    /// <summary>Each date with the number of its fixings.</summary>
    private static List<(double Time, double Count)> DatesAfterToday(Averaging average)
    {
        List<(double Time, double Count)> dates = [];
        foreach (double time in average.Times.Skip(average.Today))
        {
            if (dates is [.., var (last, count)] && time <= last + Require.SameTime)
            {
                dates[^1] = (last, count + 1);
            }
            else
            {
                dates.Add((time, 1));
            }
        }

        return dates;
    }
}
