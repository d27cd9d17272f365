using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pricing;

// Asians and forward starts. Their prices scale with the spot, which takes a dimension out of them.
internal sealed partial class Decomposition
{
    // A fixing today still moves with the spot, so it gets a stretch of its own.
    private const double Instant = 1e-14;

    private void AddScaling()
    {
        string? obstacle =
            _model.Leverage is not null ? "under a leverage"
            : _market.PaysCashBy(_contract.Maturity) ? "with cash dividends"
            : null;
        if (obstacle is not null)
        {
            throw new InvalidInputException(
                _contract.Average is null ? "strike_time" : "average",
                $"{_contract.Kind} {obstacle} is not supported"
            );
        }

        if (_contract.Average is not { } average)
        {
            AddForwardStart(Math.Min(_contract.StrikeTime!.Value, _contract.Maturity));
        }
        else if (average.Kind == AverageKind.Geometric)
        {
            AddGeometric(average);
        }
        else
        {
            AddArithmetic(average);
        }
    }

    /// <summary>It pays S(t) times an option on S(T) / S(t).</summary>
    private void AddForwardStart(double time) =>
        AddOnReturns(
            [
                new(Math.Max(time, Instant), 1, 0),
                new(Math.Max(time, Instant) + Math.Max(_contract.Maturity - time, Instant), 0, 1),
            ],
            Math.Log(_market.Forward(_contract.Maturity) / _market.Forward(time) / _contract.Strike),
            _contract.Strike * _market.Forward(time),
            variance: _model.TotalVariance(_contract.Maturity) - _model.TotalVariance(time),
            years: _contract.Maturity - time
        );

    /// <summary>Each return enters the mean's logarithm with the share of the fixings that come after it.</summary>
    private void AddGeometric(Averaging average)
    {
        List<ReturnWeight> weights = [new(Instant, 0, (double)average.Times.Count / average.Count)];
        foreach ((int done, double time) in average.Times.Index())
        {
            weights.AddRange(time > weights[^1].End ? [new(time, 0, (double)(average.Times.Count - done) / average.Count)] : []);
        }

        double mean = average.PastFixings.Concat(average.Times.Select(_market.Forward)).Average(Math.Log);
        AddOnReturns(
            [.. weights],
            mean - Math.Log(_contract.Strike),
            _contract.Strike,
            _model.TotalVariance(average.End),
            average.End
        );
    }

    /// <summary>A call is the put and its payoff's straight part. So is a put that nothing can move across its strike.</summary>
    private void AddOnReturns(ReturnWeight[] weights, double x, double weight, double variance, double years)
    {
        bool isCall = _contract.Type == OptionType.Call,
            isKnown = years < Require.SameTime || (variance < LeastVariance && _model.JumpLaw.IsNone);
        void Add(UnitPayoff payoff) =>
            Legs.Add(
                new(new(_model with { V0 = 0 }, payoff) { IsPlain = true, Returns = new(weights) }, Frame.Forward, x, weight)
            );
        if (isKnown)
        {
            Add(UnitPayoff.Of((isCall ? UnitPayoff.Call : UnitPayoff.Put).Branch(x)));
            return;
        }

        Add(UnitPayoff.Put);
        if (isCall)
        {
            Add(UnitPayoff.Of(UnitPayoff.Call.Above));
        }
    }

    /// <summary>
    /// A put pays the room that is left under the strike, over the number of fixings. In x = log(S / room), a fixing takes S off the
    /// room as a dividend takes cash off a share, and the last one is a put's payoff. A call follows by parity.
    /// </summary>
    private void AddArithmetic(Averaging average)
    {
        double room = average.Room(_contract.Strike, _market.Spot);
        List<(double Time, double Count)> dates = DatesAfterToday(average);

        // With no fixing to come, a put that has room is the forward sold.
        int forwards = (_contract.Type == OptionType.Call ? 1 : 0) - (dates.Count == 0 && room > 0 ? 1 : 0);
        Delivery = new(0, forwards * (average.PastFixings.Sum() / average.Count - _contract.Strike), 0)
        {
            Fixings = (double)forwards / average.Count,
        };
        if (room > 0 && dates is [.., var (end, last)])
        {
            UnitProblem problem = Problem(OptionType.Put, 1, null) with
            {
                Fixings = new(dates.SkipLast(1).Select(date => (date.Time, date.Count / last))),
                End = end,
            };
            Legs.Add(new(problem, Frame.Room, Math.Log(last * _market.Spot / room), room / average.Count));
        }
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
