namespace HestonNative.Benchmarks.Judge;

/// <summary>A price, and a measure of its own error in money.</summary>
internal readonly record struct Verdict(double Price, double Doubt);

/// <summary>
/// Prices any contract whose variance has no noise, by finite differences in the log of the spot. It reads the public records and
/// follows docs/pricing.md, and shares no code with the engine: no unit problems, no change of measure and no elements.
/// </summary>
internal static class BlackScholesJudge
{
    private const int FirstSplit = 2,
        LastSplit = 128,
        LastSplitWithJumps = 16;

    /// <summary>Halves the cells and the steps until two extrapolations agree to an accuracy in money. σ is taken to be 0.</summary>
    public static Verdict Price(PricingRequest request, double accuracy)
    {
        if (request.Contract is not { Average: null, StrikeTime: null, Autocall: null })
        {
            return StructureJudge.Price(request, accuracy);
        }

        Terms terms = new(request);
        if (request.Contract is not { Barrier.Knock: Knock.In, Type: not OptionType.OneTouch })
        {
            return Extrapolate(terms, accuracy);
        }

        // A knock-in is the option with no barrier, less one that is knocked out and pays the payoff less the rebate.
        Verdict plain = Extrapolate(terms with { Barrier = null }, accuracy / 2),
            knockedOut = Extrapolate(terms with { Rebate = 0, Payoff = spot => terms.Payoff(spot) - terms.Rebate }, accuracy / 2);
        return new(plain.Price - knockedOut.Price, plain.Doubt + knockedOut.Doubt);
    }

    public static Verdict Extrapolate(Terms terms, double accuracy)
    {
        if (BridgeJudge.TryPrice(terms) is { } exact)
        {
            return new(exact, 0);
        }

        var grids = new Dictionary<int, double[]>();
        (double coarse, double before, double change) = (Solve(terms, grids, FirstSplit), double.NaN, double.NaN);
        for (int split = 2 * FirstSplit; ; split *= 2)
        {
            double fine = Solve(terms, grids, split),
                now = fine + (fine - coarse) / 3,
                doubt = Math.Max(Math.Abs(now - before), change / 8);
            if (doubt <= accuracy || split == (terms.Jumps is null ? LastSplit : LastSplitWithJumps))
            {
                return new(now, doubt);
            }

            (coarse, change, before) = (fine, Math.Abs(now - before), now);
        }
    }

    /// <summary>The coarse grid of each interval is laid in the first solve, and later solves split its cells.</summary>
    private static double Solve(Terms terms, Dictionary<int, double[]> grids, int split)
    {
        double[] dates = terms.Dates();

        // There is one function for each number of coupons that may be owed.
        Func<double, double>[] after = [terms.Payoff];
        List<Corner> corners = [.. terms.Strikes.Select(strike => new Corner(strike, dates[^1]))];
        for (int i = dates.Length - 1; i > 0; i--)
        {
            (double start, double end) = (dates[i - 1], dates[i]);
            Func<double, double>[] before = terms.Before(end, after);
            if (!grids.TryGetValue(i, out double[]? coarse))
            {
                corners = terms.CornersBefore(end, corners, before[0]);
                grids[i] = coarse = JudgeGrid.Lay(terms, start, end, corners);
            }

            var interval = new JudgeInterval(terms, start, end, JudgeGrid.Split(coarse, split));
            after = Array.ConvertAll(before, one => interval.Solve(one, split));
        }

        return terms.Today(after[^1]);
    }
}
