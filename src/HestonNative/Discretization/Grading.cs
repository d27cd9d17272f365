namespace HestonNative.Discretization;

/// <summary>Grid lines along one axis, from the cell size that each feature of the solution asks for.</summary>
internal sealed class Grading(double low, double high)
{
    private const int MostSamples = 20_000;

    private readonly List<(double From, double To, double Size, double Growth)> _features = [];
    private readonly List<double> _knots = [low, high];

    /// <summary>Asks for cells of a size between two points, and of size + growth × distance beyond them.</summary>
    public void Refine(double from, double to, double size, double growth) =>
        _features.Add((Math.Min(from, to), Math.Max(from, to), size, growth));

    /// <summary>Puts a line on a point, unless that is outside or within rounding error of another.</summary>
    public void Pin(double at)
    {
        double slack = 1e-9 * (high - low);
        if (at > low && at < high && !_knots.Exists(knot => Math.Abs(knot - at) < slack))
        {
            _knots.Add(at);
        }
    }

    /// <summary>The lines, with every cell size divided by the fineness and at least so many cells between two pins.</summary>
    public double[] Lines(double fineness, int leastCells = 1)
    {
        _knots.Sort();
        List<double> lines = [low],
            samples = [];
        for (int k = 1; k < _knots.Count; k++)
        {
            // Marching in equal fractions of the cell size makes the sample's number a count of cells.
            const double Fraction = 0.125;
            double at = _knots[k - 1],
                end = _knots[k];
            samples.Clear();
            for (samples.Add(at); at < end; samples.Add(at))
            {
                at += Math.Max(Fraction * SizeAt(at + Fraction / 2 * SizeAt(at)), samples.Count > MostSamples ? end - at : 0);
            }

            double total = samples.Count - 1 - (at - end) / (at - samples[^2]);
            int cells = Math.Max(leastCells, (int)(total * Fraction * fineness + 0.7));
            for (int i = 1; i < cells; i++)
            {
                double position = total * i / cells;
                lines.Add(double.Lerp(samples[(int)position], samples[(int)position + 1], position - (int)position));
            }

            lines.Add(end);
        }

        return [.. lines];
    }

    private double SizeAt(double at)
    {
        double size = double.MaxValue;
        foreach ((double from, double to, double least, double growth) in _features)
        {
            size = Math.Min(size, least + growth * Math.Max(0, Math.Max(from - at, at - to)));
        }

        return size;
    }
}
