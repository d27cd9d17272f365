using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// Runs the transpose of a bundle of Europeans, from today forwards. The weights with which a probe reads a solution are then the
/// columns, and serve every payoff, so each price is a dot product. An instance is a workspace for one thread.
/// </summary>
internal sealed class DensityEngine
{
    private readonly SpotGrading _grading = new();
    private readonly StageTransfer _transfer = new();
    private readonly ProbeRing _ring = new();
    private readonly ColumnFields<double> _weights = new();
    private readonly ColumnResolvent<double> _resolvent = new() { IsTransposed = true };

    // (I − Rᵀ)ᵏ times the weights, for each k up to the rule's order.
    private readonly AlignedBuffer _powers = new(),
        _payoff = new();
    private double[] _horizons = [];
    private ColumnStep[] _slots = [];
    private LaguerreRule _rule;

    private Stage Stage => _weights.Stage;

    /// <summary>Whether some columns can be solved so, and are enough to gain by it.</summary>
    public static bool Suits(Column[] columns) =>
        Array.TrueForAll(columns, column => column.IsEuropean && column.Queries[0].V == columns[0].Queries[0].V)
        && columns.Length > 2 * ProbeRing.Count * columns.DistinctBy(column => column.ProbeHorizon).Count();

    /// <summary>Returns the values at the probes of each of a bundle's columns in turn.</summary>
    public double[] Run(Bundle bundle, CancellationToken cancellation)
    {
        Begin(bundle);
        double[] values = new double[bundle.Columns.Length * ProbeRing.Count];
        var due = new Queue<(int Place, Column Column)>(bundle.Columns.Index().OrderBy(one => one.Item.Maturity));
        for (int index = 0, own = 0; index < bundle.Periods.Length; index++)
        {
            (double time, double end, double step) = (
                bundle.Periods[index].Start,
                bundle.Periods[index].End,
                bundle.Steps.In(index)
            );
            while (bundle.Longest.Timeline.Periods[own].End <= time + ColumnClock.SameTime)
            {
                own++;
            }

            Stage.MoveOrigin(bundle.Longest.Origin);
            _resolvent.Factor(
                bundle.Longest.Timeline.Periods[own],
                new(_rule.Gamma * step, default, false, bundle.SolveAccuracy)
            );
            for (; time < end - ColumnClock.SameTime; time += step)
            {
                cancellation.ThrowIfCancellationRequested();
                FindPowers();
                while (due.TryPeek(out var next) && next.Column.Maturity <= Math.Min(time + step, end) + ColumnClock.SameTime)
                {
                    Read(due.Dequeue().Column, (next.Column.Maturity - time) / step, values.AsSpan(next.Place * ProbeRing.Count));
                }

                Step(Math.Min((end - time) / step, 1));
            }
        }

        return values;
    }

    /// <summary>Gives each probe of each horizon a slot.</summary>
    private void Begin(Bundle bundle)
    {
        Column longest = bundle.Longest;
        _rule = bundle.Rule;
        _horizons = [.. bundle.Columns.Select(column => column.ProbeHorizon).Distinct()];
        _slots = new ColumnStep[_horizons.Length * ProbeRing.Count];
        _weights.Lay(bundle.StageOf(0, bundle.Periods.Length - 1, _grading), longest.Origin, 0, _slots.Length, false);
        _resolvent.BeginStage(_weights);
        _powers.Resize(_rule.Order * _slots.Length * _weights.Length);
        _payoff.Zeros(_weights.Length);
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            _ring.Aim(Stage, longest.Timeline.Periods[0], longest.Queries[0].V, _horizons[slot / ProbeRing.Count], 1, false);
            _ring.WriteWeights(longest.Origin, slot % ProbeRing.Count, Stage.Field);
            _weights.Store(slot);
        }
    }

    private Span<double> Power(int k) =>
        k == 0 ? _weights.Slots(_slots.Length) : _powers.Span.Slice((k - 1) * Power(0).Length, Power(0).Length);

    private void FindPowers()
    {
        for (int k = 1; k <= _rule.Order; k++)
        {
            Power(k - 1).CopyTo(Power(k));
            _resolvent.ApplyTransposed(Power(k), _slots);
            for (int slot = 0; slot < _slots.Length; slot++)
            {
                _resolvent.AbsorbAtEnds(Power(k)[(slot * _weights.Length)..]);
            }

            TensorPrimitives.Subtract<double>(Power(k - 1), Power(k), Power(k));
        }
    }

    private void Step(double share)
    {
        for (int k = 1; k <= _rule.Order; k++)
        {
            TensorPrimitives.MultiplyAdd(Power(k), _rule.Weight(k, share), Power(0), Power(0));
        }
    }

    /// <summary>Writes the probes of a column that matures after some share of the next step.</summary>
    private void Read(Column column, double share, Span<double> values)
    {
        Span<double> payoff = _payoff.Span;
        Stage.MoveOrigin(column.Origin);
        _transfer.Carry(null, column.Timeline.Periods[^1].Date, Stage);
        _weights.Pack(Stage.Field, payoff);
        int first = Array.IndexOf(_horizons, column.ProbeHorizon) * ProbeRing.Count;
        for (int k = 0; k <= _rule.Order; k++)
        {
            ReadOnlySpan<double> power = Power(k);
            double weight = k == 0 ? 1 : _rule.Weight(k, share);
            for (int probe = 0; probe < ProbeRing.Count; probe++)
            {
                values[probe] +=
                    weight * TensorPrimitives.Dot(power.Slice((first + probe) * payoff.Length, payoff.Length), payoff);
            }
        }
    }
}
