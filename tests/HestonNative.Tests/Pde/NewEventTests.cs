using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Tests.Pde;

/// <summary>The engine has never heard of a <see cref="Coupon"/>, and prices a put with coupons at six levels all the same.</summary>
public class NewEventTests
{
    private const double Rate = 0.04,
        Yield = 0.01,
        X = 0.03;

    private static readonly (double Time, Coupon[] Coupons)[] Schedule =
    [
        (0.25, [new(-0.1, 0.05), new(0, 0.02), new(0.12, 0.1)]),
        (0.25 + 1e-6, [new(-0.1001, 0.03), new(0.3, 0.2)]),
        (1, [new(-0.2, 0.04)]),
    ];

    private static readonly RefinementPool Pool = new(Backends.Sparse(SparseBackend.Auto));

    [Fact]
    public void The_price_and_its_risk_are_those_of_a_put_and_digitals()
    {
        HestonModel model = Support.Typical;
        var (pricer, market) = (new HestonPricer(new() { Risk = true }), new Market(Math.Exp(X), Rate, Yield));
        (double Count, PriceResult Result)[] parts =
        [
            (1, pricer.Ok(new(OptionType.Put, 1, 1), market, model)),
            .. from date in Schedule
            from coupon in date.Coupons
            select (coupon.Amount, pricer.Ok(new(OptionType.DigitalCall, Math.Exp(coupon.Level), date.Time), market, model)),
        ];
        var answer = new Jet[1];
        Pool.Use(refinement =>
            refinement.Solve(Timeline(model), [new(model.V0, X, 1, 1e-6)], new(Derivative.All), answer, default)
        );
        Assert.InRange(answer[0].Error, 0, 1e-6);
        Assert.Equal(parts.Sum(part => part.Count * part.Result.Price), answer[0].Value, 1e-6);
        Assert.Equal(parts.Sum(part => part.Count * part.Result.Greeks!.Value.Delta), answer[0].Dx / market.Spot, 1e-4);
        Assert.Equal(parts.Sum(part => part.Count * part.Result.Risk!.BySigma), answer[0].Further![Parameter.Sigma], 1e-5);
    }

    [Fact]
    public void The_path_without_variance_pays_them_too() =>
        Assert.Equal(
            0.07 * Math.Exp(-Rate * 0.25) + 0.03 * Math.Exp(-Rate * (0.25 + 1e-6)) + 0.04 * Math.Exp(-Rate),
            CertainPath.Solve(Timeline(new(0, 1, 0, 0, 0)), X, Detail.Value).Value,
            1e-14
        );

    private static Timeline Timeline(HestonModel model) =>
        new(
            UnitPayoff.Put,
            [
                .. Schedule.Select(
                    (date, i) =>
                        new Period(i > 0 ? Schedule[i - 1].Time : 0, date.Time, model.Dynamics, Rate, Yield)
                        {
                            Date = new(
                                UnitPayoff.Put,
                                date.Time < 1 ? [.. date.Coupons] : [.. date.Coupons, new Settlement(UnitPayoff.Put)]
                            ),
                            Directions = [new(Parameter.Sigma, 0.2, new(0, 0, 1, 0))],
                        }
                ),
            ]
        );
}
