using HestonNative.Pde;

namespace HestonNative.Pricing.Fourier;

/// <summary>Answers the queries of a plain problem that share one variance and maturity.</summary>
internal static class FourierSolver
{
    private const double Tolerance = 1e-13;
    private const int Chunk = 128;

    // Beyond this log-moneyness the martingale bounds are tighter than the integral's rounding error.
    private const double FarX = 30;

    public static void Solve(HestonModel model, bool digital, ReadOnlySpan<Query> queries, bool greeks, Span<Jet> results)
    {
        FourierOutputs outputs = greeks ? FourierOutputs.Greeks : FourierOutputs.Value;
        var integral = new FourierIntegral();
        integral.Fit(model, queries[0].Maturity, digital, outputs, Tolerance);
        Span<double> x = stackalloc double[Chunk],
            values = stackalloc double[Chunk * (int)outputs];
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
                Span<double> o = values[(i * (int)outputs)..];
                var jet = greeks ? new Jet(o[0], o[1], o[2], o[3], o[4], 0) : new Jet(o[0], 0, 0, 0, 0, 0);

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
