using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using HestonNative.Study;

namespace HestonNative.Benchmarks.Peer;

/// <summary>The tuned ADI of bench/adi, compiled for this processor. It prices calls and puts per unit of strike.</summary>
internal sealed class Adi
{
    private static readonly string Folder = Path.Combine(Output.Root, "bench", "adi");

    private readonly PriceFunction _price = Marshal.GetDelegateForFunctionPointer<PriceFunction>(
        NativeLibrary.GetExport(NativeLibrary.Load(Compile()), "adi_price")
    );

    private delegate double PriceFunction(in Terms terms, int spotCells, int varianceCells, int steps, int refine, double reach);

    /// <summary>
    /// The mean time of a price with the cheapest single setting that keeps every problem within an error, found with hindsight
    /// and interpolated between settings. If none does, it is the time of the most accurate.
    /// </summary>
    public (double Seconds, bool Reached) SecondsTo(SweepKind kind, Problem[] problems, double error) =>
        SecondsTo(kind.ToString(), problems, error, null);

    /// <summary>The same with the settings of some name, and in a fitted market if one is given.</summary>
    public (double Seconds, bool Reached) SecondsTo(string kind, Problem[] problems, double error, AdiMarket? market)
    {
        Terms[] book = Array.ConvertAll(
            problems,
            problem => Terms.Of(problem.Request) with { LeveragedMarket = market?.Address ?? 0 }
        );
        Measurement best = new(double.PositiveInfinity, 0);
        foreach (Setting setting in Settings(kind))
        {
            (double[] prices, double seconds) = Timing.Once(() => Array.ConvertAll(book, terms => Price(terms, setting)));
            var run = new Measurement(
                prices.Zip(problems, (price, problem) => problem.ErrorOf(price * problem.Request.Unit)).Max(),
                seconds / book.Length
            );
            if (run.Error <= error)
            {
                double share = double.IsFinite(best.Error) ? Math.Log(error / run.Error) / Math.Log(best.Error / run.Error) : 0;
                return (run.Seconds * Math.Pow(best.Seconds / run.Seconds, share), true);
            }

            best = run.Error < best.Error ? run : best;
        }

        return (best.Seconds, false);
    }

    private static IEnumerable<Setting> Settings(string kind) =>
        from line in File.ReadLines(Path.Combine(Folder, "settings.csv"))
        let cells = line.Split(',')
        where cells[0].Equals(kind, StringComparison.OrdinalIgnoreCase)
        let n = Array.ConvertAll(cells[1..], cell => double.Parse(cell, CultureInfo.InvariantCulture))
        select new Setting((int)n[0], (int)n[1], (int)n[2], (int)n[3], (int)n[4], n[5]);

    /// <summary>It is linked apart, since linking with -ffast-math would change this process's rounding of tiny numbers.</summary>
    private static string Compile()
    {
        (string compiled, string library) = (Path.Combine(Output.Folder, "adi.o"), Path.Combine(Output.Folder, "libadi.so"));
        string[] wide = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? ["-mprefer-vector-width=512"] : [];
        Run(["-O3", "-march=native", .. wide, "-ffast-math", "-fPIC", "-c", Path.Combine(Folder, "adi.c"), "-o", compiled]);
        Run(["-shared", compiled, "-o", library, "-lm"]);
        return library;
    }

    private static void Run(string[] arguments)
    {
        using Process compiler = Process.Start("gcc", arguments);
        compiler.WaitForExit();
        if (compiler.ExitCode != 0)
        {
            throw new InvalidOperationException("gcc could not build the ADI");
        }
    }

    /// <summary>Two refinements of one grid, extrapolated at second order.</summary>
    private double Price(in Terms terms, Setting setting)
    {
        double coarse = _price(terms, setting.SpotCells, setting.VarianceCells, setting.Steps, setting.Coarse, setting.Reach),
            fine = _price(terms, setting.SpotCells, setting.VarianceCells, setting.Steps, setting.Fine, setting.Reach);
        return fine + (fine - coarse) / (Math.Pow((double)setting.Fine / setting.Coarse, 2) - 1);
    }

    private readonly record struct Setting(int SpotCells, int VarianceCells, int Steps, int Coarse, int Fine, double Reach);

    /// <summary>The struct Problem of adi.c. Without a market, its rates are flat and it has no leverage.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Terms(
        double Spot,
        double Maturity,
        double Rate,
        double Dividend,
        double V0,
        double Kappa,
        double Theta,
        double Sigma,
        double Rho,
        double Lower,
        double Upper,
        int Call,
        int American,
        nint LeveragedMarket = 0
    )
    {
        public static Terms Of(PricingRequest request)
        {
            (OptionContract contract, Market market, HestonModel model) = request;
            return new(
                market.Spot / contract.Strike,
                contract.Maturity,
                market.Rate.ZeroRate(1),
                market.Dividend.ZeroRate(1),
                model.V0,
                model.Kappa,
                model.Theta,
                model.Sigma,
                model.Rho,
                contract.Barrier?.Lower / contract.Strike ?? 0,
                contract.Barrier?.Upper / contract.Strike ?? 0,
                contract.Type == OptionType.Call ? 1 : 0,
                contract.Exercise.Style == ExerciseStyle.American ? 1 : 0
            );
        }
    }
}
