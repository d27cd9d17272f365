using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>A one-touch or a no-touch, which pays 1 or nothing and has no strike.</summary>
internal sealed class Touch : Product
{
    public static Touch Instance { get; } = new();

    /// <summary>Adds a quantity of a claim that pays one amount at a barrier's hit, or another at maturity if there was none.</summary>
    public static void AddLeg(Decomposition sum, OptionBarrier barrier, double atHit, double atMaturity, double quantity)
    {
        double level = barrier.Lower ?? barrier.Upper!.Value;
        UnitProblem problem = sum.Problem(UnitPayoff.Of(new(atMaturity, 0)), level);
        sum.Add(Barriers.KnockedOut(problem, barrier, level, new(atHit, 0)), level, quantity, 1);
    }

    public override string Name(OptionContract contract) => "a touch";

    public override double Unit(OptionContract contract, Market market) => 1;

    public override void Decompose(Decomposition sum)
    {
        OptionContract contract = sum.Contract;
        OptionBarrier barrier = contract.Barrier!;
        bool isOneTouch = contract.Type == OptionType.OneTouch;
        if (!Barriers.IsUndecided(sum))
        {
            double paid = sum.HasTouched == isOneTouch ? 1 : 0;
            sum.Delivery = PaysAtHit(contract) ? new(barrier.Touched ? 0 : paid, 0, 0) : new(0, paid, 0);
        }
        else if (PaysAtHit(contract))
        {
            AddLeg(sum, barrier, atHit: 1, atMaturity: 0, quantity: 1);
        }
        else
        {
            // A one-touch that pays at maturity is cash less the no-touch.
            AddLeg(sum, barrier, atHit: 0, atMaturity: 1, quantity: isOneTouch ? -1 : 1);
            sum.Delivery = new(0, isOneTouch ? 1 : 0, 0);
        }
    }

    public override (double Least, double Most) Bounds(OptionContract contract, Market market) =>
        (0, PaysAtHit(contract) ? market.LargestDiscount(contract.Maturity) : market.Discount(contract.Maturity));

    public override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        double discount = market.Discount(contract.Maturity);
        return PaysAtHit(contract)
            ? new([], path => path.PaidAtHit)
            : new([], path => discount * (contract.Type == OptionType.NoTouch ? path.Survival : 1 - path.Survival));
    }

    public override AgedContract After(OptionContract contract, SpotPath path) =>
        new(contract with { Barrier = Barriers.After(contract.Barrier!, path) })
        {
            Cash = PaysAtHit(contract) && Barriers.TimeOfHit(contract.Barrier!, path) is not null ? 1 : 0,
        };

    public override OptionContract Before(OptionContract contract, History history, double years) =>
        contract with
        {
            Barrier = contract.Barrier is { } barrier ? Barriers.Before(barrier, history, years) : null,
        };

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.Barrier;

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Barrier switch
        {
            null => new("lower_barrier", "a touch needs lower_barrier, upper_barrier or both"),
            { Rebate: not 0 and var rebate } => new("rebate", $"rebate is {rebate}, but a touch has none"),
            { Knock: Knock.In } when contract.Type == OptionType.NoTouch => new(
                "knock",
                "knock is in, but a touch ends a no-touch"
            ),
            var barrier => barrier.Watch.Conflict(contract.Maturity),
        };

    private static bool PaysAtHit(OptionContract contract) => contract is { Type: OptionType.OneTouch, PaidAtExpiry: false };
}
