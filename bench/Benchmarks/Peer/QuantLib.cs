using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Models;

namespace HestonNative.Benchmarks.Peer;

/// <summary>A finite-difference scheme of QuantLib's, and the proportions of its grid in time, spot and variance.</summary>
internal sealed record GridFamily(string Scheme, int Damping, double Time, double Spot, double Variance)
{
    public int[] Grid(double size) => [.. new[] { Time, Spot, Variance }.Select(share => Math.Max(5, (int)(size * share)))];
}

/// <summary>QuantLib in a Python process, which times its own work on one thread.</summary>
internal sealed class QuantLib : IDisposable
{
    private readonly Process _python;

    public QuantLib()
    {
        _python = Process.Start(
            new ProcessStartInfo(Output.Python, [Path.Combine(AppContext.BaseDirectory, "peer.py")])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment = { ["OMP_NUM_THREADS"] = "1" },
            }
        )!;
        Version = (string)Answer()["version"]!;
    }

    public string Version { get; }

    /// <summary>The price, infinite if QuantLib failed. The maturity must be whole days.</summary>
    public (double Price, double Seconds) Price(PricingRequest request, GridFamily family, double size)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        return Ask(
            new
            {
                job = "price",
                call = contract.Type == OptionType.Call,
                american = contract.Exercise.Style == ExerciseStyle.American,
                spot = market.Spot,
                strike = contract.Strike,
                days = (int)Math.Round(365 * contract.Maturity),
                rate = market.Rate.ZeroRate(1),
                dividend = market.Dividend.ZeroRate(1),
                model = ParameterLayout.Plain.ValuesOf(model),
                barrier = contract.Barrier?.Lower ?? contract.Barrier?.Upper,
                grid = family.Grid(size),
                damping = family.Damping,
                scheme = family.Scheme,
            }
        );
    }

    public (double Rmse, double Seconds) Calibrate(IReadOnlyList<OptionQuote> quotes, HestonModel start) =>
        Ask(
            new
            {
                job = "calibrate",
                spot = quotes[0].Market.Spot,
                model = ParameterLayout.Plain.ValuesOf(start),
                quotes = quotes.Select(quote => new
                {
                    days = (int)Math.Round(365 * quote.Contract.Maturity),
                    strike = quote.Contract.Strike,
                    vol = quote.ImpliedVolatility,
                    rate = quote.Market.Rate.ZeroRate(quote.Contract.Maturity),
                }),
            }
        );

    /// <summary>The time to fit a leverage to a Heston fit's own smooth surface; null if QuantLib failed.</summary>
    public double? FitLeverage(CalibrationResult heston, double mixing)
    {
        double[] maturities = [.. heston.Residuals.Select(residual => residual.Quote.Contract.Maturity).Distinct().Order()];
        (double value, double seconds) = Ask(
            new
            {
                job = "leverage",
                spot = heston.Market.Spot,
                rate = heston.Market.Rate.ZeroRate(maturities[^1]),
                dividend = heston.Market.Dividend.ZeroRate(maturities[^1]),
                model = ParameterLayout.Plain.ValuesOf(heston.Model),
                days = maturities.Select(years => (int)Math.Round(365 * years)).Distinct(),
                mixing,
            }
        );
        return double.IsFinite(value) ? seconds : null;
    }

    public void Dispose()
    {
        _python.StandardInput.Close();
        _python.WaitForExit();
        _python.Dispose();
    }

    /// <summary>Quick work is repeated, and its best time counts, as ours does.</summary>
    private (double, double) Ask(object request)
    {
        (double value, double best) = (0, double.MaxValue);
        for (int call = 0; call < 2 && (call == 0 || best < 0.002); call++)
        {
            _python.StandardInput.WriteLine(JsonSerializer.Serialize(request));
            JsonNode answer = Answer();
            (value, best) = ((double?)answer["value"] ?? double.PositiveInfinity, Math.Min(best, (double)answer["seconds"]!));
        }

        return (value, best);
    }

    private JsonNode Answer() =>
        JsonNode.Parse(
            _python.StandardOutput.ReadLine()
                ?? throw new InvalidOperationException(
                    "QuantLib did not start; install it (Debian: apt-get install quantlib-python)"
                )
        )!;
}
