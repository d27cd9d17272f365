using HestonNative.Pricing;
using HestonNative.Problems;
using HestonNative.Simulation;

namespace HestonNative.Products;

/// <summary>A call, a put or a digital that a barrier knocks out or in.</summary>
internal sealed class BarrierOption : Product
{
    // In strikes.
    private const double NearUpperBarrier = 4;

    public static BarrierOption Instance { get; } = new();

    public override string Name(OptionContract contract) =>
        contract.Barrier!.Knock == Knock.In ? "a knock-in" : Underlying(contract).Name(contract);

    public override double Unit(OptionContract contract, Market market) => Underlying(contract).Unit(contract, market);

    /// <summary>A knock-in is the plain option less a knock-out that pays the payoff less the rebate.</summary>
    public override void Decompose(Decomposition sum)
    {
        OptionBarrier barrier = sum.Contract.Barrier!;
        bool knocksIn = barrier.Knock == Knock.In;
        if (Barriers.IsUndecided(sum))
        {
            if (knocksIn)
            {
                Underlying(sum.Contract).Decompose(sum);
            }

            AddKnockOut(sum, barrier);
        }
        else if (sum.HasTouched == knocksIn)
        {
            Underlying(sum.Contract).Decompose(sum);
        }
        else if (!barrier.Touched)
        {
            sum.Delivery = knocksIn ? new(0, barrier.Rebate, 0) : new(barrier.Rebate, 0, 0);
        }
    }

    public override PathPayoff AlongPath(OptionContract contract, Market market)
    {
        PathPayoff plain = Underlying(contract).AlongPath(contract, market);
        OptionBarrier barrier = contract.Barrier!;
        if (barrier.Knock == Knock.In)
        {
            double rebate = barrier.Rebate * market.Discount(contract.Maturity);
            return plain with { Value = path => (1 - path.Survival) * plain.Value(path) + path.Survival * rebate };
        }

        return plain with
        {
            Value = path => path.Survival * plain.Value(path) + path.PaidAtHit * barrier.Rebate,
            GrowsWithSpot = plain.GrowsWithSpot && !(barrier.Upper is not null && barrier.Watch.Includes(contract.Maturity)),
        };
    }

    /// <summary>A knock-out pays its rebate at the hit, and its holder can exercise only until then.</summary>
    public override AgedContract After(OptionContract contract, SpotPath path)
    {
        OptionBarrier barrier = contract.Barrier!;
        AgedContract plain = Underlying(contract).After(contract, path);
        AgedContract aged = plain with { Contract = plain.Contract with { Barrier = Barriers.After(barrier, path) } };
        if (barrier.Knock == Knock.In || !aged.Contract.Barrier!.Touched)
        {
            return aged;
        }

        return Barriers.TimeOfHit(barrier, path) is { } hit
            ? aged with
            {
                Cash = barrier.Rebate,
                ExerciseValue = Underlying(contract).After(contract, path.UpTo(hit)).ExerciseValue,
            }
            : new(aged.Contract);
    }

    public override OptionContract Before(OptionContract contract, History history, double years) =>
        Underlying(contract).Before(contract, history, years) with
        {
            Barrier = Barriers.Before(contract.Barrier!, history, years),
        };

    protected override OptionalTerms AllowedTerms(OptionContract contract) =>
        contract is { Type: OptionType.Call or OptionType.Put, Barrier.Knock: Knock.Out }
            ? OptionalTerms.Barrier | OptionalTerms.EarlyExercise
            : OptionalTerms.Barrier;

    protected override InvalidInputException? Check(OptionContract contract) =>
        contract.Exercise.Conflict(contract.Maturity) ?? contract.Barrier!.Watch.Conflict(contract.Maturity);

    private static SingleStrikeOption Underlying(OptionContract contract) => SingleStrikeOption.Of(contract.Type);

    private static void AddKnockOut(Decomposition sum, OptionBarrier barrier)
    {
        OptionContract contract = sum.Contract;
        bool knocksIn = barrier.Knock == Knock.In;

        // Paths can be far beyond a barrier that is not always watched, where a rebate is unbounded in shares. It becomes a touch.
        bool isEuropean = contract.Exercise.Style == ExerciseStyle.European;
        if (barrier.Rebate > 0 && barrier.Watch != BarrierWatch.Always && isEuropean && IsSolvedInShares(contract, barrier))
        {
            Touch.AddLeg(sum, barrier, atHit: knocksIn ? 0 : 1, atMaturity: knocksIn ? 1 : 0, barrier.Rebate);
            barrier = new(barrier.Lower, barrier.Upper, barrier.Knock) { Watch = barrier.Watch };
        }

        bool inShares = IsSolvedInShares(contract, barrier);
        double unit = Underlying(contract).Unit(contract, sum.Market);
        Affine rebate = inShares ? new(0, barrier.Rebate / unit) : new(barrier.Rebate / unit, 0);
        UnitPayoff payoff = Underlying(contract).PayoffPerUnit(contract, inShares);
        UnitProblem problem = sum.Problem(knocksIn ? payoff.Less(rebate) : payoff, contract.Strike, inShares);
        problem = Barriers.KnockedOut(problem, barrier, contract.Strike, knocksIn ? default : rebate);
        sum.Add(problem, contract.Strike, knocksIn ? -1 : 1, unit);
    }

    /// <summary>A call is better solved in cash if a near upper barrier bounds it, or if a knock-in's rebate is unbounded in shares.</summary>
    private static bool IsSolvedInShares(OptionContract contract, OptionBarrier barrier)
    {
        bool isBoundedInCash =
            barrier.Upper is { } upper
            && contract.Exercise.Style == ExerciseStyle.European
            && barrier.Watch.Includes(contract.Maturity)
            && (upper < NearUpperBarrier * contract.Strike || barrier is { Knock: Knock.In, Rebate: > 0, Lower: null });
        return SingleStrikeOption.IsUnbounded(contract) && !isBoundedInCash;
    }
}
