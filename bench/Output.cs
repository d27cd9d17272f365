using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>What the benchmarks share: their folder, their tables and their way of timing.</summary>
internal static class Output
{
    /// <summary>The checkout: the nearest folder above the program that holds the solution.</summary>
    public static string Root
    {
        get
        {
            var folder = new DirectoryInfo(AppContext.BaseDirectory);
            while (folder.Parent is not null && !File.Exists(Path.Combine(folder.FullName, "HestonNative.sln")))
            {
                folder = folder.Parent;
            }

            return folder.FullName;
        }
    }

    public static string Python =>
        Environment.GetEnvironmentVariable("PYTHON") ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

    public static string Folder => Directory.CreateDirectory(Path.Combine(Root, "artifacts", "bench")).FullName;

    public static void Table(string title, string[] header, IEnumerable<Value[]> rows)
    {
        Console.WriteLine($"\n{title}");
        RowWriter.WriteAll(
            OutputFormat.Table,
            Console.Out,
            header,
            rows.Select(row => Array.ConvertAll(row, cell => cell.Text is null ? TableWriter.Rounded(cell.Number, 3) : cell))
        );
    }

    /// <summary>Measures two things in turn, so that both meet the same load, and gives the pair with the median ratio.</summary>
    public static (T First, T Second) Paired<T>(Func<T> first, Func<T> second, Func<T, double> seconds, int pairs = 3) =>
        Enumerable
            .Range(0, pairs)
            .Select(_ => (First: first(), Second: second()))
            .OrderBy(pair => seconds(pair.Second) / seconds(pair.First))
            .ElementAt(pairs / 2);

    public static (double First, double Second) Paired(Func<double> first, Func<double> second) =>
        Paired(first, second, seconds => seconds);

    /// <summary>The least time of as many calls as fit a budget. Work that outlasts it is called once.</summary>
    public static double Fastest(Action work, double budgetSeconds = 0.3)
    {
        double Once() =>
            Timing
                .Once(() =>
                {
                    work();
                    return 0;
                })
                .Seconds;
        double best = Once();
        for (double spent = best; spent < budgetSeconds;)
        {
            double seconds = Once();
            (best, spent) = (Math.Min(best, seconds), spent + seconds);
        }

        return best;
    }
}
