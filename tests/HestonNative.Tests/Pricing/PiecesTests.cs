using HestonNative.Benchmarks;

namespace HestonNative.Tests.Pricing;

/// <summary>Models whose parameters change.</summary>
public class PiecesTests
{
    private static readonly Market Market = new(100, 0.05, 0.02);
    private static readonly OptionContract Put = new(OptionType.Put, 105, 1);

    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(1e-9, 2e-3)]
    public void Equal_pieces_are_the_constant_model(double change, double slack)
    {
        HestonModel pieces = Support.Typical with
        {
            LaterPieces = [new(0.2, 2 + change, 0.06, 0.5, -0.7), new(0.7, 2, 0.06, 0.5, -0.7)],
        };
        Assert.All((OptionContract[])[Put, Put.American(), Put with { Barrier = new(lower: 80) }], contract =>
            Assert.Equal(
                Support.Pricer(1e-5).Ok(contract, Market, Support.Typical).Price,
                Support.Pricer(1e-5).Ok(contract, Market, pieces).Price,
                contract == Put ? 1e-8 : slack
            )
        );
    }

    [Fact]
    public void One_hard_piece_among_mild_ones_is_resolved()
    {
        var model = new HestonModel(0.01878, 0.7715, 0.02064, 2.684, 0.4395)
        {
            LaterPieces =
            [
                new(0.2193, 13.05, 0.01461, 1.159, -0.7191),
                new(0.2576, 0.4163, 0.01803, 0.5833, 0.349),
                new(0.3803, 1.343, 0.02352, 0.1713, 0.1789),
                new(0.7447, 4.456, 0.2743, 2.618, -0.6065),
            ],
        };
        (var put, var market) = (new OptionContract(OptionType.Put, 101.17, 0.7562), new Market(100, 0.046));
        var pde = new HestonPricer(new() { Accuracy = new(1e-4), Method = PricingMethod.Pde });
        Assert.Equal(new HestonPricer().Ok(put, market, model).Price, pde.Ok(put, market, model).Price, 1e-4 * put.Strike);
    }

    [Fact]
    public void Without_noise_in_the_variance_the_price_is_black_and_scholess_at_its_mean()
    {
        // With κ = 1000 the variance is θ, but for a lag of 1/κ.
        var model = new HestonModel(0.04, 1000, 0.04, 0, 0) { LaterPieces = [new(0.25, 1000, 0.16, 0, 0), new(2, 1, 9, 1, 0)] };
        Greeks greeks = Support.Pricer(1e-5, greeks: true).Ok(Put, Market, model).Greeks!.Value;
        Assert.Equal(Math.Sqrt(0.25 * 0.04 + 0.75 * 0.16 - 0.12 / 1000), greeks.ImpliedVolatility!.Value, 1e-10);
    }

    [Fact]
    public void Both_methods_give_the_same_risk() => Assert.All(Europeans(12), request =>
        {
            double[] Of(PricingMethod method) =>
                Sensitivities.Of(
                    new HestonPricer(new() { Risk = true, Method = method }).Ok(request.Contract, request.Market, request.Model)
                );
            Assert.All(Of(PricingMethod.Fourier).Zip(Of(PricingMethod.Pde)), pair =>
                Assert.Equal(pair.First, pair.Second, 0.01 * Math.Abs(pair.First) + 1e-4)
            );
        });

    [Fact]
    public void Maturities_on_both_sides_of_a_change_get_their_own_prices_in_one_book()
    {
        HestonModel model = Support.Typical with { LaterPieces = [new(0.6, 5, 0.3, 1.2, 0.4)] };
        PricingRequest[] book =
        [
            .. ((double[])[0.55, 0.6, 0.7, 0.9]).Select(years => new PricingRequest(
                Put with
                {
                    Maturity = years,
                },
                Market,
                model
            )),
        ];
        Support.AssertClose(
            new HestonPricer().PriceAll(book).Select(result => result.Price),
            Support.Pricer(1e-5, PricingMethod.Pde).PriceAll(book).Select(result => result.Price),
            1e-3
        );
    }

    [Fact]
    public void Pieces_must_ascend_from_after_today() =>
        Assert.All(
            (double[][])
                [
                    [0],
                    [0.5, 0.5],
                    [0.5, 0.25],
                ],
            starts =>
                Assert.Equal(
                    "pieces",
                    Assert
                        .Throws<InvalidInputException>(() =>
                            Support.Typical with
                            {
                                LaterPieces = [.. starts.Select(start => new HestonPiece(start, 1, 0.1, 1, 0))],
                            }
                        )
                        .Field
                )
        );

    private static IEnumerable<PricingRequest> Europeans(int count) =>
        from seed in Enumerable.Range(0, count)
        let request = DeskContracts.Draw(SweepKind.European, seed)
        let later = DeskContracts.Draw(SweepKind.European, seed + count).Model
        select request with
        {
            Model = request.Model with
            {
                LaterPieces = [new(0.4 * request.Contract.Maturity, later.Kappa, later.Theta, later.Sigma, later.Rho)],
            },
        };
}
