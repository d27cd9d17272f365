namespace HestonNative.Tests.Pricing;

/// <summary>Published and independently computed prices; each row of the tables names its source and accuracy.</summary>
public class ReferencePriceTests
{
    [Theory]
    [InlineData("european.csv", PricingMethod.Fourier, 1e-10)]
    [InlineData("extremes.csv", PricingMethod.Fourier, 1e-10)]
    [InlineData("european.csv", PricingMethod.Pde, 1e-4)]
    [InlineData("european.csv", PricingMethod.Pde, 1e-6)]
    [InlineData("american.csv", PricingMethod.Pde, 1e-4)]
    [InlineData("american.csv", PricingMethod.Pde, 1e-5)]
    [InlineData("barrier.csv", PricingMethod.Auto, 1e-4)]
    [InlineData("barrier.csv", PricingMethod.Pde, 1e-5)]
    [InlineData("events.csv", PricingMethod.Auto, 1e-4)]
    [InlineData("events.csv", PricingMethod.Auto, 1e-5)]
    public void Every_row_is_ok_and_within_its_tolerance(string file, PricingMethod method, double tolerance) =>
        Check(Support.Rows(file), new PricerOptions { Method = method, Accuracy = new(tolerance) });

    /// <summary>Corners of the model and of every contract. A few digitals with |ρ| = 0.99 may end inexact, but none may be wrong.</summary>
    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    public void No_hard_row_is_ok_and_wrong_and_nearly_all_are_ok(double tolerance)
    {
        Dictionary<string, string>[] rows = Support.Rows("stress.csv");
        PricingRequest[] requests = Array.ConvertAll(rows, Request);
        PriceResult[] results = Support.Pricer(tolerance, PricingMethod.Pde).PriceAll(requests);
        Assert.InRange(results.Count(result => result.Status == PriceStatus.Ok), 0.99 * rows.Length, rows.Length);
        Assert.All(Enumerable.Range(0, rows.Length), i =>
        {
            double claimed = Math.Max(tolerance, results[i].ErrorEstimate) * requests[i].Unit;
            Assert.Equal(Support.Number(rows[i]["expected"]), results[i].Price, claimed + Support.Number(rows[i]["accuracy"]));
        });
    }

    [SkippableTheory]
    [InlineData(SparseBackend.Umfpack)]
    [InlineData(SparseBackend.Managed)]
    public void The_other_back_ends_price_them_too(SparseBackend backend)
    {
        Support.Sparse(backend == SparseBackend.Umfpack ? "umfpack" : "managed");
        Check(
            [
                .. Support.Rows("european.csv")[20..30],
                .. Support.Rows("american.csv")[^4..],
                Support.Rows("american.csv")[11],
                .. Support.Rows("barrier.csv")[^4..],
            ],
            new PricerOptions
            {
                Method = PricingMethod.Pde,
                Accuracy = new(1e-4),
                Backend = backend,
            }
        );
    }

    private static void Check(Dictionary<string, string>[] rows, PricerOptions options)
    {
        PricingRequest[] requests = Array.ConvertAll(rows, Request);
        PriceResult[] results = new HestonPricer(options).PriceAll(requests);
        Assert.All(Enumerable.Range(0, rows.Length), i =>
        {
            double allowed = options.Accuracy!.Tolerance * requests[i].Unit + Support.Number(rows[i]["accuracy"]);
            Assert.True(
                results[i] is { Status: PriceStatus.Ok, Message: null }
                    && Math.Abs(results[i].Price - Support.Number(rows[i]["expected"])) <= allowed,
                $"{rows[i]["id"]}: expected {rows[i]["expected"]}, got {results[i]}"
            );
        });
    }

    private static PricingRequest Request(Dictionary<string, string> row)
    {
        double? Optional(string name) => row.TryGetValue(name, out string? text) ? Support.Number(text) : null;
        double At(string name) => Support.Number(row[name]);
        var contract = new OptionContract(
            Enum.Parse<OptionType>(row["type"].Replace("-", "", StringComparison.Ordinal), true),
            At("strike"),
            At("maturity")
        )
        {
            Wing = Optional("wing") ?? 0,
            Exercise = row.GetValueOrDefault("exercise") switch
            {
                "american" => Exercise.American,
                "bermudan" => Exercise.Bermudan(row["exercise_times"].Split(' ').Select(Support.Number)),
                _ => Exercise.European,
            },
            Barrier = (Optional("lower_barrier") ?? Optional("upper_barrier")) is not null
                ? new(
                    Optional("lower_barrier"),
                    Optional("upper_barrier"),
                    Enum.Parse<Knock>(row.GetValueOrDefault("knock", "out"), true),
                    Optional("rebate") ?? 0
                )
                {
                    Watch = row.TryGetValue("barrier_times", out string? times)
                        ? BarrierWatch.OnDates(times.Split(' ').Select(Support.Number))
                        : BarrierWatch.Between(Optional("barrier_start"), Optional("barrier_end")),
                }
                : null,
        };
        var market = new Market(At("spot"), At("rate"), Optional("dividend") ?? 0)
        {
            CashDividends =
            [
                .. row.GetValueOrDefault("cash_dividends", "")
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => new CashDividend(Support.Number(pair.Split(':')[0]), Support.Number(pair.Split(':')[1]))),
            ],
        };
        return new PricingRequest(contract, market, new HestonModel(At("v0"), At("kappa"), At("theta"), At("sigma"), At("rho")));
    }
}
