using System.Diagnostics;
using HestonNative.Calibration;
using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>Runs artifacts/bin/heston as a user does, in the benchmarks' folder.</summary>
internal static class BuiltProgram
{
    /// <summary>Writes calls and puts on flat rates, with any knock-out barriers, and returns the file's name.</summary>
    public static string WriteBook(string name, IEnumerable<PricingRequest> requests)
    {
        static Value Short(double? value) => value is { } number ? TableWriter.Rounded(number, 6) : default;
        using var files = new OutputFiles(CancellationToken.None);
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
                .. Parameters.Names,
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
                        .. Parameters.Of(request.Model).Select(value => Short(value)),
                        Short(request.Contract.Barrier?.Lower),
                        Short(request.Contract.Barrier?.Upper),
                    ]
            )
        );
        files.Commit();
        return name;
    }

    /// <summary>Wall time with start-up, and peak memory.</summary>
    public static (double Seconds, long Bytes) Measure(string arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(Path.Combine(Output.Root, "artifacts", "bin", "heston"), arguments)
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
        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException($"heston {arguments} failed: {errors.Result}");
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
