using System.Globalization;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Tests;

/// <summary>Back ends, reference tables and contracts that many tests use.</summary>
public static class Support
{
    public static readonly HestonModel Typical = new(0.05, 2, 0.06, 0.5, -0.7);

    public static TheoryData<string> SparseBackends =>
        ["native", "native:Avx2", "native:Portable", "umfpack", "managed", .. WithMkl("pardiso")];

    public static TheoryData<string> DenseBackends => ["openblas", "managed", .. WithMkl("mkl")];

    public static string DataFile(string name) => Path.Combine(AppContext.BaseDirectory, "Data", name);

    public static Dictionary<string, string>[] Rows(string name)
    {
        string[][] lines = [.. File.ReadLines(DataFile(name)).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).Where(pair => pair.Second.Length > 0).ToDictionary())];
    }

    /// <summary>The rows of a book in the model that was fitted to SPX.</summary>
    public static PricingRequest[] FittedBook(string name) =>
        [
            .. Data
                .Portfolio.Load(DataFile(name), FittedModel.FromJson(File.ReadAllText(DataFile("book-model.json"))))
                .Positions.Select(position => position.Request),
        ];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static HestonPricer Pricer(double tolerance, PricingMethod method = PricingMethod.Auto, bool greeks = false) =>
        new(
            new PricerOptions
            {
                Accuracy = new(tolerance),
                Method = method,
                Greeks = greeks,
            }
        );

    /// <summary>A result that must be ok.</summary>
    public static PriceResult Ok(this HestonPricer pricer, OptionContract contract, Market market, HestonModel model)
    {
        PriceResult result = pricer.Price(contract, market, model);
        Assert.True(result.Status == PriceStatus.Ok, $"{result} for {contract}, {market}, {model}");
        return result;
    }

    public static OptionContract American(this OptionContract contract) => contract with { Exercise = Exercise.American };

    public static double[] RandomValues(this Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    internal static SparseSolver Sparse(string name)
    {
        SparseSolver? solver = SparseSolver.Find(name.Split(':')[0]);
        InstructionSet? instructions = name.Split(':') is [_, var named] ? Enum.Parse<InstructionSet>(named) : null;
        Skip.If(
            solver is null || (instructions is not null && instructions > HestonLu.BestInstructionSet()),
            $"{name} is not on this machine"
        );
        return instructions is { } chosen ? new NativeSparseSolver(chosen) : solver!;
    }

    internal static DenseAlgebra Dense(string name)
    {
        DenseAlgebra? algebra = DenseAlgebra.Find(name);
        Skip.If(algebra is null, $"{name} is not on this machine");
        return algebra!;
    }

    private static string[] WithMkl(string name) => Mkl.Library is null ? [] : [name];
}
