using HestonNative.Models;
using HestonNative.Pricing;

namespace HestonNative.Tests.Pde;

/// <summary>The transposed run against moving each number of the model in turn, which shares none of its code.</summary>
public class GradientTests
{
    private static readonly OptionContract Put = new(OptionType.Put, 105, 1);

    private static readonly Dictionary<string, OptionContract> Contracts = new()
    {
        ["call"] = new(OptionType.Call, 95, 0.8),
        ["american"] = Put.American(),
        ["american call"] = new OptionContract(OptionType.Call, 90, 1).American(),
        ["bermudan"] = Put with { Exercise = Exercise.Bermudan(0.3, 0.4, 0.6) },
        ["knock-in"] = Put with { Barrier = new(80, null, Knock.In) },
        ["double"] = Put with { Barrier = new(70, 125, Knock.Out, 1) },
        ["window"] = Put with { Barrier = new(null, 110) { Watch = BarrierWatch.Between(0.2, 0.7) } },
        ["note"] = new(OptionType.Autocall, 100, 1)
        {
            Autocall = new([new(0.3, 103, 85), new(0.6, 103, 85), new(1, 103, 85)], 0.03) { HasMemory = true },
            Barrier = new(70, null, Knock.In),
        },
        ["asian"] = Put with { Average = new(AverageKind.Arithmetic, [0, 0.4, 0.45, 1]) },
        ["forward start"] = new(OptionType.Call, 1, 1) { StrikeTime = 0.5 },
        ["variance"] = new(OptionType.VarianceSwap, 0, 1) { Resets = new([0, 0.4, 0.7, 1]) },
    };

    public static TheoryData<string> Names => [.. Contracts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_transposed_run_gives_the_gradient_of_bumps(string name)
    {
        Leverage leverage = new(
            from time in (double[])[0.35, 1]
            from away in Enumerable.Range(-2, 5)
            select new LeveragePoint(time, 100 * Math.Exp(0.2 * away), 1.3 * Math.Exp(-0.1 * away * time))
        );
        var trade = new PricingRequest(
            Contracts[name],
            new(100, 0.05) { CashDividends = [new(0.45, 3)] },
            Support.Typical with { Leverage = leverage, LaterPieces = [new(0.4, 1, 0.05, 0.4, -0.3)] }
        );
        HestonPricer pricer = Support.Pricer(1e-4);
        ModelGradient expected = BumpedGradient.Of(pricer, trade, default)!,
            found = pricer.Gradients([trade with { Contract = Put }, trade], default)[1]!;
        Assert.NotEqual(expected.ByLogLeverage, found.ByLogLeverage);

        // A parameter's derivative is compared in its coordinate, which is like log L in size.
        double[] InCoordinates(ModelGradient gradient) =>
            [
                .. ParameterLayout
                    .Of(trade.Model)
                    .Slots.Zip(gradient.ByParameter, (slot, slope) => slope * slot.Parameter.ByCoordinate(slot.In(trade.Model))),
                .. gradient.ByLogLeverage,
            ];
        Support.AssertClose(InCoordinates(expected), InCoordinates(found), 0.02 * InCoordinates(expected).Max(Math.Abs));
    }
}
