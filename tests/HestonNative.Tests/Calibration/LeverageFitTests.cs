using HestonNative.Calibration;
using HestonNative.Numerics.Sparse;
using static HestonNative.Tests.Support;

namespace HestonNative.Tests.Calibration;

/// <summary>The fit runs forwards on its own meshes, so the backward pricer and Fourier can each judge it.</summary>
public class LeverageFitTests
{
    private static readonly Market Flat = new(100, 0.04, 0.01);

    /// <summary>The quotes are Fourier prices of Heston's model on the spot plus 40, which plain Heston does not fit.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void Any_mixing_reprices_a_smile_that_Heston_cannot(double mixing)
    {
        HestonModel model = new(0.02, 2, 0.03, 0.4, -0.2) { LaterPieces = [new(0.3, 2, 0.015, 0.5, 0.2)] };
        double Price(OptionContract one) => Pricer(1e-9).Ok(new(one.Type, one.Strike + 40, one.Maturity), new(140), model).Price;
        OptionQuote[] quotes = [.. Contracts().Select(one => new OptionQuote(one, new(100), Price(one)))];

        CalibrationResult fit = Fit(quotes, mixing);

        Assert.InRange(fit.WithoutLeverage!.RmseVolPoints, 0.2, 5);
        Assert.InRange(fit.RmseVolPoints, 0, 0.02);
        Assert.Equal(mixing * fit.WithoutLeverage.Model.Sigma, fit.Model.Sigma);
        AssertResidualsArePrices(fit);
    }

    [Fact]
    public void Quotes_of_Heston_itself_need_a_leverage_of_one()
    {
        OptionQuote[] quotes =
        [
            .. Contracts().Select(one => new OptionQuote(one, Flat, Pricer(1e-9).Ok(one, Flat, Typical).Price)),
        ];

        Assert.All(Fit(quotes, 1).Model.Leverage!.Points, point => Assert.Equal(1, point.Value, 0.01));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Curves_cash_dividends_and_early_exercise_are_fitted_together(bool isAmerican)
    {
        Market market = Flat with
        {
            Rate = RateCurve.FromZeroRates([(0.1, 0.08), (1, 0.04)]),
            CashDividends = [new(0.2, 1.5), new(0.4, 2)],
        };
        HestonModel truth = Typical with
        {
            Leverage = new([new(0.4, 70, 0.8), new(0.4, 100, 1), new(0.4, 130, 1.3), new(1, 100, 0.9)]),
        };
        OptionQuote[] quotes =
        [
            .. Contracts()
                .Select(one => isAmerican ? one.American() : one)
                .Select(one => new OptionQuote(one, market, Pricer(2e-5).Ok(one, market, truth).Price)),
        ];

        CalibrationResult fit = Fit(quotes, 0.8);

        Assert.InRange(fit.RmseVolPoints, 0, 0.1 * fit.WithoutLeverage!.RmseVolPoints);
        AssertResidualsArePrices(fit);
    }

    /// <summary>Some of these quotes break the bounds between strikes, and the last expiry has less variance than the one before.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0.5)]
    [InlineData(3, 1)]
    public void Arbitrage_gives_a_tame_leverage_and_a_warning(int seed, double mixing)
    {
        var random = new Random(seed);
        OptionQuote[] quotes =
        [
            .. Contracts()
                .Select(one =>
                    OptionQuote.FromImpliedVolatility(one, Flat, (one.Maturity < 1 ? 0.3 : 0.15) + 0.04 * random.NextDouble())
                ),
        ];

        CalibrationResult fit = Fit(quotes, mixing);

        Assert.All(Contracts(), one => Assert.InRange(fit.Model.Leverage!.At(one.Maturity, one.Strike), 0.1, 10));
        Assert.All(fit.Residuals, residual => Assert.True(double.IsFinite(residual.VolPoints)));
        Assert.Contains(fit.Warnings, warning => warning.Contains("could not match", StringComparison.Ordinal));
    }

    /// <summary>A day after the first expiry, the quotes have less variance, so the two share the miss and L stays off its floor.</summary>
    [Fact]
    public void An_arbitrage_between_two_expiries_does_not_spoil_the_later_ones()
    {
        OptionQuote Quote(OptionContract one) => new(one, Flat, Pricer(1e-9).Ok(one, Flat, Typical).Price);
        OptionQuote Cheap(OptionContract one) =>
            OptionQuote.FromImpliedVolatility(new(one.Type, one.Strike, 0.103), Flat, 0.9 * Quote(one).ImpliedVolatility);

        CalibrationResult fit = Fit(
            [.. Contracts().Select(Quote), .. Contracts().Where(one => one.Maturity == 0.1).Select(Cheap)],
            1
        );

        Assert.InRange(fit.Model.Leverage!.At(0.102, 100), 0.25, 0.7);
        Assert.Contains(fit.Warnings, warning => warning.Contains("total variance falls", StringComparison.Ordinal));
        Assert.All(
            fit.Residuals.Where(one => one.Quote.Contract.Maturity > 0.2),
            one => Assert.InRange(one.VolPoints, -0.05, 0.05)
        );
    }

    [Fact]
    public void One_stale_quote_leaves_the_others_inside_their_spreads()
    {
        OptionQuote Quote(OptionContract one, int index) =>
            new(one, Flat, Pricer(1e-9).Ok(one, Flat, Typical).Price + (index == 20 ? 0.4 : 0)) { Spread = 0.06 };

        CalibrationResult fit = Fit([.. Contracts().Select(Quote)], 0.7);

        Assert.Equal(1 - 1.0 / fit.Residuals.Count, fit.InsideSpread!.Value, 1e-12);
    }

    [Fact]
    public void A_mixing_needs_a_leverage_and_lies_between_0_and_1()
    {
        OptionQuote[] quotes = [.. Contracts().Select(one => OptionQuote.FromImpliedVolatility(one, Flat, 0.2))];

        Assert.Equal(
            "mixing",
            Assert.Throws<InvalidInputException>(() => new Calibrator(new() { Mixing = 0.5 }).Calibrate(quotes)).Field
        );
        Assert.Equal("mixing", Assert.Throws<InvalidInputException>(() => Fit(quotes, 1.5)).Field);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void The_fit_to_noisy_quotes_moves_smoothly_with_one_of_their_close_expiries()
    {
        double[] expiries = [0.5, 0.55, 0.6];
        OptionQuote Noisy(double strike, double expiry, double rise) =>
            OptionQuote.FromImpliedVolatility(
                new(OptionType.Put, strike, expiry),
                new(100, 0.03),
                0.2 - 0.2 * Math.Log(strike / 100) + 1e-3 * Math.Sin(strike * expiry) + (expiry == 0.55 ? rise : 0)
            );
        var held = new Dictionary<HestonParameter, double> { [HestonParameter.Kappa] = 2 };
        var calibrator = new Calibrator(new() { Leverage = true, Fixed = held });
        double[] Wings(double rise)
        {
            OptionQuote[] quotes =
            [
                .. from expiry in expiries from step in Enumerable.Range(0, 12) select Noisy(75 + 5 * step, expiry, rise),
            ];
            Leverage leverage = calibrator.Calibrate(quotes).Model.Leverage!;
            return [.. from time in expiries from spot in (double[])[70, 135] select Math.Log(leverage.At(time, spot))];
        }

        double[][] wings = [.. Enumerable.Range(-4, 9).Select(step => Wings(4e-4 * step))];
        IEnumerable<double> bends =
            from step in Enumerable.Range(1, 7)
            from place in Enumerable.Range(0, 6)
            select Math.Abs(wings[step - 1][place] - 2 * wings[step][place] + wings[step + 1][place]);
        Assert.InRange(bends.Max(), 0, 0.01);
    }

    [Theory]
    [InlineData(2, 0.05)]
    [InlineData(40, 1e-3)]
    public void The_tangents_are_the_differences_of_the_forward_run(int timeSteps, double share)
    {
        Market market = Flat with { CashDividends = [new(0.15, 2)] };
        OptionQuote[] quotes =
        [
            .. Contracts().Where(one => one.Maturity == 0.4).Select(one => OptionQuote.FromImpliedVolatility(one, market, 0.22)),
        ];
        SlicePlan plan = SlicePlan.For([new(quotes)])[0];
        using var pricer = new SmilePricer(Typical, market, [0.4], level: 2, SparseSolver.Select("auto"), timeTolerance: 1e-9);
        pricer.Begin(plan.Smile, []);
        double[] point = [.. plan.Knots.Select(x => 0.3 * Math.Sin(8 * x))];

        Assert.All(
            pricer.Gradients(plan.Knots, point, timeSteps),
            (gradient, knot) =>
            {
                double[] Moved(double by) =>
                    pricer.Price(plan.Knots, [.. point.Select((z, k) => k == knot ? z + by : z)], default).TimeValues;
                double[] differences = [.. Moved(1e-3).Zip(Moved(-1e-3), (up, down) => (up - down) / 2e-3)];
                AssertClose(differences, gradient, share * differences.Max(Math.Abs));
            }
        );
    }

    [Fact]
    public void A_few_quotes_that_dominate_the_error_are_named_and_the_fit_is_not_called_poor()
    {
        OptionQuote Quote(OptionContract one, int index) =>
            new(one, Flat, Pricer(1e-9).Ok(one, Flat, Typical).Price * (index is 3 or 20 or 37 ? 1.9 : 1));

        CalibrationResult fit = Fit([.. Contracts().Select(Quote)], 1);

        Assert.StartsWith("3 quotes dominate the error", fit.Warnings[0]);
        Assert.False(fit.IsAbsurd);
    }

    private static CalibrationResult Fit(OptionQuote[] quotes, double mixing) =>
        new Calibrator(new() { Leverage = true, Mixing = mixing }).Calibrate(quotes);

    /// <summary>Options out of the money at three expiries, within two deviations.</summary>
    private static IEnumerable<OptionContract> Contracts() =>
        from maturity in (double[])[0.1, 0.4, 1]
        from k in Enumerable.Range(-8, 15)
        select new OptionContract(
            k < 0 ? OptionType.Put : OptionType.Call,
            100 * Math.Exp(0.05 * k * Math.Sqrt(maturity)),
            maturity
        );

    private static void AssertResidualsArePrices(CalibrationResult fit) =>
        Assert.All(
            fit.Residuals.Where((_, index) => index % 4 == 0),
            residual =>
                Assert.Equal(
                    Pricer(1e-5).Ok(residual.Quote.Contract, fit.Market, fit.Model).Price,
                    residual.ModelPrice,
                    1e-5 * residual.Quote.Contract.Strike
                )
        );
}
