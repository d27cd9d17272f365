using System.Diagnostics;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Benchmarks;

/// <summary>Runs artifacts/bin/heston as a user does, in the benchmarks' folder.</summary>
internal static class BuiltProgram
{
    // In seconds. Start-up is a small part of a longer run.
    private const double LongRun = 3;

    /// <summary>Writes calls and puts on flat rates, with any knock-out barriers, and returns the file's name.</summary>
    public static string WriteBook(string name, IEnumerable<PricingRequest> requests)
    {
        static Value Short(double? value) => value is { } number ? TableWriter.Rounded(number, 6) : default;
        using var files = new OutputFiles("", CancellationToken.None);
        files.WriteCsv(
            Path.Combine(Output.Folder, name),
            [
                "type",
                "exercise",
                "spot",
                "strike",
                "maturity",
                "rate",
                "dividend",
                .. Parameter.OfHeston.Select(parameter => parameter.Name),
                "lower_barrier",
                "upper_barrier",
            ],
            requests.Select(
                Value[] (request) =>
                    [
                        Words.Of(request.Contract.Type),
                        Words.Of(request.Contract.Exercise.Style),
                        Short(request.Market.Spot),
                        Short(request.Contract.Strike),
                        Short(request.Contract.Maturity),
                        Short(request.Market.Rate.ZeroRate(1)),
                        Short(request.Market.Dividend.ZeroRate(1)),
                        .. ParameterLayout.Plain.ValuesOf(request.Model).Select(value => Short(value)),
                        Short(request.Contract.Barrier?.Lower),
                        Short(request.Contract.Barrier?.Upper),
                    ]
            )
        );
        files.Commit();
        return name;
    }

    /// <summary>Wall time with start-up, and peak memory, of this checkout's program or of another. Some rows may be inexact.</summary>
    public static (double Seconds, long Bytes) Measure(string arguments, string? program = null)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(program ?? Path.Combine(Output.Root, "artifacts", "bin", "heston"), arguments)
            {
                WorkingDirectory = Output.Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        Task drained = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(50))
        {
            process.Refresh();
            peak = Math.Max(peak, PeakOf(process));
        }

        drained.Wait();
        return process.ExitCode is 0 or 1
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException($"heston {arguments} failed: {errors.Result}");
    }

    /// <summary>The difference of a long run and a short one by the PDE on one thread. It leaves out start-up, but not reading and writing.</summary>
    public static double SecondsPerRow(PricingRequest[] requests, string flags, string? program = null)
    {
        double Seconds(int copies)
        {
            // Each copy has another κ, so that no two rows share a solve.
            string book = WriteBook(
                "race.csv",
                from copy in Enumerable.Range(0, copies)
                from request in requests
                select request with
                {
                    Model = request.Model with { Kappa = request.Model.Kappa * (1 + 1e-3 * copy) },
                }
            );
            return Measure($"price {book} --format csv --method pde --threads 1 {flags}", program).Seconds;
        }

        double once = Seconds(1);
        if (once > LongRun)
        {
            return once / requests.Length;
        }

        int extra = (int)Math.Clamp(3 / Math.Max(Seconds(3) - once, 0.04), 2, 80),
            warm = Math.Max(extra / 3, 1);
        return (Seconds(warm + extra) - Seconds(warm)) / (extra * requests.Length);
    }

    private static long PeakOf(Process process)
    {
        try
        {
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
