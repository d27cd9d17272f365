using HestonNative.Models;
using HestonNative.Numerics.Quadrature;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>The values of all the parameters that a study can vary.</summary>
internal readonly record struct StudyParameters(
    double Kappa,
    double Theta,
    double Sigma,
    double Rho,
    double Rate,
    double Dividend
)
{
    public static readonly Parameter[] All = [.. Parameter.OfPiece, .. Parameter.OfMarket];

    public static StudyParameters Of(StudyCase study) =>
        new(study.Model.Kappa, study.Model.Theta, study.Model.Sigma, study.Model.Rho, study.Rate, study.Dividend);

    /// <summary>In the order of <see cref="All"/>.</summary>
    public static StudyParameters Of(ReadOnlySpan<double> values) =>
        new(values[0], values[1], values[2], values[3], values[4], values[5]);

    public double[] ToArray() => [Kappa, Theta, Sigma, Rho, Rate, Dividend];

    public HestonModel ModelFrom(double v0) => new(v0, Kappa, Theta, Sigma, Rho);
}

/// <summary>The box of a study's varied parameters. A point in it has each of them as a share of its range.</summary>
/// <param name="low">The least values.</param>
/// <param name="high">The most, which equal the least for a parameter that is not varied.</param>
internal sealed class VariedBox(StudyParameters low, StudyParameters high)
{
    private readonly double[] _low = low.ToArray(),
        _high = high.ToArray();

    public static IEnumerable<string> Names => StudyParameters.All.Select(parameter => parameter.Name);

    public StudyParameters Low => low;

    public StudyParameters High => high;

    /// <summary>The places of the varied parameters among all.</summary>
    public int[] Axes => field ??= [.. Enumerable.Range(0, _low.Length).Where(place => _high[place] > _low[place])];

    public double[] Centre => Array.ConvertAll(Axes, _ => 0.5);

    private IEnumerable<StudyParameters> Corners => Grid([.. Axes.Select(_ => (double[])[0, 1])]).Select(corner => At(corner));

    public static VariedBox Of(StudyCase study)
    {
        ParameterRange[] ranges =
        [
            .. Names.Zip(StudyParameters.Of(study).ToArray(), (name, own) => study.Vary.GetValueOrDefault(name, new(own, own))),
        ];
        return new(
            StudyParameters.Of(Array.ConvertAll(ranges, range => range.Low)),
            StudyParameters.Of(Array.ConvertAll(ranges, range => range.High))
        );
    }

    /// <summary>The study's own model, and those at the corners of its box.</summary>
    public static IEnumerable<HestonModel> Extremes(StudyCase study) =>
        Of(study).Corners.Select(corner => corner.ModelFrom(study.Model.V0)).Append(study.Model);

    public static void RequireSound(IReadOnlyDictionary<string, ParameterRange> ranges)
    {
        foreach ((string name, (double low, double high)) in ranges)
        {
            Parameter parameter =
                Array.Find(StudyParameters.All, known => known.Name == name)
                ?? throw new InvalidInputException("vary", $"vary names {name}; it must name one of {string.Join(", ", Names)}");
            if (parameter.Checked(high) <= parameter.Checked(low))
            {
                throw new InvalidInputException(
                    "vary",
                    $"vary has {name} from {low} to {high}; the high end must be above the low one"
                );
            }
        }
    }

    /// <summary>Every choice of one value from each axis. The first axis changes fastest.</summary>
    public static double[][] Grid(double[][] axes)
    {
        double[][] points = [[]];
        foreach (double[] values in axes)
        {
            points = [.. values.SelectMany(_ => points, double[] (value, point) => [.. point, value])];
        }

        return points;
    }

    /// <summary>
    /// The study at other parameters. All the studies of a box have one basis, and upwind for the box's fastest drifts, which
    /// makes their operator affine in the parameters.
    /// </summary>
    public StudyCase CaseAt(StudyCase study, StudyParameters at)
    {
        StudyCase shared = study.WithFixedSpace();
        Drift DriftAt(StudyParameters corner) =>
            Coefficients.Heston(corner.ModelFrom(0).Dynamics, corner.Rate, corner.Dividend, shared.WeightPower).Drift;
        return shared with
        {
            Model = at.ModelFrom(study.Model.V0),
            Rate = at.Rate,
            Dividend = at.Dividend,
            Vary = StudyCase.NothingVaried,
            Upwinding = DriftRange.Of([.. Corners.Select(DriftAt)]),
        };
    }

    public StudyParameters At(ReadOnlySpan<double> point)
    {
        Span<double> values = [.. _low];
        for (int axis = 0; axis < Axes.Length; axis++)
        {
            values[Axes[axis]] = double.Lerp(_low[Axes[axis]], _high[Axes[axis]], point[axis]);
        }

        return StudyParameters.Of(values);
    }

    /// <summary>Chebyshev's grid if the count makes one, and else <see cref="EvenPoints"/>.</summary>
    public double[][] GridPoints(int count)
    {
        int side = (int)Math.Round(Math.Pow(count, 1.0 / Axes.Length));
        return side >= 3 && Math.Pow(side, Axes.Length) == count
            ? Grid([.. Axes.Select(_ => Lagrange.Points(0, 1, side))])
            : EvenPoints(count);
    }

    /// <summary>
    /// Roberts's additive sequence, which fills any box evenly and starts at its centre. A cosine moves it towards the faces,
    /// where interpolation is hardest.
    /// </summary>
    public double[][] EvenPoints(int count)
    {
        static double Warp(double share) => (1 - Math.Cos(Math.PI * share)) / 2;

        // The root of φ^(d + 1) = φ + 1.
        double phi = Enumerable.Range(0, 60).Aggregate(2.0, (root, _) => Math.Pow(1 + root, 1.0 / (Axes.Length + 1)));
        return Points(count, (n, axis) => Warp((0.5 + n * Math.Pow(phi, -1 - axis)) % 1));
    }

    /// <summary>Uniform random points, which are the same in every run.</summary>
    public double[][] TestPoints(int count, int seed = 1)
    {
        var random = new Random(seed);
        return Points(count, (_, _) => random.NextDouble());
    }

    private double[][] Points(int count, Func<int, int, double> coordinate) =>
        [.. Enumerable.Range(0, count).Select(n => Axes.Select((_, axis) => coordinate(n, axis)).ToArray())];
}
