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
    [Trait("Needs", "NativeSpeed")]
    public void Every_row_is_ok_and_within_its_tolerance(string file, PricingMethod method, double tolerance) =>
        Check(Support.Rows(file), new PricerOptions { Method = method, Accuracy = new(tolerance) });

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
            double allowed = options.Accuracy!.Tolerance * requests[i].Contract.Unit + Support.Number(rows[i]["accuracy"]);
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
            Exercise = row["exercise"] == "american" ? Exercise.American : Exercise.European,
            Barrier = row.TryGetValue("knock", out string? knock)
                ? new(
                    Optional("lower_barrier"),
                    Optional("upper_barrier"),
                    Enum.Parse<Knock>(knock, true),
                    Optional("rebate") ?? 0
                )
                : null,
        };
        var market = new Market(At("spot"), At("rate"), At("dividend"))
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
