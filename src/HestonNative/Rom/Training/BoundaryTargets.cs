namespace HestonNative.Rom.Training;

/// <summary>What a full solve says that a <see cref="BoundaryModel"/> should give: a root where it is clear, and else a ceiling.</summary>
internal static class BoundaryTargets
{
    // The excess is about carry × distance², so over this many times the carry it stands clear of the mesh's error.
    private const double Clearance = 0.004;

    // A point this many deviations from any that is clear counts as exercised.
    private const double ExercisedDistance = 0.4;

    /// <summary>The roots along a line, between two log-moneynesses. The weight makes a miss of the root one of the price.</summary>
    public static IEnumerable<Target> Along(SolutionLine line, ParameterRange window)
    {
        (ScaledProblem problem, double[] xi, double[] excess) = line;
        double Least(int node) => Clearance * (problem.Carry(xi[node]) + 0.02);
        int strike = Array.IndexOf(xi, 0);
        int[] clear = [strike, .. Enumerable.Range(0, strike).Where(node => excess[node] > Least(node))];
        for (int node = 0; node < strike; node++)
        {
            double x = problem.Deviation * xi[node],
                margin = 0.2 * problem.Deviation;
            if (
                x < window.Low - margin
                || x > window.High + margin
                || problem.Carry(xi[node]) < BoundaryModel.LeastCarry
                || excess[node] > BoundaryModel.MostShare * excess[strike]
            )
            {
                continue;
            }

            double[] features = new double[BoundaryModel.FeatureCount];
            BoundaryModel.WriteFeatures(problem, xi[node], features);
            double distance = clear.Min(other => Math.Abs(xi[other] - xi[node])),
                root = distance == 0
                    ? Math.Sqrt(excess[node])
                    : Math.Sqrt(Least(node)) * Math.Max(1 - distance / ExercisedDistance, 0);
            yield return new(features, root, problem.Deviation * (2 * root + 0.01), IsCeiling: distance > 0);
        }
    }
}
