using HestonNative.Numerics.Dense;

namespace HestonNative.Rom;

/// <summary>
/// A second answer next to the exercise boundary. There the excess leaves zero as the square of the distance, and a few smooth
/// modes ring around that corner. Its root has no corner, so a small network of the problem's features fits it: z = max(root, 0)².
/// </summary>
/// <param name="Centres">What is taken from each feature before the network sees it.</param>
/// <param name="Scales">What each is then divided by.</param>
/// <param name="Root">The network.</param>
internal sealed record BoundaryModel(double[] Centres, double[] Scales, TanhNetwork Root)
{
    public const int FeatureCount = 8;

    /// <summary>It is fitted where the excess is under this share of that at the strike, and the carry is over the least.</summary>
    public const double MostShare = 0.18,
        LeastCarry = 0.01;

    /// <summary>How much it counts at a point, from 0 to 1. It fades out before the end of what it was fitted on.</summary>
    public static double Nearness(in ScaledProblem problem, double xi, double share) =>
        xi < 0 ? Math.Clamp(3 - 3.2 * share / MostShare, 0, 1) * Math.Clamp(problem.Carry(xi) / LeastCarry - 1, 0, 1) : 0;

    /// <summary>Coordinates in which the boundary is nearly a plane. The carry must not be negative.</summary>
    public static void WriteFeatures(in ScaledProblem problem, double xi, Span<double> features)
    {
        ReadOnlySpan<double> all =
        [
            xi / Math.Sqrt(0.4 + problem.W),
            Math.Log(0.01 + problem.Carry(xi)),
            Math.Log(problem.W),
            Math.Log(1 + Math.Max(problem.Model.Kappa, 0)) + Math.Min(problem.Model.Kappa, 0),
            problem.Feature(0),
            Math.Asin(0.8 * problem.Model.Rho),
            problem.Deviation,
            problem.Dividend,
        ];
        all.CopyTo(features);
    }

    /// <summary>Null if the file has none.</summary>
    public static BoundaryModel? Read(PayloadReader reader)
    {
        double[] Numbers(int count) => reader.Array<double>(count, count);
        return reader.Integer(0, 1) == 0
            ? null
            : new(
                Numbers(FeatureCount),
                Numbers(FeatureCount),
                new(FeatureCount, Numbers(TanhNetwork.WeightCount(FeatureCount)))
            );
    }

    public static void Write(BoundaryModel? model, BinaryWriter writer)
    {
        writer.Write(model is null ? 0 : 1);
        if (model is not null)
        {
            Array.ForEach([model.Centres, model.Scales, model.Root.Weights], values =>
                PayloadWriter.WriteArray<double>(writer, values)
            );
        }
    }

    public double Excess(in ScaledProblem problem, double xi)
    {
        Span<double> inputs = stackalloc double[FeatureCount];
        WriteFeatures(problem, xi, inputs);
        Standardise(inputs);
        double root = Math.Max(Root.Evaluate(inputs), 0);
        return root * root;
    }

    public void Standardise(Span<double> features)
    {
        for (int i = 0; i < features.Length; i++)
        {
            features[i] = (features[i] - Centres[i]) / Scales[i];
        }
    }
}
