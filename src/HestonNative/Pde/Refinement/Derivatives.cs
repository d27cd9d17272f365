using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A query's derivatives as a row of numbers, which the ladder compares from rung to rung: those of the field itself, and then one
/// along each of the timeline's directions.
/// </summary>
internal static class Derivatives
{
    // A derivative has settled when a rung moves it by less than these shares of itself and of its usual size at the money.
    private const double ShareOfItself = 0.01,
        ShareOfUsual = 0.001;

    // The strict measure takes the size at the money to be this share of the usual one.
    private const double StrictShare = 0.01;

    // Under an obstacle the time decay comes from the last steps, so its usual size counts this many times.
    private const double DecaySlack = 4;

    // Where the field's own stand in a row. The Greeks need those before the mixed one.
    private const int ByX = 0,
        TwiceByX = 1,
        ByV = 2,
        ByTime = 3,
        ByXAndV = 4,
        TwiceByV = 5,
        OfGreeks = ByXAndV,
        OfField = 6;

    public static int Count(Detail detail, Timeline timeline) =>
        detail switch
        {
            Detail.Value => 0,
            Detail.Slopes => OfGreeks,
            _ => OfField + timeline.Directions.Length,
        };

    /// <summary>Fills a row from a line that is aimed for derivatives, given the field's rate of change in τ.</summary>
    public static void Read(FieldLine line, Stage stage, double x, ReadOnlySpan<double> rate, Span<double> row)
    {
        Span<double> own = stackalloc double[OfField];
        (own[ByX], own[TwiceByX], own[ByV], own[ByTime], own[ByXAndV], own[TwiceByV]) = line.Slopes(x, rate);
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = i < OfField ? own[i] : line.Value(x, stage.FieldAt(1 + i - OfField));
        }
    }

    public static Jet ToJet(ReadOnlySpan<double> row, Direction[] directions)
    {
        var jet = row.IsEmpty ? default : new Jet(0, row[ByX], row[TwiceByX], row[ByV], row[ByTime], 0);
        if (row.Length <= OfGreeks)
        {
            return jet;
        }

        Span<(Parameter, double)> slopes = stackalloc (Parameter, double)[directions.Length];
        for (int i = 0; i < directions.Length; i++)
        {
            slopes[i] = (directions[i].Of, row[OfField + i] / directions[i].Length);
        }

        return jet with
        {
            Further = new RiskJet(row[ByXAndV], row[TwiceByV]).With(slopes),
        };
    }

    /// <summary>
    /// The largest change since the rung before, over the change allowed; at most 1 once all have settled. The strict one allows
    /// for risk that is far below its usual size even at the money, as that in ρ, or in κ when v0 is near θ, can be.
    /// </summary>
    public static (double Usual, double Strict) Unrest(
        ReadOnlySpan<double> now,
        ReadOnlySpan<double> before,
        in Outline outline,
        in Query query
    )
    {
        // The sizes are those of Black and Scholes's at-the-money value, whose total variance moves with v by the memory.
        Scales scales = outline.Scales;
        UnitPayoff payoff = outline.Timeline.Payoff;
        double value = 0.4 * Math.Min(scales.Deviation + (payoff.HasStrike ? payoff.Jump : 1), 1),
            byX = 1 / scales.Length,
            byV = 0.5 * scales.Memory * byX * byX,
            v = Math.Max(query.V, 1e-3 * scales.Level);
        double byTime = (outline.Timeline.Periods[0].Obstacle is null ? 1 : DecaySlack) * 0.5 / query.Maturity;
        Span<double> usual = stackalloc double[OfField];
        (usual[ByX], usual[TwiceByX], usual[ByV], usual[ByTime]) = (byX, byX * byX, byV, byTime);
        (usual[ByXAndV], usual[TwiceByV]) = (0.2 * byX * byV, 0.05 * byV / v);
        (double Usual, double Strict) worst = default;
        for (int i = 0; i < now.Length; i++)
        {
            // Volga is 4v (u_vv + u_v / 2v), whose two terms nearly cancel.
            double own = i == TwiceByV ? now[i] + now[ByV] / (2 * v) : now[i],
                change = Math.Abs(now[i] - before[i]),
                byItself = ShareOfItself * Math.Abs(own),
                byUsual = ShareOfUsual * value * (i < OfField ? usual[i] : outline.Timeline.Directions[i - OfField].UsualEffect);
            worst = (
                Math.Max(worst.Usual, change / (byItself + byUsual)),
                Math.Max(worst.Strict, i < OfGreeks ? 0 : change / (byItself + StrictShare * byUsual))
            );
        }

        return worst;
    }
}
