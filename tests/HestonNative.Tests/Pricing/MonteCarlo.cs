using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HestonNative.Tests.Pricing;

/// <summary>
/// Euler paths of one maturity, with a Brownian bridge between steps. It uses the public records alone. Rates must be flat, and
/// every date must fall on a step.
/// </summary>
internal static class MonteCarlo
{
    public static (double Mean, double Error)[] Price(
        OptionContract[] contracts,
        Market market,
        HestonModel model,
        int paths,
        int steps
    )
    {
        (Random random, double dt) = (new Random(7), contracts[0].Maturity / steps);
        RunningStatistics[] values = Array.ConvertAll(contracts, _ => new RunningStatistics());
        bool Near(double time, int step) => Math.Abs(time - step * dt) < dt / 2;
        HestonPiece[] pieces =
        [
            .. Enumerable
                .Range(0, steps)
                .Select(step =>
                    model.LaterPieces.LastOrDefault(
                        piece => piece.Start < (step + 0.5) * dt,
                        new(0, model.Kappa, model.Theta, model.Sigma, model.Rho)
                    )
                ),
        ];
        double[] dividends =
        [
            .. Enumerable
                .Range(1, steps)
                .Select(step => market.CashDividends.Where(paid => Near(paid.Time, step)).Sum(paid => paid.Amount)),
        ];
        bool[][] watched = Array.ConvertAll(contracts, contract =>
            Enumerable
                .Range(0, steps + 1)
                .Select(step =>
                    contract.Barrier!.Watch is var watch && watch.Times.Count > 0
                        ? watch.Times.Any(time => Near(time, step))
                        : !(step * dt < watch.Start - dt / 2) && !(step * dt > watch.End + dt / 2)
                )
                .ToArray()
        );
        var path = new Step[steps];
        for (int count = 0; count < paths; count++)
        {
            (double x, double v) = (Math.Log(market.Spot), model.V0);
            for (int step = 0; step < steps; step++)
            {
                (HestonPiece p, double total, double own, double other) = (
                    pieces[step],
                    Math.Max(v, 0) * dt,
                    Normal.Sample(random, 0, 1),
                    Normal.Sample(random, 0, 1)
                );
                double end =
                    x + (market.Rate.ZeroRate(1) - market.Dividend.ZeroRate(1)) * dt - total / 2 + Math.Sqrt(total) * own;
                v +=
                    p.Kappa * (p.Theta * dt - total)
                    + p.Sigma * Math.Sqrt(total) * (p.Rho * own + Math.Sqrt(1 - p.Rho * p.Rho) * other);
                path[step] = new Step(x, end, x = dividends[step] > 0 ? Math.Log(Math.Exp(end) - dividends[step]) : end, total);
            }

            for (int i = 0; i < contracts.Length; i++)
            {
                values[i].Push(Value(contracts[i], market.Rate.ZeroRate(1), path, watched[i]));
            }
        }

        return Array.ConvertAll(values, value => (value.Mean, value.StandardDeviation / Math.Sqrt(paths)));
    }

    private static double Value(OptionContract contract, double rate, Step[] path, bool[] watched)
    {
        OptionBarrier barrier = contract.Barrier!;
        (double low, double high, double alive, double paidAtHit) = (
            Math.Log(barrier.Lower ?? 1e-9),
            Math.Log(barrier.Upper ?? 1e9),
            1,
            0
        );
        for (int i = 0; i < path.Length && alive > 0; i++)
        {
            Step step = path[i];
            double Misses(double from, double to) =>
                from <= 0 || to <= 0 ? 0
                : from * to > 10 * step.Variance ? 1
                : 1 - Math.Exp(-2 * from * to / step.Variance);
            double survives =
                barrier.Watch.Times.Count == 0 && watched[i] && watched[i + 1]
                    ? Misses(step.From - low, step.To - low) * Misses(high - step.From, high - step.To)
                    : 1;
            survives = watched[i + 1] && (step.ExDividend <= low || step.ExDividend >= high) ? 0 : survives;
            paidAtHit += survives < 1 ? alive * (1 - survives) * Math.Exp(-rate * contract.Maturity * (i + 1) / path.Length) : 0;
            alive *= survives;
        }

        double discount = Math.Exp(-rate * contract.Maturity),
            payoff = Math.Max((contract.Type == OptionType.Call ? 1 : -1) * (Math.Exp(path[^1].ExDividend) - contract.Strike), 0);
        return contract.Type switch
        {
            OptionType.NoTouch => discount * alive,
            OptionType.OneTouch => contract.PaidAtExpiry ? discount * (1 - alive) : paidAtHit,
            _ when barrier.Knock == Knock.In => discount * ((1 - alive) * payoff + alive * barrier.Rebate),
            _ => discount * alive * payoff + paidAtHit * barrier.Rebate,
        };
    }

    private readonly record struct Step(double From, double To, double ExDividend, double Variance);
}
