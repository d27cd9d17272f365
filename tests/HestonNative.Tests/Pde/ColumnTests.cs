using HestonNative.Benchmarks;
using HestonNative.Benchmarks.Judge;
using HestonNative.Pde;
using HestonNative.Pricing;

namespace HestonNative.Tests.Pde;

/// <summary>Books that are solved as columns, against prices that owe them nothing.</summary>
public class ColumnTests
{
    private static readonly FittedModel Fit = FittedModel.FromJson(File.ReadAllText(Support.DataFile("book-model.json")));

    private static readonly Market Curved = new(100)
    {
        Rate = RateCurve.FromZeroRates([(0.3, 0.02), (1, 0.04)]),
        Dividend = RateCurve.FromZeroRates([(0.5, 0.03), (1, 0.01)]),
    };

    /// <summary>The expected prices are the means of a solve on meshes of their own and of an independent prototype.</summary>
    [Theory]
    [InlineData(1e-4, 20)]
    [InlineData(1e-5, 4)]
    public void A_book_under_a_fitted_leverage_has_its_reference_prices(double tolerance, int ofEachKind)
    {
        Dictionary<string, string>[] rows = [.. Support.Rows("book.csv").Where((_, i) => i % 250 < ofEachKind)];
        PricingRequest[] book = [.. Support.FittedBook("book.csv").Where((_, i) => i % 250 < ofEachKind)];
        Assert.All(
            rows.Zip(book, Support.Pricer(tolerance).PriceAll(book)),
            row =>
            {
                Assert.Equal(PriceStatus.Ok, row.Third.Status);
                double allowed = tolerance * row.Second.Unit + Support.Number(row.First["accuracy"]);
                Assert.Equal(Support.Number(row.First["expected"]), row.Third.Price, allowed);
            }
        );
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Americans_deep_in_the_money_have_the_default_tolerance()
    {
        (Dictionary<string, string> Cells, PricingRequest Request)[] rows =
        [
            .. Support
                .Rows("book.csv")
                .Zip(Support.FittedBook("book.csv"))
                .Where(row => row.First["id"] is "american-61" or "american-85" or "american-107"),
        ];
        Assert.Equal(3, rows.Length);
        Assert.All(
            rows.Zip(Support.Pricer(1e-5).PriceAll([.. rows.Select(row => row.Request)])),
            row => Assert.Equal(Support.Number(row.First.Cells["expected"]), row.Second.Price, 1e-5 * row.First.Request.Unit)
        );
    }

    /// <summary>Between them these books have every kind of contract, with a leverage, pieces and cash dividends.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(27)]
    [Trait("Needs", "NativeSpeed")]
    public void A_book_whose_variance_has_no_noise_agrees_with_the_judge(int number)
    {
        PricingRequest[] book = Array.ConvertAll(RandomBook(number), RandomContracts.WithoutNoise);
        Assert.All(
            book.Zip(Support.Pricer(1e-4).PriceAll(book)),
            row =>
            {
                Verdict verdict = BlackScholesJudge.Price(row.First, 4e-5 * row.First.Unit);
                Assert.Equal(PriceStatus.Ok, row.Second.Status);
                Assert.Equal(verdict.Price, row.Second.Price, 1e-4 * row.First.Unit + verdict.Doubt);
            }
        );
    }

    /// <summary>
    /// These have a window's end, a new piece, a rough leverage, a far strike, dates that cut a cell, far longer company,
    /// and a variance that sticks at zero. Each lets levels agree on a wrong price. The true prices are from meshes of their own.
    /// </summary>
    [Theory]
    [InlineData(84, 1e-5)]
    [InlineData(330, 1e-4)]
    [InlineData(783, 1e-5)]
    [InlineData(1500, 1e-5)]
    [InlineData(2071, 1e-4)]
    [InlineData(2084, 1e-4)]
    [InlineData(3235, 1e-5)]
    [InlineData(3553, 1e-4)]
    [Trait("Needs", "NativeSpeed")]
    public void A_hard_row_has_its_tolerance_in_a_book(int seed, double tolerance)
    {
        (int number, int row) = Math.DivRem(seed, RandomContracts.BookSize);
        PricingRequest[] book = RandomBook(number);
        var alone = new HestonPricer(new PricerOptions { Accuracy = new(tolerance / 4), UsesColumns = false });
        Assert.Equal(
            alone.PriceAll([book[row]])[0].Price,
            Support.Pricer(tolerance).PriceAll(book)[row].Price,
            tolerance * book[row].Unit
        );
    }

    /// <summary>A noisy variance has tails that reach strikes far beyond the deviation. A leverage of 1 leaves the model Heston's.</summary>
    [Theory]
    [InlineData(-0.4)]
    [InlineData(0.4)]
    public void Far_strikes_in_a_fat_tail_have_fouriers_prices(double rho)
    {
        HestonModel plain = Support.Typical with { V0 = 0.06, Kappa = 32, Theta = 0.08, Sigma = 6.4, Rho = rho };
        OptionContract[] contracts =
        [
            .. ((double[])[45, 51, 60, 170, 200]).Select(strike => new OptionContract(OptionType.Put, strike, 0.15)),
        ];
        PriceResult[] Price(HestonModel model) =>
            Support.Pricer(1e-5).PriceAll(Array.ConvertAll(contracts, one => new PricingRequest(one, Curved, model)));
        Assert.All(
            contracts.Zip(Price(plain), Price(plain with { Leverage = new([new(1, 100, 1)]) })),
            row => Assert.Equal(row.Second.Price, row.Third.Price, 1e-5 * row.First.Strike)
        );
    }

    /// <summary>So many Europeans are priced from the density. A put is worth most on the mesh's low end, and so needs what reaches it.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Many_europeans_under_a_constant_leverage_have_fouriers_prices(int seed)
    {
        var random = new Random(seed);
        HestonModel plain = Support.Typical with { Sigma = 0.4 * seed };
        OptionType[] types = [OptionType.Put, OptionType.Call, OptionType.DigitalPut];
        OptionContract[] contracts =
        [
            .. from k in Enumerable.Range(0, 120)
            let maturity = 0.1 + 2 * random.NextDouble()
            select new OptionContract(types[k % 3], 100 * Math.Exp((random.NextDouble() - 0.6) * Math.Sqrt(maturity)), maturity),
        ];
        PriceResult[] Price(HestonModel model) =>
            Support.Pricer(1e-5).PriceAll(Array.ConvertAll(contracts, one => new PricingRequest(one, Curved, model)));
        Assert.All(
            contracts.Zip(Price(plain), Price(plain with { Leverage = new([new(1, 100, 1)]) })),
            row =>
            {
                Assert.Equal(PriceStatus.Ok, row.Third.Status);
                Assert.Equal(row.Second.Price, row.Third.Price, 1e-5 * (row.First.IsDigital ? 1 : row.First.Strike));
            }
        );
    }

    /// <summary>The mesh's ends are only discounted, so under a carry they err by as much as paths get there.</summary>
    [Fact]
    public void A_long_put_far_out_of_the_money_under_a_carry_has_fouriers_price()
    {
        OptionContract put = new(OptionType.Put, 62.84, 2.025);
        HestonModel plain = new(0.042, 6.7, 0.021, 0.65, -0.63);
        double Price(HestonModel model) => Support.Pricer(1e-5).Ok(put, new(100, 0.053), model).Price;
        Assert.Equal(Price(plain), Price(plain with { Leverage = new([new(1, 100, 1)]) }), 0.5e-5 * put.Strike);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Under_a_constant_leverage_prices_and_risk_are_fouriers(bool hasPieces, bool hasJumps)
    {
        HestonModel plain = Support.Typical with
        {
            LaterPieces = hasPieces ? [new(0.4, 1, 0.09, 0.7, -0.3)] : [],
            Jumps = hasJumps ? new(0.4, -0.1, 0.1) : null,
        };
        OptionContract[] contracts =
        [
            .. from type in (OptionType[])[OptionType.Put, OptionType.Call, OptionType.DigitalCall]
            from terms in ((double Strike, double Maturity)[])[(90, 0.7), (104, 1.3)]
            select new OptionContract(type, terms.Strike, terms.Maturity),
        ];
        var pricer = new HestonPricer(new PricerOptions { Accuracy = new(1e-4), Risk = true });
        PriceResult[] Price(HestonModel model) =>
            pricer.PriceAll(Array.ConvertAll(contracts, one => new PricingRequest(one, Curved, model)));
        Assert.All(
            contracts.Zip(Price(plain), Price(plain with { Leverage = new([new(1, 100, 1)]) })),
            row =>
            {
                double unit = row.First.IsDigital ? 1 : row.First.Strike;
                Assert.Equal((PricingMethod.Fourier, PricingMethod.Pde), (row.Second.Method, row.Third.Method));
                Assert.Equal(row.Second.Price, row.Third.Price, 1e-4 * unit);
                Assert.All(
                    Sensitivities(row.Second).Zip(Sensitivities(row.Third)),
                    pair => Assert.Equal(pair.First, pair.Second, 0.02 * Math.Abs(pair.First) + 2e-4 * unit)
                );
            }
        );
    }

    /// <summary>Each of these must be priced by its columns, and not be left to a solve of its own.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Needs", "NativeSpeed")]
    public void Every_kind_of_contract_is_a_column(bool hasJumps)
    {
        OptionContract put = new(OptionType.Put, 105, 1);
        OptionContract[] contracts =
        [
            put.American(),
            put with
            {
                Exercise = Exercise.Bermudan(0.3, 0.6),
            },
            put with
            {
                Barrier = new(80, null, Knock.Out, 2),
            },
            put with
            {
                Barrier = new(null, 115) { Watch = BarrierWatch.Between(0.2, 0.7) },
            },
            put with
            {
                Barrier = new(80, 120, Knock.Out, 1),
            },
            put with
            {
                Barrier = new(80, 130),
                Maturity = 0.8,
            },
            put with
            {
                Barrier = new(75, 120) { Watch = BarrierWatch.Between(0.5, null) },
            },
            put with
            {
                Barrier = new(85, null) { Watch = BarrierWatch.OnDates(Enumerable.Range(1, 26).Select(k => k / 26.0)) },
            },
            new(OptionType.Autocall, 100, 1)
            {
                Autocall = new([new(0.3, 103, 85), new(0.6, 103, 85), new(1, 103, 85)], 0.03) { HasMemory = true },
            },
        ];
        Market market = Curved with { CashDividends = [new(0.45, 1.5)] };
        HestonModel model = Support.Typical with { Jumps = hasJumps ? new(0.3, -0.1, 0.1) : null };
        PricingRequest[] book = Array.ConvertAll(contracts, contract => new PricingRequest(contract, market, model));
        Column[] columns = Array.ConvertAll(
            book,
            request =>
            {
                Leg leg = Assert.Single(new Decomposition(request).Legs);
                return new Column(
                    leg.Problem.Timeline(request.Contract.Maturity),
                    [new(model.V0, leg.X, request.Contract.Maturity, 1e-4)],
                    leg.X,
                    default
                );
            }
        );
        new ColumnRefinement().Solve(columns, default);

        var alone = new HestonPricer(new PricerOptions { Accuracy = new(3e-5), UsesColumns = false });
        Assert.All(
            book.Zip(columns, alone.PriceAll(book)),
            row =>
            {
                Assert.True(row.Second is { IsResolvable: true, IsDone: true });
                Assert.Equal(row.Third.Price / row.First.Unit, row.Second.Answers[0].Value, 1.3e-4);
            }
        );
    }

    [Fact]
    public void Neither_threads_nor_shards_change_a_digit()
    {
        PricingRequest[] book =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(k => new PricingRequest(
                    new(k % 3 == 0 ? OptionType.Call : OptionType.Put, 6000 + 4 * k, 0.1 + k % 17 / 20.0),
                    Fit.Market!,
                    Fit.Model
                )),
        ];
        HestonPricer Pricer(int threads) => new(new PricerOptions { Accuracy = new(1e-3), Threads = threads });
        PriceResult[] whole = Pricer(1).PriceAll(book);
        Assert.Equal(whole, Pricer(3).PriceAll(book));

        int[] groups = Pricer(1).Groups(book);
        Assert.Equal(3, groups.Distinct().Count());
        foreach (IGrouping<int, int> shard in Enumerable.Range(0, book.Length).GroupBy(row => groups[row] % 2))
        {
            Assert.Equal(shard.Select(row => whole[row]), Pricer(1).PriceAll([.. shard.Select(row => book[row])]));
        }
    }

    /// <summary>Its one step from the maturity to the change of the leverage erred alike on three levels.</summary>
    [Fact]
    public void A_barrier_that_expires_just_after_the_leverage_changes_is_right()
    {
        Leverage leverage = new([new(0.94, 60, 0.7), new(0.94, 100, 1), new(2, 60, 2), new(2, 100, 1)]);
        PricingRequest request = new(
            new(OptionType.Put, 95, 1.02) { Barrier = new(60, null) },
            new(100, 0.03),
            new(0.09, 1, 0.09, 0, 0) { Leverage = leverage }
        );
        PriceResult result = Support.Pricer(1e-4).Ok(request.Contract, request.Market, request.Model);
        Assert.Equal(BlackScholesJudge.Price(request, 1e-3).Price, result.Price, 0.5e-4 * request.Unit);
    }

    /// <summary>Columns would miss the first of these dates, and would take thousands of steps for the second.</summary>
    [Theory]
    [InlineData(1.5e-9)]
    [InlineData(0.9999)]
    public void A_barrier_date_next_to_either_end_of_the_life_gets_a_solve_of_its_own(double time)
    {
        OptionContract put = new(OptionType.Put, 110, 1) { Barrier = new(101, null) { Watch = BarrierWatch.OnDates(time) } };
        Leg leg = Assert.Single(new Decomposition(new(put, Curved, Support.Typical)).Legs);
        Assert.False(new Column(leg.Problem.Timeline(1), [new(Support.Typical.V0, leg.X, 1, 1e-4)], leg.X, default).IsResolvable);
    }

    private static PricingRequest[] RandomBook(int number) =>
        [
            .. Enumerable
                .Range(number * RandomContracts.BookSize, RandomContracts.BookSize)
                .Select(seed => RandomContracts.Draw(SweepKind.Books, seed)),
        ];

    private static double[] Sensitivities(PriceResult result)
    {
        (Greeks greeks, Risk risk) = (result.Greeks!.Value, result.Risk!);
        return
        [
            10 * greeks.Delta,
            100 * greeks.Gamma,
            greeks.Vega,
            greeks.TimeDecay,
            risk.ByKappa,
            risk.ByTheta,
            risk.BySigma,
            risk.ByRho,
            risk.ByRate,
            risk.ByDividend,
        ];
    }
}
