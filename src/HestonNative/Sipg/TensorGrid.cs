using HestonNative.Numerics.Sparse;
using MathNet.Numerics.RootFinding;

namespace HestonNative.Sipg;

/// <summary>
/// Rows in variance v by columns in log-spot x, with each cell cut into two triangles along its rising or falling diagonal.
/// <see cref="TriangleGridPattern"/> gives the numbering.
/// </summary>
internal sealed record TensorGrid(double[] V, double[] X, bool Rising)
{
    public int Rows => V.Length - 1;

    public int Columns => X.Length - 1;

    public int Elements => 2 * Rows * Columns;

    public static double[] Uniform(double low, double high, int cells) =>
        [.. Enumerable.Range(0, cells + 1).Select(i => i == cells ? high : low + (high - low) * i / cells)];

    /// <summary>
    /// Lines that are even in Σ asinh((x − centre) / scale), so that cells grow with their distance from the centres beyond that
    /// scale. Twice as many cells keep every line.
    /// </summary>
    public static double[] Graded(double low, double high, int cells, double[] centres, double scale)
    {
        double Stretched(double x) => centres.Sum(centre => Math.Asinh((x - centre) / scale));
        double Line(double place)
        {
            // The search may stop short of its accuracy in the stretched value, with a root that is as near as rounding allows.
            Brent.TryFindRoot(x => Stretched(x) - place, low, high, 1e-13, maxIterations: 100, out double line);
            return line;
        }

        return [low, .. Uniform(Stretched(low), Stretched(high), cells)[1..^1].Select(Line), high];
    }

    /// <summary>The cell of ascending lines that holds a coordinate, or the nearest one.</summary>
    public static int CellOf(double[] lines, double at)
    {
        int low = 0,
            high = lines.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = at < lines[middle] ? (low, middle) : (middle, high);
        }

        return low;
    }

    public int Element(int row, int column, int half) => 2 * (row + Rows * column) + half;

    public double Width(int column) => X[column + 1] - X[column];

    public double Height(int row) => V[row + 1] - V[row];
}
