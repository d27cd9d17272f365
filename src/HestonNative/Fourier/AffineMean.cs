using System.Numerics;
using System.Runtime.InteropServices;
using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Fourier;

/// <summary>The mean of a payoff that is affine in a weighted product of returns. It is one moment, and needs no integral.</summary>
internal static class AffineMean
{
    public static void Solve(
        HestonModel model,
        Affine payoff,
        ReadOnlySpan<ReturnWeight> weights,
        ReadOnlySpan<Query> queries,
        Detail detail,
        Span<Jet> results
    )
    {
        ReturnWeight[] powers =
        [
            .. weights.ToArray().Select(weight => new ReturnWeight(weight.End, weight.Outside + weight.Inside, 0)),
        ];
        (var exponent, List<Segment> segments) = (new CharacteristicExponent(), []);
        void Compute(bool forGradient)
        {
            Segment.Cut(model, powers, forGradient, segments);
            exponent.Compute(model.V0, model.JumpLaw, CollectionsMarshal.AsSpan(segments), Vector<double>.Zero);
        }

        Compute(forGradient: false);
        (double moment, double byV) = (Math.Exp(exponent.Value.Re[0]), exponent.ByV0.Re[0]);
        var relative = new Jet(1, 1, 1, byV, exponent.ByMaturity.Re[0], 1e-14);
        if (detail == Detail.All)
        {
            var shape = new GradientShape(Pieces: 1, HasJumps: false);
            List<Slot> slots = [];
            CharacteristicExponent.ListSlots(shape, slots);
            var gradient = new ComplexLanes[slots.Count];
            Compute(forGradient: true);
            exponent.Gradient(shape, gradient);
            double[] slopes = Array.ConvertAll(gradient, slope => slope.Re[0]);
            relative = relative with { Further = FourierSolver.WithGradient(new(byV, byV * byV), slots, slopes) };
        }

        for (int i = 0; i < queries.Length; i++)
        {
            results[i] = new Jet(payoff.Cash, 0, 0, 0, 0, 0) + payoff.Asset * Math.Exp(queries[i].X) * moment * relative;
        }
    }
}
