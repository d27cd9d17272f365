using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>How far a column has come on its way from its maturity to today.</summary>
/// <param name="column">The column.</param>
/// <param name="place">Its place in the bundle.</param>
/// <param name="slot">The first of its slots.</param>
internal sealed class ColumnClock(Column column, int place, int slot)
{
    /// <summary>Two columns may differ by this much on the time of one change of the equation.</summary>
    public const double SameTime = 2 * Require.SameTime;

    // The dates of its path state that it has still to pass.
    private int _stateDates = column.State?.Times.Count ?? 0;

    public Column Column => column;

    public int Place => place;

    public int Slot => slot;

    /// <summary>How many of its slots take steps now.</summary>
    public int Fields { get; set; } = 1;

    public double Time { get; private set; } = column.Maturity;

    /// <summary>The period of its own timeline that it is in.</summary>
    public int Index { get; private set; } = column.Timeline.Periods.Length;

    /// <inheritdoc cref="ColumnStep.BarrierCell"/>
    public int? BarrierCell { get; set; }

    /// <inheritdoc cref="ColumnStep.Obstacle"/>
    public Affine Obstacle { get; private set; }

    public bool HasBegun => Index < column.Timeline.Periods.Length;

    public bool IsAtDate => Index > 0 && Time <= column.Timeline.Periods[Index - 1].End;

    public void PassDate()
    {
        Index -= IsAtDate ? 1 : 0;
        Affine own = column.Timeline.Periods[Index].Obstacle ?? default;
        Obstacle = own.IsZero ? own : own with { Asset = own.Asset * Math.Exp(column.Origin) };

        // A missed coupon has a value of its own while an earlier date can add to those that are owed.
        Fields = column.HasMemory ? Math.Min(Index + 1, 2) : Fields;
    }

    /// <summary>The date of its path state that it stands at, if any, which then counts as passed.</summary>
    public int? PassStateDate() =>
        _stateDates > 0 && column.State!.Times[_stateDates - 1] >= Time - SameTime ? --_stateDates : null;

    /// <summary>Moves on by one step, and returns its share of a whole one. The odd part comes first, so that whole steps damp what it leaves.</summary>
    public double Advance(double until, double step)
    {
        double start = column.Timeline.Periods[Index].Start,
            end = start > until - SameTime ? start : until,
            steps = (Time - end) / step,
            whole = Math.Max(Math.Ceiling(steps - 1e-6) - 1, 0);
        Time = end + whole * step;
        return steps - whole;
    }
}
