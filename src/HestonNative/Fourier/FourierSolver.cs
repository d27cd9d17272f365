using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Fourier;

/// <summary>Answers the queries of a plain problem that share one variance and maturity.</summary>
internal static class FourierSolver
{
    private const double Tolerance = 1e-13;
    private const int Chunk = 128;

    // More strikes than this are quicker on one fit of the integrand than each on its own contour.
    private const int MostOnContours = 8;

    // Beyond this log-moneyness the martingale bounds are tighter than the integral's rounding error.
    private const double FarX = 30;

    private const double VarianceOfAtom = 1e-18;

    [ThreadStatic]
    private static FourierIntegral? _workspace;

    /// <param name="model">With the queries' variance.</param>
    /// <param name="payoff">A put, a digital put, or an affine function.</param>
    /// <param name="weights">Those of the returns; empty for a plain European.</param>
    /// <param name="queries">Of one maturity.</param>
    /// <param name="detail">The derivatives wanted.</param>
    /// <param name="results">One for each query.</param>
    public static void Solve(
        HestonModel model,
        UnitPayoff payoff,
        ReadOnlySpan<ReturnWeight> weights,
        ReadOnlySpan<Query> queries,
        Detail detail,
        Span<Jet> results
    )
    {
        bool digital = payoff.Discontinuity > 0;
        if (!payoff.HasStrike)
        {
            AffineMean.Solve(model, payoff.Below, weights, queries, detail, results);
            return;
        }

        if (
            detail == Detail.Value
            && weights.IsEmpty
            && queries.Length <= MostOnContours
            && TryContours(model, digital, queries, results)
        )
        {
            return;
        }

        // Jumps alone leave an atom, whose transform never decays.
        model = model.JumpLaw.IsNone || model.TotalVariance(queries[0].Maturity) > 0 ? model : model with { V0 = VarianceOfAtom };
        ReadOnlySpan<ReturnWeight> returns = weights.IsEmpty ? [new(queries[0].Maturity, 0, 1)] : weights;
        Integrate(
            model,
            returns,
            digital,
            queries,
            detail switch
            {
                Detail.Value => FourierOutputs.Value,
                Detail.Slopes => FourierOutputs.Slopes,
                _ => FourierOutputs.SecondOrder,
            },
            results
        );
        if (detail == Detail.All)
        {
            Integrate(model, returns, digital, queries, FourierOutputs.Gradient, results);
        }
    }

    /// <summary>Some risk with the derivatives of a gradient.</summary>
    public static RiskJet WithGradient(RiskJet risk, IReadOnlyList<Slot> slots, ReadOnlySpan<double> gradient)
    {
        Span<double> slopes = stackalloc double[Parameter.MostTangents];
        slopes.Clear();
        for (int k = 0; k < slots.Count; k++)
        {
            if (slots[k].Parameter.Tangent is not null)
            {
                slopes[slots[k].Parameter.TangentPlace] = gradient[k];
            }
        }

        return new(risk.Dxv, risk.Dvv, slopes);
    }

    private static bool TryContours(HestonModel model, bool digital, ReadOnlySpan<Query> queries, Span<Jet> results)
    {
        for (int i = 0; i < queries.Length; i++)
        {
            if (BentContour.TryPrice(model, digital, queries[i]) is not var (value, error) || error > queries[i].Tolerance)
            {
                return false;
            }

            results[i] = new Jet(value, 0, 0, 0, 0, 0) { Error = error };
        }

        return true;
    }

    /// <summary>A gradient is added to the results that are there; other outputs replace them.</summary>
    private static void Integrate(
        HestonModel model,
        ReadOnlySpan<ReturnWeight> returns,
        bool digital,
        ReadOnlySpan<Query> queries,
        FourierOutputs outputs,
        Span<Jet> results
    )
    {
        FourierIntegral integral = _workspace ??= new FourierIntegral();
        integral.Fit(model, returns, digital, outputs, Tolerance);
        Span<double> x = stackalloc double[Chunk],
            values = stackalloc double[Chunk * integral.Count];
        for (int start = 0; start < queries.Length; start += Chunk)
        {
            int count = Math.Min(Chunk, queries.Length - start);
            for (int i = 0; i < count; i++)
            {
                x[i] = Math.Clamp(queries[start + i].X, -FarX, FarX);
            }

            integral.Evaluate(x[..count], values);
            for (int i = 0; i < count; i++)
            {
                Span<double> o = values[(i * integral.Count)..];
                if (outputs == FourierOutputs.Gradient)
                {
                    RiskJet risk = WithGradient(results[start + i].Further!, integral.Slots, o[1..]);
                    results[start + i] = results[start + i] with { Further = risk };
                    continue;
                }

                var jet =
                    outputs == FourierOutputs.Value ? new Jet(o[0], 0, 0, 0, 0, 0) : new Jet(o[0], o[1], o[2], o[3], o[4], 0);
                jet = outputs == FourierOutputs.SecondOrder ? jet with { Further = new(o[5], o[6]) } : jet;

                // A put falls as x grows, so past the clamp it lies between 0 and its value there.
                double beyond =
                    queries[start + i].X > FarX ? Math.Abs(o[0])
                    : queries[start + i].X < -FarX ? Math.Exp(-FarX)
                    : 0;
                results[start + i] = jet with { Error = integral.Error(x[i]) + beyond };
            }
        }
    }
}
