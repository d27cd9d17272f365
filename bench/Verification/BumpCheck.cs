using HestonNative.Benchmarks.Peer;
using HestonNative.Data;
using HestonNative.Numerics;

namespace HestonNative.Benchmarks;

/// <summary>Gamma from the prices at bumps of the spot by one basis point, against the one that is reported.</summary>
internal static class BumpCheck
{
    private const double LeastShare = 0.99;

    /// <summary>Prints the results, and says whether enough of all the contracts agree.</summary>
    public static bool Run(IReadOnlyList<PricingRequest>? book)
    {
        (SweepKind Kind, (bool Apart, bool Together)[] Misses)[] kinds =
        [
            .. from kind in (SweepKind[])[SweepKind.European, SweepKind.Barrier, SweepKind.American]
            select (kind, Workers.Map(Race.Contracts(kind, book), Environment.ProcessorCount, BumpedGamma.Misses)),
        ];
        Output.Table(
            $"Contracts whose gamma from bumps is over {BumpedGamma.Allowed:P0} off, by the PDE at the default tolerance",
            ["kind", "contracts", "priced one by one", "priced as one book"],
            kinds.Select(
                Value[] (one) =>
                    [
                        one.Kind.ToString(),
                        one.Misses.Length,
                        one.Misses.Count(miss => miss.Apart),
                        one.Misses.Count(miss => miss.Together),
                    ]
            )
        );
        return kinds.SelectMany(one => one.Misses).Average(miss => miss.Apart || miss.Together ? 0 : 1) >= LeastShare;
    }
}
