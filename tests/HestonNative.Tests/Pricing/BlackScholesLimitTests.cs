namespace HestonNative.Tests.Pricing;

/// <summary>
/// With σ = 0 and v0 = θ the model is Black and Scholes's. An explicit one-dimensional scheme, which shares nothing with the solver,
/// then checks every kind of exercise, barrier, dividend and curve.
/// </summary>
public class BlackScholesLimitTests
{
    private const double Variance = 0.0625,
        Spot = 100;

    private static readonly OptionContract Put = new(OptionType.Put, 105, 1),
        Call = new(OptionType.Call, 95, 1);
    private static readonly Market Flat = new(Spot, 0.06, 0.02);
    private static readonly Market Paying = new(Spot, 0.05) { CashDividends = [new(0.25, 3), new(0.75, 4)] };
    private static readonly Market Curved = new(Spot)
    {
        Rate = RateCurve.FromZeroRates([(0.25, -0.02), (0.5, 0.03), (2, 0.08)]),
        Dividend = RateCurve.FromZeroRates([(0.75, 0.06), (1, 0.04)]),
    };

    private static readonly Dictionary<string, (OptionContract, Market)> Cases = new()
    {
        ["american put"] = (Put.American(), Flat),
        ["american call on a high yield"] = (Call.American(), new(Spot, 0.02, 0.07)),
        ["american call at a negative rate"] = (Call.American(), new(Spot, -0.08)),
        ["american put with two boundaries"] = (Put.American(), new(Spot, -0.04, -0.1)),
        ["bermudan put"] = (Put with { Exercise = Exercise.Bermudan(0.25, 0.5) }, Flat),
        ["bermudan call on dividend dates"] = (Call with { Exercise = Exercise.Bermudan(0.25, 0.75) }, Paying),
        ["american call with dividends"] = (Call.American(), Paying),
        ["american put with dividends"] = (Put.American(), Paying),
        ["digital with dividends"] = (Call with { Type = OptionType.DigitalCall }, Paying),
        ["butterfly with dividends"] = (Call with { Type = OptionType.Butterfly, Wing = 10 }, Paying),
        ["dividend at expiry"] = (Call, Flat with { CashDividends = [new(1, 5), new(2, 50)] }),
        ["down-and-out call with dividends and a rebate"] = (Call with { Barrier = new(lower: 80, rebate: 2) }, Paying),
        ["down-and-out put with dividends"] = (Put with { Barrier = new(lower: 75, rebate: 1) }, Paying),
        ["double knock-out digital"] = (Call with { Type = OptionType.DigitalPut, Barrier = new(75, 130, rebate: 0.2) }, Flat),
        ["american down-and-out put"] = (Put.American() with { Barrier = new(lower: 88) }, Flat),
        ["american up-and-out call"] = (Call.American() with { Barrier = new(upper: 125, rebate: 5) }, new(Spot, 0.02, 0.07)),
        ["bermudan up-and-out put"] = (Put with { Exercise = Exercise.Bermudan(0.5), Barrier = new(upper: 120) }, Flat),
        ["european on curves"] = (Call, Curved),
        ["american put on curves"] = (Put.American(), Curved),
        ["american call on curves"] = (Call.American(), Curved),
        ["up-and-out call on curves"] = (Call with { Barrier = new(upper: 140, rebate: 3) }, Curved),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_price_equals_that_of_an_explicit_scheme(string name)
    {
        (OptionContract contract, Market market) = Cases[name];
        double price = Support.Pricer(1e-5).Ok(contract, market, new HestonModel(Variance, 1, Variance, 0, 0)).Price;
        Assert.Equal(
            Explicit(contract, market),
            price,
            (contract.IsDigital ? 1e-4 : 2e-5) * (contract.IsDigital ? 1 : contract.Strike)
        );
    }

    private static double Explicit(OptionContract contract, Market market)
    {
        double low = Math.Log(contract.Barrier?.Lower ?? Spot / 5),
            high = Math.Log(contract.Barrier?.Upper ?? Spot * 5),
            rebate = contract.Barrier?.Rebate ?? 0;
        int cells = (int)((high - low) / 0.002);
        double h = (high - low) / cells;
        int steps = 4 * (int)(Variance / (h * h) / 3);
        double[] spots = [.. Enumerable.Range(0, cells + 1).Select(i => Math.Exp(low + i * h))],
            payoff = Array.ConvertAll(spots, contract.Payoff);
        double[] u =

            [
                .. spots.Select(s =>
                    Enumerable.Range(0, 400).Average(k => contract.Payoff(s * Math.Exp(h * ((k + 0.5) / 400 - 0.5))))
                ),
            ],
            next = [.. u];
        bool american = contract.Exercise.Style == ExerciseStyle.American;
        double At(double[] values, double spot)
        {
            double position = (Math.Log(Math.Max(spot, 1e-9)) - low) / h,
                t = position - Math.Clamp(Math.Round(position), 1, cells - 1);
            int i = (int)Math.Clamp(Math.Round(position), 1, cells - 1);
            return position <= 0
                ? contract.Barrier?.Lower is null
                    ? values[0]
                    : rebate
                : values[i]
                    + t * (values[i + 1] - values[i - 1]) / 2
                    + t * t * (values[i + 1] - 2 * values[i] + values[i - 1]) / 2;
        }

        for (int step = steps; step > 0; step--)
        {
            (double to, double from) = ((double)step / steps, (step - 1.0) / steps);
            double paid = market.CashDividends.Where(dividend => dividend.Time == to).Sum(dividend => dividend.Amount);
            u = paid > 0 ? Array.ConvertAll(spots, spot => At(u, spot - paid)) : u;
            u[0] = contract.Barrier?.Lower is null ? u[0] : rebate;
            u[^1] = contract.Barrier?.Upper is null ? u[^1] : rebate;
            for (int i = 0; i <= cells && (american || contract.Exercise.Times.Contains(to)); i++)
            {
                u[i] = american || (i > 0 && i < cells) ? Math.Max(u[i], payoff[i]) : u[i];
            }

            double rate = market.Rate.ZeroRate(to) * to - market.Rate.ZeroRate(from) * from;
            double drift =
                (rate - market.Dividend.ZeroRate(to) * to + market.Dividend.ZeroRate(from) * from - Variance / 2 / steps)
                / (2 * h);
            for (int i = 1; i < cells; i++)
            {
                next[i] =
                    (1 - rate) * u[i]
                    + drift * (u[i + 1] - u[i - 1])
                    + Variance / 2 / steps / (h * h) * (u[i + 1] - 2 * u[i] + u[i - 1]);
            }

            (next[0], next[^1]) = (u[0], u[^1]);
            (u, next) = (next, u);
        }

        return At(u, Spot);
    }
}
