namespace HestonNative.Calibration;

/// <summary>One expiry's rate and yield, and the parity that they come from, less any early-exercise premiums.</summary>
internal sealed record ExpiryRates(ParityLine Line, double Rate, double Dividend)
{
    public double Maturity => Line.Any.Maturity;

    /// <summary>Whether the rate that parity gave was not believed.</summary>
    public bool IsClamped { get; init; }

    public bool IsPossible => Math.Abs(Rate) <= 1 && Math.Abs(Dividend) <= 1;
}

/// <summary>Finds the rates that a file does not give from put-call parity. Over a few days, or with stale prices, one expiry says little, so it leans on the others.</summary>
internal static class ParityRates
{
    public const double LeastRate = -0.1,
        MostRate = 0.5;

    // How much true rates usually differ between expiries, and by what share of the spot a dividend moves one forward.
    private const double UsualRateSpread = 0.005,
        UsualForwardSpread = 5e-4;

    // Premiums and rates are found in turn, until no discount or forward moves by this share.
    private const double Settled = 1e-5;
    private const int MostRounds = 25;

    /// <summary>Parity holds for Americans once their premiums are removed, and those depend on the rates.</summary>
    public static ExpiryRates[] Of(ParityPairs[] expiries)
    {
        ExpiryRates[] found = OfLines(Array.ConvertAll(expiries, pairs => pairs.Line));
        for (int round = 0; round < MostRounds && Array.Exists(expiries, pairs => pairs.IsAmerican); round++)
        {
            ExpiryRates[] before = found;
            found = OfLines([.. expiries.Zip(before, WithoutPremiums)]);
            if (!(found.Zip(before, Change).Max() > Settled))
            {
                break;
            }
        }

        return Array.TrueForAll(found, MayHaveNoYield) ? Array.ConvertAll(found, rates => rates with { Dividend = 0 }) : found;
    }

    /// <summary>Many stocks have no yield at all. That is believed while it is within the errors of the premiums and of parity.</summary>
    private static bool MayHaveNoYield(ExpiryRates rates) =>
        rates.Line.Any is { Exercise: ExerciseStyle.American, Rate: not null, Dividend: null, Forward: null }
        && Math.Abs(rates.Dividend) * rates.Maturity
            < (rates.Line.PremiumError + 2 * rates.Line.ForwardAt(rates.Rate).Error) / rates.Line.Any.Spot + Settled;

    private static ParityLine WithoutPremiums(ParityPairs pairs, ExpiryRates rates) =>
        pairs.IsAmerican && rates.IsPossible ? pairs.Line.Less(pairs.Premiums(rates.Rate, rates.Dividend)) : rates.Line;

    private static double Change(ExpiryRates now, ExpiryRates before) =>
        now.IsPossible ? now.Maturity * (Math.Abs(now.Rate - before.Rate) + Math.Abs(now.Dividend - before.Dividend)) : 0;

    private static ExpiryRates[] OfLines(ParityLine[] lines)
    {
        double[] Carries(double[] rates) =>
            Estimate.Pooled([.. lines.Zip(rates, (line, rate) => line.Carry(rate))], i =>
                UsualRateSpread + UsualForwardSpread / lines[i].Any.Maturity
            );
        double[] slopes = Estimate.Pooled(Array.ConvertAll(lines, line => line.Rate), _ => UsualRateSpread),
            rates = [.. lines.Zip(slopes, (line, slope) => line.Any.Rate ?? Math.Clamp(slope, LeastRate, MostRate))];
        bool hasSlopes = Array.Exists(lines, line => double.IsFinite(line.Rate.Value));

        // With a known yield the forward gives the rate. An American with neither, and no slope, has one of the two at zero.
        double RateOf(ParityLine line, double rate, double carry) =>
            line.Any switch
            {
                { Rate: null, Dividend: { } yield } => carry + yield,
                { Rate: null, Exercise: ExerciseStyle.American } when !hasSlopes => Math.Max(carry, 0),
                _ => rate,
            };
        for (int round = 0; round < 3; round++)
        {
            double[] carries = Carries(rates);
            rates = [.. lines.Select((line, i) => RateOf(line, rates[i], carries[i]))];
        }

        return
        [
            .. Carries(rates)
                .Select(
                    (carry, i) =>
                        new ExpiryRates(lines[i], rates[i], lines[i].Any.GivenYield(rates[i]) ?? rates[i] - carry)
                        {
                            IsClamped = lines[i].Any is { Rate: null, Dividend: null } && slopes[i] is < LeastRate or > MostRate,
                        }
                ),
        ];
    }
}
