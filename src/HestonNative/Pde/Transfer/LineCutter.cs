using System.Numerics.Tensors;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Applies a date to one piece, line by line in the variance. What is smooth over the whole piece is left in its samples. Where a
/// border or the exercise boundary cuts a line, the moments of each part go straight to the target, so that prices converge as
/// fast as if the cut lay on an edge.
/// </summary>
/// <param name="mesh">The earlier mesh.</param>
/// <param name="lines">Its lines.</param>
/// <param name="piece">The piece.</param>
/// <param name="spots">eˣ on each line, at each of the element's nodes laid on the piece.</param>
/// <param name="samples">The later value there: a block for each node, and then the same for each tangent.</param>
/// <param name="target">The earlier field, followed by its tangents.</param>
/// <param name="fieldLength">How far apart those start.</param>
internal readonly ref struct LineCutter(
    SpotMesh mesh,
    Lines lines,
    Piece piece,
    ReadOnlySpan<double> spots,
    Span<double> samples,
    Span<double> target,
    int fieldLength
)
{
    private const int RootIterations = 4;

    private readonly Lines _lines = lines;
    private readonly ReadOnlySpan<double> _spots = spots;
    private readonly Span<double> _samples = samples,
        _target = target;
    private readonly int _nodes = mesh.Degree + 1;

    /// <summary>The length of one field's samples.</summary>
    private int Length => _nodes * _lines.Stride;

    /// <summary>The piece lies in one zone, whose share is in the samples already.</summary>
    public void Apply(in StepCondition condition)
    {
        for (int line = 0; line < _lines.Count; line++)
        {
            ApplyWhole(line, 1, condition);
        }
    }

    /// <summary>The piece lies in several zones, none of which moves the spot.</summary>
    public void Apply(EventDate date)
    {
        for (int line = 0; line < _lines.Count; line++)
        {
            (int first, int last) = (date.ZoneAbove(_lines.X(line, piece.From)), date.ZoneBelow(_lines.X(line, piece.To)));
            if (first >= last)
            {
                ApplyWhole(line, date.Zones[first].Cash.Cash, date.Zones[first]);
                continue;
            }

            for (int zone = first; zone <= last; zone++)
            {
                ApplyPart(line, date.Zones[zone], _lines.Within(line, piece, date, zone));
            }

            SetSamples(line, 0, default);
        }
    }

    private void ApplyWhole(int line, double share, in StepCondition condition)
    {
        bool isExercised = condition.Least is not null && Exercise(line, share, condition, (0, 1));
        SetSamples(line, isExercised ? 0 : share, isExercised ? condition.Least!.Value : condition.Paid);
    }

    private void ApplyPart(int line, in StepCondition condition, (double From, double To) part)
    {
        bool isExercised = condition.Least is not null && Exercise(line, condition.Cash.Cash, condition, part);
        AddMoments(line, isExercised ? 0 : condition.Cash.Cash, isExercised ? condition.Least!.Value : condition.Paid, part);
    }

    /// <summary>samples ← share × samples + a function, which has no tangents.</summary>
    private void SetSamples(int line, double share, Affine function)
    {
        double root = _lines.RootWeights[line];
        for (int at = line; at < _samples.Length; at += _lines.Stride)
        {
            _samples[at] = share * _samples[at] + (at < Length ? root * (function.Cash + function.Asset * _spots[at]) : 0);
        }
    }

    /// <summary>
    /// Says whether a step condition's exercise right beats going on all over the piece. If it does only in places, it adds the
    /// gain there, within a part. It takes away what a gain has beyond its bound.
    /// </summary>
    private bool Exercise(int line, double share, in StepCondition condition, (double From, double To) part)
    {
        Span<double> gains = stackalloc double[LobattoElement.MostDegree + 1];
        (Affine value, double root) = (condition.Least!.Value - condition.Paid, _lines.RootWeights[line]);
        (double least, double most) = (double.MaxValue, double.MinValue);
        for (int node = 0, at = line; node < _nodes; node++, at += _lines.Stride)
        {
            gains[node] = root * (value.Cash + value.Asset * _spots[at]) - share * _samples[at];
            (least, most) = (double.MinNative(least, gains[node]), double.MaxNative(most, gains[node]));
        }

        if (least <= 0 && most > 0)
        {
            AddWherePositive(gains, line, -share, value, part);
        }

        if (
            condition.Bound is { } bound
            && most > root * bound.Most
            && bound.HoldsWithin(_lines.X(line, piece.From), _lines.X(line, piece.To), _lines.HighestVariance)
        )
        {
            TensorPrimitives.Subtract(gains, root * bound.Most, gains);
            AddWherePositive(gains, line, share, new Affine(bound.Most, 0) - value, part);
        }

        return least > 0;
    }

    /// <summary>Adds the moments of share × samples + a function wherever the polynomial through some values is positive.</summary>
    private void AddWherePositive(
        ReadOnlySpan<double> nodal,
        int line,
        double share,
        Affine function,
        (double From, double To) part
    )
    {
        double from = 0;
        for (int node = 1; node <= _nodes; node++)
        {
            if (node == _nodes || nodal[node - 1] > 0 != nodal[node] > 0)
            {
                double to = node == _nodes ? 1 : Root(nodal, node);
                AddMoments(
                    line,
                    share,
                    function,
                    nodal[node - 1] > 0 ? (Math.Max(from, part.From), Math.Min(to, part.To)) : default
                );
                from = to;
            }
        }
    }

    /// <summary>False position between a node and the one before. An error in the root enters the integral squared.</summary>
    private double Root(ReadOnlySpan<double> nodal, int node)
    {
        LobattoElement element = mesh.Element;
        (double left, double atLeft) = (element.Nodes[node - 1], nodal[node - 1]);
        (double right, double atRight) = (element.Nodes[node], nodal[node]);
        for (int i = 0; ; i++)
        {
            double root = left + (right - left) * atLeft / (atLeft - atRight);
            if (i == RootIterations)
            {
                return root;
            }

            double value = element.Interpolate(nodal, root);
            (left, atLeft, right, atRight) =
                value > 0 == atLeft > 0 ? (root, value, right, atRight) : (left, atLeft, root, value);
        }
    }

    /// <summary>Adds the projection of share × samples + a function, within a part. A wide cell could not interpolate the function.</summary>
    private void AddMoments(int line, double share, Affine function, (double From, double To) part)
    {
        if (part.To <= part.From || (share == 0 && function.IsZero))
        {
            return;
        }

        (LobattoElement element, int stride, int firstNode) = (mesh.Element, _lines.Stride, piece.Cell * mesh.Degree);
        Span<double> shares = stackalloc double[LobattoElement.MostDegree + 1],
            tests = stackalloc double[LobattoElement.MostDegree + 1];
        ReadOnlySpan<double> heights = mesh.Heights[firstNode..];
        for (int q = 0; q < _nodes; q++)
        {
            double position = double.Lerp(part.From, part.To, element.Rule.Nodes[q]),
                y = piece.Y(position),
                weight = (part.To - part.From) * piece.Length * element.Rule.Weights[q];
            element.Evaluate(mesh.Position(piece.Cell, y), tests);
            if (share != 0)
            {
                element.Evaluate(position, shares);
            }

            for (int field = 0; field * Length < (share == 0 ? Length : _samples.Length); field++)
            {
                double value = field == 0 ? _lines.RootWeights[line] * function.At(_lines.X(line, y)) : 0;
                for (int node = 0; node < _nodes && share != 0; node++)
                {
                    value += share * shares[node] * _samples[field * Length + node * stride + line];
                }

                for (int node = 0; node < _nodes; node++)
                {
                    _target[field * fieldLength + (firstNode + node) * stride + line] +=
                        weight * value * tests[node] * heights[node];
                }
            }
        }
    }
}
