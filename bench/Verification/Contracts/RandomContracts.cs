namespace HestonNative.Benchmarks;

internal enum SweepKind
{
    European,
    American,
    Barrier,
    Bermudan,
    Dividends,

    /// <summary>Barriers on dates or in windows, and touches.</summary>
    Schedules,

    /// <summary>Models whose parameters change.</summary>
    Pieces,

    /// <summary>Those of <see cref="MeetingEvents"/>.</summary>
    Events,
    Asian,
    ForwardStart,
    Autocall,

    /// <summary>Europeans, Americans, barriers, Bermudans, dividends and schedules under jumps.</summary>
    Jumps,

    /// <summary>Those of <see cref="ExtremeContracts.UnderDrift"/>.</summary>
    Drift,

    /// <summary>Those of <see cref="ExtremeContracts.UnderSteps"/>.</summary>
    Steps,

    /// <summary>Europeans under a constant leverage, which Fourier prices too.</summary>
    Leverage,

    /// <summary>Runs of <see cref="RandomContracts.BookSize"/> contracts of all kinds, each on one of <see cref="RandomMarkets"/>.</summary>
    Books,

    /// <summary>Cliquets and variance swaps.</summary>
    Resets,

    /// <summary>Asians, forward starts, cliquets and variance swaps, each on one of <see cref="RandomMarkets"/>.</summary>
    Paths,
}

/// <summary>
/// Seeded contracts: maturity one day to 10 years, v0 0.005–0.5, κ 0.3–15, θ 0.01–0.3, σ 0.1–3, ρ −0.95 to 0.5, rate −0.01 to 0.08,
/// dividend 0–0.05, and strikes to three deviations. Three in four are drawn evenly in the logarithm, and the rest evenly.
/// Harsh ones go further: one hour to 30 years, v0 0.0001–1, κ 0.1–30, θ 0.005–0.5, σ 0.05–4, and |ρ| up to 0.99, often near it.
/// </summary>
internal static class RandomContracts
{
    public const int BookSize = 16;

    private const double Spot = 100;

    public static PricingRequest Draw(SweepKind kind, int seed, bool harsh = false)
    {
        var random = new Random(unchecked(seed * 7919 + (int)kind));
        return kind switch
        {
            SweepKind.Schedules => Scheduled(Plain(SweepKind.Barrier, random, harsh), random),
            SweepKind.Pieces => InPieces(random, harsh),
            SweepKind.Events => MeetingEvents.Draw(random),
            SweepKind.Asian => RandomStructures.Asian(CallOrPut(random, harsh), random),
            SweepKind.ForwardStart => RandomStructures.ForwardStart(CallOrPut(random, harsh), random),
            SweepKind.Autocall => RandomStructures.Autocall(CallOrPut(random, harsh), random),
            SweepKind.Jumps => RandomStructures.WithJumps(Draw((SweepKind)(seed % 6), seed, harsh), random),
            SweepKind.Drift => ExtremeContracts.UnderDrift(random),
            SweepKind.Steps => ExtremeContracts.UnderSteps(WithoutNoise(Draw((SweepKind)(seed % 6), seed, harsh)), random),
            SweepKind.Leverage => WithConstantLeverage(Plain(SweepKind.European, random, harsh), random),
            SweepKind.Books => InBook(random, RandomMarkets.Draw(new Random(seed / BookSize), Spot)),
            SweepKind.Resets => RandomStructures.OnResets(CallOrPut(random, harsh), random),
            SweepKind.Paths => OnPath(random, RandomMarkets.Draw(random, Spot)),
            _ => Plain(kind, random, harsh),
        };
    }

    /// <summary>The same with σ = 0, which is Black and Scholes's model with a volatility that moves in time.</summary>
    public static PricingRequest WithoutNoise(PricingRequest request) =>
        request with
        {
            Model = request.Model with
            {
                Sigma = 0,
                LaterPieces =
                [
                    .. request.Model.LaterPieces.Select(one => new HestonPiece(one.Start, one.Kappa, one.Theta, 0, one.Rho)),
                ],
            },
        };

    /// <summary>A constant L = c is Heston's model with c² v0, c² θ and c σ. Any other model is given back as it is.</summary>
    public static HestonModel WithoutConstantLeverage(HestonModel model) =>
        model is { Leverage.Points: [{ Value: var c }], LaterPieces: [] } ? Scaled(model, c) with { Leverage = null } : model;

    private static PricingRequest WithConstantLeverage(PricingRequest request, Random random)
    {
        double c = double.Lerp(0.5, 2, random.NextDouble());
        return request with { Model = Scaled(request.Model, 1 / c) with { Leverage = new([new(1, Spot, c)]) } };
    }

    private static HestonModel Scaled(HestonModel model, double c) =>
        model with
        {
            V0 = c * c * model.V0,
            Theta = c * c * model.Theta,
            Sigma = c * model.Sigma,
        };

    private static PricingRequest InBook(Random random, (HestonModel Model, Market Market) book)
    {
        PricingRequest On(SweepKind kind) =>
            OfKind(
                kind,
                random,
                book.Model,
                book.Market,
                Math.Round(random.Next(14, 1 + 365 * (int)RandomMarkets.LongestLife) / 365.0, 4)
            );
        OptionContract contract = random.Next(8) switch
        {
            0 => On(SweepKind.European).Contract,
            1 or 2 => On(SweepKind.American).Contract,
            3 => On(SweepKind.Bermudan).Contract,
            4 or 5 => On(SweepKind.Barrier).Contract,
            6 => Scheduled(On(SweepKind.Barrier), random).Contract,
            _ => RandomStructures.Autocall(On(SweepKind.European), random).Contract,
        };
        return new(contract, book.Market, book.Model);
    }

    private static PricingRequest OnPath(Random random, (HestonModel Model, Market Market) book)
    {
        double maturity = random.Next(14, 1 + 365 * (int)RandomMarkets.LongestLife) / 365.0;
        PricingRequest plain = AsEuropean(OfKind(SweepKind.American, random, book.Model, book.Market, maturity));
        return random.Next(5) switch
        {
            0 or 1 => RandomStructures.Asian(plain, random),
            2 => RandomStructures.ForwardStart(plain, random),
            _ => RandomStructures.OnResets(plain, random),
        };
    }

    private static PricingRequest CallOrPut(Random random, bool harsh) => AsEuropean(Plain(SweepKind.American, random, harsh));

    private static PricingRequest AsEuropean(PricingRequest request) =>
        request with
        {
            Contract = request.Contract with { Exercise = Exercise.European },
        };

    /// <summary>Up to 60 dates, evenly spaced or not, or a window. A quarter are touches, and some have dividends or early exercise.</summary>
    private static PricingRequest Scheduled(PricingRequest request, Random random)
    {
        (OptionContract contract, Market market, _) = request;
        (OptionBarrier barrier, double maturity, int dates) = (
            contract.Barrier!,
            contract.Maturity,
            (int)Math.Pow(61, random.NextDouble())
        );
        double[] uneven = [.. Enumerable.Range(0, dates + 1).Select(_ => maturity * random.NextDouble()).Order()];
        BarrierWatch watch = random.Next(8) switch
        {
            0 => BarrierWatch.Between(uneven[^2], uneven[^1]),
            1 => BarrierWatch.Between(uneven[dates / 2], null),
            2 => BarrierWatch.Between(null, uneven[dates / 2]),
            3 or 4 => BarrierWatch.OnDates(uneven[1..]),
            _ => BarrierWatch.OnDates(Enumerable.Range(1, dates).Select(i => maturity * i / dates)),
        };
        OptionBarrier levels = new(barrier.Lower, barrier.Upper) { Watch = random.Next(3) == 0 ? BarrierWatch.Always : watch };
        contract = contract with { Barrier = barrier with { Watch = watch } };
        bool mayExercise = !contract.IsDigital && barrier.Knock == Knock.Out;
        return random.Next(16) switch
        {
            0 or 1 => request with { Contract = OptionContract.NoTouch(levels, maturity) },
            2 or 3 => request with
            {
                Contract = OptionContract.OneTouch(levels, maturity) with { PaidAtExpiry = dates % 2 == 0 },
            },
            4 when mayExercise => request with { Contract = contract with { Exercise = Exercise.American } },
            5 when mayExercise => request with
            {
                Contract = contract with { Exercise = Exercise.Bermudan(maturity / 2, uneven[^2]) },
            },
            6 => new(contract, market with { CashDividends = [new(maturity / 2, 1), new(uneven[^1], 1)] }, request.Model),
            _ => request with { Contract = contract },
        };
    }

    /// <summary>Up to four later pieces, each drawn afresh over the whole ranges. Two in three are plain Europeans.</summary>
    private static PricingRequest InPieces(Random random, bool harsh)
    {
        PricingRequest request = Plain(random.Next(3) > 0 ? SweepKind.European : (SweepKind)random.Next(1, 5), random, harsh);
        double[] starts =
        [
            .. Enumerable.Range(0, random.Next(1, 5)).Select(_ => request.Contract.Maturity * random.NextDouble()).Order(),
        ];
        HestonPiece Piece(double start) =>
            Plain(SweepKind.European, random, harsh).Model is var m ? new(start, m.Kappa, m.Theta, m.Sigma, m.Rho) : default;
        return request with { Model = request.Model with { LaterPieces = Array.ConvertAll(starts, Piece) } };
    }

    private static PricingRequest Plain(SweepKind kind, Random random, bool harsh)
    {
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        bool Chance(int oneIn) => random.Next(oneIn) == 0;
        bool evenly = Chance(4);
        double Scale(double low, double high) => evenly ? Even(low, high) : Math.Exp(Even(Math.Log(low), Math.Log(high)));

        HestonModel model = harsh
            ? new(Scale(1e-4, 1), Scale(0.1, 30), Scale(0.005, 0.5), Scale(0.05, 4), 0.99 * Math.Sin(Even(-2, 2)))
            : new(Scale(0.005, 0.5), Scale(0.3, 15), Scale(0.01, 0.3), Scale(0.1, 3), Even(-0.95, 0.5));
        double maturity = harsh ? Scale(1e-4, 30) : Math.Round(Scale(1, 3650)) / 365;
        var market = new Market(Spot, Even(-0.01, 0.08), Chance(3) ? 0 : Even(0, 0.05));
        return OfKind(kind, random, model, market, maturity);
    }

    private static PricingRequest OfKind(SweepKind kind, Random random, HestonModel model, Market market, double maturity)
    {
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        bool Chance(int oneIn) => random.Next(oneIn) == 0;
        double deviation = Math.Sqrt(model.TotalVariance(maturity));
        double strike =
            market.Forward(maturity) * Math.Exp(deviation * Even(-3, 3) / (kind != SweepKind.European && Chance(2) ? 3 : 1));
        var type = (OptionType)(
            kind is SweepKind.European or SweepKind.Barrier && Chance(3)
                ? random.Next(2, kind == SweepKind.European ? 5 : 4)
                : random.Next(2)
        );
        var contract = new OptionContract(type, strike, maturity)
        {
            Wing = type == OptionType.Butterfly ? strike * Math.Min(0.9, deviation * Even(0.1, 1)) : 0,
        };
        int dates = random.Next(2, 13),
            sides = random.Next(3);
        if (kind == SweepKind.Barrier || (kind == SweepKind.Dividends && Chance(4)))
        {
            double Level(int sign) => Spot * Math.Exp(sign * deviation * Even(0.05, 2.5));
            Knock knock = kind == SweepKind.Barrier && Chance(3) ? Knock.In : Knock.Out;
            contract = contract with
            {
                Barrier = new(
                    sides != 0 ? Level(-1) : null,
                    sides != 1 ? Level(1) : null,
                    knock,
                    Chance(3) ? 0.03 * (contract.IsDigital ? 1 : strike) : 0
                ),
            };
        }

        if (kind == SweepKind.Dividends)
        {
            (int count, double offset, double amount) = (1 + dates / 4, Even(0.05, 1), Even(0.3, 3));
            market = market with
            {
                Dividend = 0,
                CashDividends =
                [
                    .. Enumerable.Range(0, count).Select(i => new CashDividend(maturity * (i + offset) / count, amount)),
                ],
            };
        }

        Exercise exercise =
            kind == SweepKind.Bermudan ? Exercise.Bermudan(Enumerable.Range(1, dates).Select(i => maturity * i / dates))
            : kind == SweepKind.American || (kind == SweepKind.Dividends && !Chance(3)) ? Exercise.American
            : Exercise.European;
        return new PricingRequest(contract with { Exercise = exercise }, market, model);
    }
}
