using System.Runtime.InteropServices;

namespace HestonNative.Pde;

/// <summary>Places cell edges so that cells are small at some features and grow linearly with the distance from them.</summary>
internal sealed class SpotGrading
{
    // A pin nearer than this share of a cell to another would leave a sliver, and is left out.
    private const double Sliver = 0.02;

    private readonly List<(double From, double To, double Size, double Growth)> _features = [];
    private readonly List<(double Y, double Cells)> _table = [];
    private readonly List<double> _pins = [];
    private double[] _edges = new double[64];
    private int _count;
    private double _steepest;

    public void Begin(double low, double high)
    {
        _features.Clear();
        _pins.Clear();
        _pins.Add(low);
        _pins.Add(high);
        _steepest = 1;
    }

    /// <summary>Asks for cells of a size between two points, and larger by the growth times the distance outside.</summary>
    public void Refine(double from, double to, double size, double growth)
    {
        // Smaller cells than this would lose their width to rounding.
        size = Math.Max(size, 1e-11 * Math.Max(Math.Abs(from), Math.Abs(to)));
        _features.Add((Math.Min(from, to), Math.Max(from, to), size, growth));
        _steepest = Math.Max(_steepest, growth);
    }

    /// <summary>Puts an edge at y, unless it is outside or within a share of a cell of an earlier pin. The features come first.</summary>
    public void Pin(double y, double leastShare = Sliver)
    {
        int after = ~_pins.BinarySearch(y);
        if (after > 0 && after < _pins.Count && Math.Min(y - _pins[after - 1], _pins[after] - y) > leastShare * SizeAt(y))
        {
            _pins.Insert(after, y);
        }
    }

    /// <summary>The edges, which stay valid until the next call.</summary>
    public ReadOnlyMemory<double> Edges()
    {
        _count = 0;
        AddEdge(_pins[0]);
        for (int i = 1; i < _pins.Count; i++)
        {
            Tabulate(_pins[i - 1], _pins[i]);
            Divide();
        }

        return _edges.AsMemory(0, _count);
    }

    /// <summary>The size that the features so far ask for at y.</summary>
    public double SizeAt(double y)
    {
        double least = double.MaxValue;
        foreach ((double from, double to, double size, double growth) in CollectionsMarshal.AsSpan(_features))
        {
            least = double.MinNative(least, size + growth * double.MaxNative(double.MaxNative(from - y, y - to), 0));
        }

        return least;
    }

    private void AddEdge(double y)
    {
        if (_count == _edges.Length)
        {
            Array.Resize(ref _edges, 2 * _count);
        }

        _edges[_count++] = y;
    }

    /// <summary>∫ dy / size by the trapezoid rule, in steps too short to pass over a feature.</summary>
    private void Tabulate(double y, double end)
    {
        _table.Clear();
        _table.Add((y, 0));
        for (double size = SizeAt(y), cells = 0, stride = 0.5 / _steepest; y < end; _table.Add((y, cells)))
        {
            double next = Math.Min(y + stride * size, end),
                nextSize = SizeAt(next);
            (y, size, cells) = (next, nextSize, cells + 2 * (next - y) / (size + nextSize));
        }
    }

    private void Divide()
    {
        double total = _table[^1].Cells;
        int count = Math.Max(1, (int)(total + 0.95));
        for (int edge = 1, at = 1; edge < count; edge++)
        {
            double wanted = total * edge / count;
            while (_table[at].Cells < wanted)
            {
                at++;
            }

            ((double from, double before), (double to, double after)) = (_table[at - 1], _table[at]);
            AddEdge(from + (to - from) * (wanted - before) / (after - before));
        }

        AddEdge(_table[^1].Y);
    }
}
