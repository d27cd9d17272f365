using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>A part of a cell of the earlier mesh, whose paths all go on in one cell of the later mesh.</summary>
/// <param name="Cell">The earlier cell.</param>
/// <param name="From">Where the piece begins, in y.</param>
/// <param name="To">Where it ends.</param>
/// <param name="Source">The later cell. −1 lies below the later mesh, and the one after its last cell above it.</param>
/// <param name="FirstZone">The lowest of the date's zones that some line of the piece lies in.</param>
/// <param name="LastZone">The highest.</param>
internal readonly record struct Piece(int Cell, double From, double To, int Source, int FirstZone, int LastZone)
{
    public double Length => To - From;

    public bool IsInOneZone => FirstZone == LastZone;

    public double Y(double position) => double.Lerp(From, To, position);

    public double Position(double y) => Math.Clamp((y - From) / Length, 0, 1);

    public bool Fills(SpotMesh mesh, int cell) => From == mesh.Edges[cell] && To == mesh.Edges[cell + 1];
}

/// <summary>
/// Cuts an earlier mesh at a date's borders and at the edges of the later mesh, as they lie before the date. A date that moves the
/// spot needs meshes without stretch.
/// </summary>
internal ref struct PieceWalk(SpotMesh? later, EventDate date, SpotMesh earlier, Lines lines)
{
    private readonly Lines _lines = lines;
    private int _cell,
        _border,
        _source = -1;

    public Piece Current { get; private set; } = new(0, 0, earlier.Edges[0], -1, 0, 0);

    public readonly PieceWalk GetEnumerator() => this;

    public bool MoveNext()
    {
        double from = Current.To;
        if (from == earlier.Edges[_cell + 1] && ++_cell == earlier.Cells)
        {
            return false;
        }

        double to = Math.Min(earlier.Edges[_cell + 1], NextBorder(from));
        (double low, double high) = _lines.Range(from, to);
        (int first, int last) = (date.ZoneAbove(low), date.ZoneBelow(high));
        if (later == earlier && !date.Moves)
        {
            _source = _cell;
        }
        else if (later is not null && (first < last || date.Zones[first].GoesOn))
        {
            _source = first == Current.FirstZone ? _source : -1;
            to = Math.Min(to, NextLaterEdge(later, date.Zones[first], from));
        }

        Current = new(_cell, from, to, _source, first, Math.Max(first, last));
        return true;
    }

    /// <summary>A border that lies at another y on each line cuts no piece, but each of its lines.</summary>
    private double NextBorder(double from)
    {
        ReadOnlySpan<double> borders = date.Borders;
        while (_border < borders.Length && (borders[_border] <= from || !_lines.AgreeOn(borders[_border])))
        {
            _border++;
        }

        return _border < borders.Length ? borders[_border] : double.PositiveInfinity;
    }

    private double NextLaterEdge(SpotMesh mesh, in StepCondition condition, double from)
    {
        for (; _source < mesh.Cells; _source++)
        {
            if (condition.Before(mesh.Edges[_source + 1]) is var edge && edge > from)
            {
                return edge;
            }
        }

        return double.PositiveInfinity;
    }
}
