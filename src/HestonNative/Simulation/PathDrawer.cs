namespace HestonNative.Simulation;

/// <summary>Draws one block of paths after another on one thread. Each level halves the steps of the one before.</summary>
internal sealed class PathDrawer(TimeGrid grid, int level)
{
    private readonly ShockSource _source = new(grid.Model.JumpLaw);
    private readonly Shocks[] _pair = [new(), new()];
    private readonly Shocks _joined = new();

    public PathBlock Fine { get; } = new(grid);

    /// <summary>The same paths on the level before, if there is one.</summary>
    public PathBlock? Coarse { get; } = level > 0 ? new(grid) : null;

    /// <summary>Draws the block that three numbers stand for.</summary>
    public void Draw(int seed, int stream, int block, CancellationToken cancellation)
    {
        _source.Start(seed, stream, block);
        Fine.Start();
        Coarse?.Start();
        foreach (Interval interval in grid.Intervals)
        {
            Cross(interval, interval.Steps << level, cancellation);
            Fine.Finish(interval);
            Coarse?.Finish(interval);
        }
    }

    private void Cross(Interval interval, int steps, CancellationToken cancellation)
    {
        double length = (interval.End - interval.Start) / Math.Max(steps, 1);
        var fine = new VarianceStep(interval.Piece, length);
        var coarse = new VarianceStep(interval.Piece, 2 * length);
        for (int k = 0; k < steps; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            double start = interval.Start + k * length;
            _source.Draw(_pair[k % 2], length);
            Fine.Step(interval, fine, start, start + length, _pair[k % 2]);
            if (Coarse is not null && k % 2 == 1)
            {
                _joined.Join(_pair[0], _pair[1]);
                Coarse.Step(interval, coarse, start - length, start + length, _joined);
            }
        }
    }
}
