using System.Numerics.Tensors;
using HestonNative.Discretization;
using HestonNative.Numerics.Dense;
using HestonNative.TimeStepping;

namespace HestonNative.Pricing.Rom;

/// <summary>
/// Groups the constraint's points into patches that are exercised together, by bisecting k-means on their history in the snapshots.
/// Patch means are an orthogonal projection, so the reduced splitting is as stable as the full one.
/// </summary>
internal sealed class PatchBuilder
{
    // Histories are compressed by random signs, which keeps their distances.
    private const int SketchLength = 96;

    private readonly DgSpace _space;
    private readonly (int Element, PointRule Rule, int Point, double Weight)[] _points;
    private readonly DenseMatrix _sketches;
    private readonly double[] _activity;
    private readonly Random _signs = new(1);

    public PatchBuilder(DgSpace space)
    {
        _space = space;
        Columns = Array.IndexOf(_space.Grid.X, 0);
        PointRule[] rules = ObstacleConstraint.RulesFor(_space);
        _points =
        [
            .. from basis in Enumerable.Range(0, rules.Length)
            from column in Enumerable.Range(0, Columns)
            from point in Enumerable.Range(0, rules[basis].Count)
            let rule = rules[basis]
            let relevance = RegionMesh.Relevance(rule.V[point], _space.Grid.X[column] + _space.Grid.Width(column) * rule.S[point])
            select (column * rules.Length + basis, rule, point, rule.Weights[point] * _space.Grid.Width(column) * relevance),
        ];
        (_sketches, _activity) = (new DenseMatrix(SketchLength, _points.Length), new double[_points.Length]);
    }

    /// <summary>The columns in the money.</summary>
    public int Columns { get; }

    /// <summary>Adds the constraint's present state to every point's history.</summary>
    public void Record(ObstacleConstraint constraint, double weight)
    {
        double[] signs = [.. Enumerable.Range(0, SketchLength).Select(_ => weight * (2 * _signs.Next(2) - 1))];
        constraint.Activity(_activity);
        SmallKernels.Multiply(signs, _activity, _sketches.Values, SketchLength, 1, accumulate: true);
    }

    /// <summary>The patches for the leading modes, padded with empty ones to whole vectors.</summary>
    public ExercisePatches Build(DenseMatrix modes, int count, int most)
    {
        List<int[]> groups = Cluster(most);
        int padded = Multiplier.Padded(groups.Count),
            n = _space.BlockSize;
        (double[] centres, DenseMatrix means, DenseMatrix lifts) = (new double[padded], new(padded, count), new(count, padded));
        for (int g = 0; g < groups.Count; g++)
        {
            double mass = groups[g].Sum(i => _points[i].Weight);
            foreach ((int element, PointRule rule, int point, double weight) in groups[g].Select(i => _points[i]))
            {
                int column = _space.ColumnOf(element);
                double width = _space.Grid.Width(column),
                    scale = weight / Math.Sqrt(width) / rule.Weights[point];
                centres[g] += weight / mass * (_space.Grid.X[column] + width * rule.S[point]);
                for (int j = 0; j < count; j++)
                {
                    lifts[j, g] +=
                        scale * TensorPrimitives.Dot(rule.FromPoints.AsSpan(point * n, n), modes.Column(j).Slice(element * n, n));
                    means[g, j] = lifts[j, g] / mass;
                }
            }
        }

        return new ExercisePatches(centres, means, lifts);
    }

    /// <summary>Points that are never exercised are left out. The group with the largest spread is split next.</summary>
    private List<int[]> Cluster(int most)
    {
        var groups = new PriorityQueue<int[], double>();
        void Add(int[] group) => groups.Enqueue(group, -Spread(group, Mean(group)));
        int[] used = [.. Enumerable.Range(0, _points.Length).Where(i => _sketches.Column(i).ContainsAnyExcept(0))];
        List<int[]> whole = [];
        if (used.Length > 0)
        {
            Add(used);
        }

        while (groups.Count + whole.Count < most && groups.TryDequeue(out int[]? group, out _))
        {
            if (Split(group) is ([_, ..] first, [_, ..] second))
            {
                Add(first);
                Add(second);
            }
            else
            {
                whole.Add(group);
            }
        }

        return [.. whole, .. groups.UnorderedItems.Select(item => item.Element)];
    }

    private (int[], int[]) Split(int[] group)
    {
        double[] one = Mean(group),
            other = _sketches.Column(group.MaxBy(i => Spread([i], one))).ToArray();
        (int[] near, int[] far) = (group, []);
        for (int round = 0; round < 6; round++)
        {
            ILookup<bool, int> sides = group.ToLookup(i =>
                TensorPrimitives.Distance(_sketches.Column(i), one) <= TensorPrimitives.Distance(_sketches.Column(i), other)
            );
            (near, far) = ([.. sides[true]], [.. sides[false]]);
            (one, other) = near.Length > 0 && far.Length > 0 ? (Mean(near), Mean(far)) : (one, other);
        }

        return (near, far);
    }

    private double[] Mean(int[] group)
    {
        double[] mean = new double[SketchLength];
        double mass = group.Sum(i => _points[i].Weight);
        foreach (int i in group)
        {
            SmallKernels.Combine(_points[i].Weight / mass, _sketches.Column(i), 1, mean, mean);
        }

        return mean;
    }

    private double Spread(int[] group, double[] centre) =>
        group.Sum(i => _points[i].Weight * Math.Pow(TensorPrimitives.Distance(_sketches.Column(i), centre), 2));
}
