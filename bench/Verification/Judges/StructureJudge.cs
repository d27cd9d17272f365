using MathNet.Numerics.Distributions;

namespace HestonNative.Benchmarks.Judge;

/// <summary>Asians, forward starts and autocallables whose variance has no noise, by other means than the engine's.</summary>
internal static class StructureJudge
{
    public static Verdict Price(PricingRequest request, double accuracy) =>
        request.Contract switch
        {
            { Autocall: { } note } => Autocall(request, note, accuracy),
            { Average: { Kind: AverageKind.Arithmetic } average } => Arithmetic(request, average, accuracy),
            _ => new(Lognormal(request), 0),
        };

    private static double Forward(Market market, double time) =>
        market.Spot * Math.Exp(Terms.Growth(market.Rate, time) - Terms.Growth(market.Dividend, time));

    /// <summary>Black's formula, for a geometric mean without jumps, or summed over the jumps of a forward start.</summary>
    private static double Lognormal(PricingRequest request)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        (double maturity, double strike, int sign) = (
            contract.Maturity,
            contract.Strike,
            contract.Type == OptionType.Call ? 1 : -1
        );
        double Black(double logMean, double variance) =>
            sign
            * Math.Exp(-Terms.Growth(market.Rate, maturity))
            * (
                Math.Exp(logMean + variance / 2)
                    * Normal.CDF(0, 1, sign * (logMean + variance - Math.Log(strike)) / Math.Sqrt(variance))
                - strike * Normal.CDF(0, 1, sign * (logMean - Math.Log(strike)) / Math.Sqrt(variance))
            );
        if (contract.Average is { Times: var times, PastFixings: var past })
        {
            double count = times.Count + past.Count;
            return Black(
                (past.Sum(Math.Log) + times.Sum(time => Math.Log(Forward(market, time)) - model.TotalVariance(time) / 2)) / count,
                times.Sum(one => times.Sum(other => model.TotalVariance(Math.Min(one, other)))) / (count * count)
            );
        }

        (double set, Jumps jumps) = (contract.StrikeTime!.Value, model.Jumps ?? new(0, 0, 0));
        double total = model.TotalVariance(maturity) - model.TotalVariance(set),
            expected = jumps.Rate * (maturity - set),
            square = jumps.Volatility * jumps.Volatility,
            centre =
                Math.Log(Forward(market, maturity) / Forward(market, set))
                - total / 2
                - expected * (Math.Exp(jumps.Mean + square / 2) - 1);
        return Forward(market, set)
            * Enumerable
                .Range(0, expected > 0 ? 200 : 1)
                .Sum(n => (expected > 0 ? Poisson.PMF(expected, n) : 1) * Black(centre + n * jumps.Mean, total + n * square));
    }

    /// <summary>
    /// In shares, the room under the strike is an asset that pays one share at each fixing, and a put is a call on that (Večeř). The
    /// rates change places, and the jumps tilt.
    /// </summary>
    private static Verdict Arithmetic(PricingRequest request, Averaging average, double accuracy)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double count = average.Times.Count + average.PastFixings.Count,
            room = count * contract.Strike - average.PastFixings.Sum(),
            last = average.Times[^1],
            discount = Math.Exp(-Terms.Growth(market.Rate, contract.Maturity)),
            scale = market.Spot / count * discount * Math.Exp(Terms.Growth(market.Rate, last));
        var inShares = new Market(Math.Max(room, 1e-9) / market.Spot)
        {
            Rate = market.Dividend,
            Dividend = market.Rate,
            CashDividends = [.. average.Times.SkipLast(1).Select(time => new CashDividend(time, 1))],
        };
        Jumps? tilted = model.Jumps is { Rate: var rate, Mean: var mean, Volatility: var vol }
            ? new(rate * Math.Exp(mean + vol * vol / 2), -mean - vol * vol, vol)
            : null;
        Verdict put = BlackScholesJudge.Price(
            new(new(OptionType.Call, 1, last), inShares, model with { Jumps = tilted }),
            accuracy / scale
        );
        double parity =
            contract.Type == OptionType.Call ? discount * (average.Times.Sum(time => Forward(market, time)) - room) / count : 0;
        return new(scale * put.Price + parity, scale * put.Doubt);
    }

    /// <summary>The note without risk to its capital, less the put that lives while it does, plus that put knocked out.</summary>
    private static Verdict Autocall(PricingRequest request, AutocallTerms note, double accuracy)
    {
        (OptionContract contract, double strike) = (request.Contract, request.Contract.Strike);
        Terms put = new(request) { Note = note, Payoff = spot => Math.Max(1 - spot / strike, 0) };
        Verdict safe = BlackScholesJudge.Extrapolate(
            put with
            {
                Barrier = null,
                Payoff = _ => 1,
                PaysCoupons = true,
            },
            accuracy / 3
        );
        if (contract.Barrier is null)
        {
            return safe;
        }

        Verdict lost = BlackScholesJudge.Extrapolate(put with { Barrier = null }, accuracy / 3),
            spared = contract.Barrier.Touched ? default : BlackScholesJudge.Extrapolate(put, accuracy / 3);
        return new(safe.Price - lost.Price + spared.Price, safe.Doubt + lost.Doubt + spared.Doubt);
    }
}
