using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A derivative's change from one level to the next over the change allowed, which is at most 1 once it has settled.
/// </summary>
/// <param name="Usual">The stated measure.</param>
/// <param name="Strict">One for risk that is far below its usual size even at the money, as that in ρ, or in κ when v0 is near θ, can be.</param>
internal readonly record struct ScaledChange(double Usual, double Strict)
{
    public static ScaledChange Unknown => new(double.PositiveInfinity, double.PositiveInfinity);
}

/// <summary>
/// A query's derivatives as a row of numbers, which the refinement compares from level to level: one for each member of
/// <see cref="Derivative"/>, in its order.
/// </summary>
internal static class Derivatives
{
    // A derivative has settled when a level moves it by less than these shares of itself and of its usual size at the money.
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

    public static int Count(Detail detail) =>
        detail switch
        {
            Detail.Value => 0,
            Detail.Slopes => OfGreeks,
            _ => OfField + Parameter.WithTangents.Length,
        };

    /// <summary>The derivative at a place of a row.</summary>
    public static Derivative At(int place) => (Derivative)(1 << place);

    /// <summary>
    /// Fills a row from a line that is aimed for derivatives, given the field's rate of change in τ. Those in a parameter that has no
    /// direction stay as they are.
    /// </summary>
    public static void Read(FieldLine line, double x, ReadOnlySpan<double> rate, Direction[] directions, Span<double> row)
    {
        Span<double> own = stackalloc double[OfField];
        (own[ByX], own[TwiceByX], own[ByV], own[ByTime], own[ByXAndV], own[TwiceByV]) = line.Slopes(x, rate);
        own[..Math.Min(row.Length, OfField)].CopyTo(row);
        for (int i = 0; i < directions.Length; i++)
        {
            row[OfField + directions[i].Of.TangentPlace] = line.Tangent(x, i) / directions[i].Length;
        }
    }

    public static Jet AddTo(in Jet value, ReadOnlySpan<double> row)
    {
        Jet jet = row.IsEmpty ? value : value with { Dx = row[ByX], Dxx = row[TwiceByX], Dv = row[ByV], Dtau = row[ByTime] };
        return row.Length <= OfGreeks ? jet : jet with { Further = new(row[ByXAndV], row[TwiceByV], row[OfField..]) };
    }

    /// <summary>Whether a row has the slope that an obstacle has at x.</summary>
    public static bool HasSlopeOf(ReadOnlySpan<double> row, Affine obstacle, double x) =>
        Math.Abs(row[ByX] / (obstacle.Asset * Math.Exp(x)) - 1) < Jet.LeastDeltaLag;

    /// <summary>Writes how far each one has moved since the level before.</summary>
    public static void Compare(
        ReadOnlySpan<double> now,
        ReadOnlySpan<double> before,
        in SolutionScales solution,
        in Query query,
        Span<ScaledChange> scaled
    )
    {
        // The sizes are those of Black and Scholes's at-the-money value, whose total variance moves with v by the memory.
        Scales scales = solution.Scales;
        UnitPayoff payoff = solution.Timeline.Payoff;
        double value = 0.4 * Math.Min(scales.Deviation + (payoff.HasStrike ? payoff.Discontinuity : 1), 1),
            byX = 1 / scales.Length,
            byV = 0.5 * scales.Memory * byX * byX,
            v = Math.Max(query.V, 1e-3 * scales.Level);
        double byTime = (solution.Timeline.Periods[0].Obstacle is null ? 1 : DecaySlack) * 0.5 / query.Maturity;
        Span<double> usual = stackalloc double[Count(Detail.All)];
        usual.Fill(1);
        (usual[ByX], usual[TwiceByX], usual[ByV], usual[ByTime]) = (byX, byX * byX, byV, byTime);
        (usual[ByXAndV], usual[TwiceByV]) = (0.2 * byX * byV, 0.05 * byV / v);
        foreach (Direction direction in solution.Timeline.Directions)
        {
            usual[OfField + direction.Of.TangentPlace] = direction.UsualEffect / direction.Length;
        }

        for (int i = 0; i < now.Length; i++)
        {
            // Gamma is (u_xx − u_x) / S². Where that cancels, finer meshes would only add rounding, so u_xx sets the size.
            // Volga is 4v (u_vv + u_v / 2v), whose two terms nearly cancel.
            double own = i == TwiceByX ? Math.MaxMagnitude(now[i], now[i] - now[ByX])
                : i == TwiceByV ? now[i] + now[ByV] / (2 * v)
                : now[i],
                change = Math.Abs(now[i] - before[i]),
                byItself = ShareOfItself * Math.Abs(own),
                byUsual = ShareOfUsual * value * usual[i];
            scaled[i] = new(change / (byItself + byUsual), i < OfGreeks ? 0 : change / (byItself + StrictShare * byUsual));
        }
    }
}
