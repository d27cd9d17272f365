using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Products;

/// <summary>A call or a put, with any exercise.</summary>
internal sealed class Vanilla : SingleStrikeOption
{
    public static Vanilla Instance { get; } = new();

    /// <summary>Adds some puts of any strike, with the contract's exercise.</summary>
    public static void AddPuts(Decomposition sum, double strike, double quantity)
    {
        if (sum.ScalesWithSpot)
        {
            sum.AddEuropean(UnitPayoff.Put, strike, quantity * strike);
        }
        else
        {
            sum.Add(sum.Problem(UnitPayoff.Put, strike), strike, quantity, strike);
        }
    }

    public override string Name(OptionContract contract) => contract.Type == OptionType.Call ? "a call" : "a put";

    public override bool MayUseTrainedModel(OptionContract contract) =>
        contract.OptionalTerms is OptionalTerms.None or OptionalTerms.EarlyExercise;

    public override double Payoff(OptionContract contract, double spot) =>
        Math.Max(contract.Type == OptionType.Call ? spot - contract.Strike : contract.Strike - spot, 0);

    /// <summary>In shares, a call is a put.</summary>
    public override UnitPayoff PayoffPerUnit(OptionContract contract, bool inShares) =>
        contract.Type == OptionType.Call && !inShares ? UnitPayoff.Call : UnitPayoff.Put;

    /// <summary>The lower bound is Jensen's. Early exercise can beat any discounting, so only a European has the usual upper one.</summary>
    public override (double Least, double Most) Bounds(OptionContract contract, Market market)
    {
        double discount = market.Discount(contract.Maturity);
        double forward = market.Forward(contract.Maturity);
        bool isCall = contract.Type == OptionType.Call;
        double least = isCall && market.PaysCashBy(contract.Maturity) ? 0 : discount * Payoff(contract, forward);
        double most = discount * (isCall ? forward : contract.Strike);
        return (least, contract.Exercise.Style == ExerciseStyle.European ? most : double.MaxValue);
    }

    /// <summary>An American's rights that matter on the way are those just before a dividend, since the spot is still otherwise.</summary>
    public override AgedContract After(OptionContract contract, SpotPath path)
    {
        Exercise exercise = contract.Exercise;
        IEnumerable<double> rights = exercise.Style switch
        {
            ExerciseStyle.American => path.ExDates,
            ExerciseStyle.Bermudan => exercise.Times.Append(contract.Maturity).Where(path.IsOnTheWay),
            _ => [],
        };
        return new(WithRights(contract, path.ToCome(exercise.Times)))
        {
            ExerciseValue = rights.Select(time => Payoff(contract, path.CumDividend(time))).DefaultIfEmpty().Max(),
        };
    }

    public override OptionContract Before(OptionContract contract, History history, double years) =>
        WithRights(contract, History.Earlier(history.ExerciseTimes.Concat(contract.Exercise.Times), years));

    protected override OptionalTerms AllowedTerms(OptionContract contract) => OptionalTerms.EarlyExercise;

    protected override InvalidInputException? Check(OptionContract contract) => contract.Exercise.Conflict(contract.Maturity);

    protected override double Slope(OptionContract contract, double spot) => contract.Type == OptionType.Call ? 1 : -1;

    protected override void AddLegs(Decomposition sum)
    {
        OptionContract contract = sum.Contract;
        double strike = contract.Strike;
        if (contract.Exercise.Style != ExerciseStyle.European && sum.ScalesWithSpot)
        {
            OptionContract european = new(contract.Type, strike, contract.Maturity);
            sum.European = new(new(european, sum.Market, sum.Model));
        }

        if (sum.PaysCash || (sum.ScalesWithSpot ? MayExerciseEarly(sum) : contract.Exercise.Style != ExerciseStyle.European))
        {
            sum.Add(Problem(sum), strike, 1, strike);
            return;
        }

        // A call is the put and the forward.
        AddPuts(sum, strike, 1);
        sum.Delivery = contract.Type == OptionType.Call ? new(0, -strike, 1) : default;
    }

    protected override bool MayExerciseEarly(Decomposition sum)
    {
        if (sum.Contract.Exercise.Style == ExerciseStyle.European)
        {
            return false;
        }

        if (!sum.Market.Rate.IsFlat || !sum.Market.Dividend.IsFlat)
        {
            UnitProblem american = Problem(sum) with { Exercise = Exercise.American };
            return american.Timeline(sum.Contract.Maturity).HasExerciseRight;
        }

        double rate = sum.Market.Rate.ZeroRate(0);
        double dividend = sum.Market.Dividend.ZeroRate(0);
        return sum.Contract.Type == OptionType.Put
            ? UnitProblem.RewardsExercise(rate, dividend)
            : UnitProblem.RewardsExercise(dividend, rate);
    }

    private static UnitProblem Problem(Decomposition sum) =>
        sum.Problem(UnitPayoff.Put, sum.Contract.Strike, inShares: IsUnbounded(sum.Contract));

    /// <summary>A Bermudan with no date left is a European.</summary>
    private static OptionContract WithRights(OptionContract contract, double[] times) =>
        contract.Exercise.Style == ExerciseStyle.American
            ? contract
            : contract with
            {
                Exercise = times is [] ? Exercise.European : Exercise.Bermudan(times),
            };
}
