using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>Takes one step of a <see cref="LaguerreRule"/> for many slots, each of its own length. A workspace that allocates only to grow.</summary>
internal sealed class ColumnStepper<T>(ColumnResolvent<T> resolvent, ColumnTape<T>? tape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The slots that are solved together. Short vectors stay in the near caches, and long ones share the reading of their large LU.
    private const int NarrowPanel = 8,
        WidePanel = 32,
        LongVector = 2000;

    // The multiplier's cap over its exact bound. Without a cap, the wiggles of a projected kink would become a bias.
    private const double Headroom = 1.05;

    private readonly AlignedBuffer _solved = new(),
        _kept = new();
    private ColumnFields<T> _fields = new();

    private int Count => _fields.Length / Vector<T>.Count;

    /// <summary>The steps are in the order of their barriers, from the furthest.</summary>
    public void Step(
        ColumnFields<T> fields,
        ReadOnlySpan<ColumnStep> steps,
        LaguerreRule rule,
        in Period period,
        bool hasObstacle
    )
    {
        _fields = fields;
        int width = fields.Length < LongVector ? NarrowPanel : WidePanel;
        for (int first = 0; first < steps.Length; first += width)
        {
            ReadOnlySpan<ColumnStep> panel = steps.Slice(first, Math.Min(width, steps.Length - first));
            _solved.Reserve<T>(panel.Length * fields.Stage.Fields * fields.Length);
            _kept.Reserve<T>(panel.Length * fields.Stage.Fields * fields.Length);
            if (hasObstacle)
            {
                StepUnderObstacle(panel, rule, period);
            }
            else
            {
                StepFreely(panel, rule);
            }

            tape?.RecordStep([.. panel]);
        }
    }

    private static Span<Vector<T>> Lanes(Span<T> values) => MemoryMarshal.Cast<T, Vector<T>>(values);

    private static Vector<T> Splat(double value) => new(T.CreateTruncating(value));

    private Span<Vector<T>> Own(int slot, int field) => Lanes(_fields.Slot(slot)).Slice(field * Count, Count);

    private Span<Vector<T>> InPanel(AlignedBuffer panel, int place) => Lanes(panel.As<T>()).Slice(place * Count, Count);

    private void Solve(ReadOnlySpan<ColumnStep> steps)
    {
        Span<T> panel = _solved.As<T>();
        resolvent.Apply(panel, steps);
        if (tape is not null)
        {
            panel.CopyTo(tape.Saved.Push(panel.Length));
        }
    }

    /// <summary>u gains each weight times (I − R)ᵏ u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepFreely(ReadOnlySpan<ColumnStep> steps, LaguerreRule rule)
    {
        int vectors = steps.Length * _fields.Stage.Fields;
        for (int place = 0; place < vectors; place++)
        {
            Own(steps[place % steps.Length].Slot, place / steps.Length).CopyTo(InPanel(_solved, place));
        }

        for (int k = 1; k <= rule.Order; k++)
        {
            Solve(steps);
            for (int place = 0; place < vectors; place++)
            {
                ref readonly ColumnStep step = ref steps[place % steps.Length];
                Span<Vector<T>> state = Own(step.Slot, place / steps.Length),
                    power = InPanel(_kept, place);
                AddTerm(Splat(rule.Weight(k, step.Share)), k == 1 ? state : power, InPanel(_solved, place), power, state);
            }
        }
    }

    /// <summary>Takes R times a power from that power, which gives the next. That is kept, added to the state, and left to be solved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTerm(
        Vector<T> weight,
        ReadOnlySpan<Vector<T>> before,
        Span<Vector<T>> solved,
        Span<Vector<T>> power,
        Span<Vector<T>> state
    )
    {
        for (int i = 0; i < state.Length; i++)
        {
            Vector<T> next = before[i] - solved[i];
            solved[i] = next;
            power[i] = next;
            state[i] += weight * next;
        }
    }

    /// <summary>The rule's two stages, each with Ikonen and Toivanen's splitting, which adds a multiplier to its right-hand side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepUnderObstacle(ReadOnlySpan<ColumnStep> steps, LaguerreRule rule, in Period period)
    {
        int vectors = steps.Length * _fields.Stage.Fields;
        double c = 1 / rule.Gamma - 1;
        for (int place = 0; place < vectors; place++)
        {
            (int field, int i) = Math.DivRem(place, steps.Length);
            Add(Own(steps[i].Slot, field), Own(steps[i].Slot + 1, field), InPanel(_solved, place));
        }

        SolveAndProject(steps, period, 0);
        for (int place = 0; place < vectors; place++)
        {
            (int field, int i) = Math.DivRem(place, steps.Length);
            (double a, double b) = rule.StageWeights(steps[i].Share);
            BeginSecondStage(
                (Splat(a), Splat(b), Splat(c)),
                Own(steps[i].Slot, field),
                Own(steps[i].Slot + 1, field),
                InPanel(_solved, place)
            );
        }

        SolveAndProject(steps, period, c);
        for (int place = 0; place < vectors; place++)
        {
            (int field, int i) = Math.DivRem(place, steps.Length);
            AddScaled(Splat(rule.StageWeights(steps[i].Share).Second), InPanel(_solved, place), Own(steps[i].Slot, field));
        }
    }

    /// <summary>Writes the second stage's right-hand side over U, and moves the state to all of the step's end but b V.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BeginSecondStage(
        (Vector<T> A, Vector<T> B, Vector<T> C) factors,
        Span<Vector<T>> state,
        ReadOnlySpan<Vector<T>> multiplier,
        Span<Vector<T>> stage
    )
    {
        (Vector<T> a, Vector<T> b, Vector<T> c) = factors;
        for (int i = 0; i < state.Length; i++)
        {
            Vector<T> start = state[i],
                change = stage[i] - start;
            state[i] = start + a * change - b * stage[i];
            stage[i] = start + c * change + multiplier[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<Vector<T>> first, ReadOnlySpan<Vector<T>> second, Span<Vector<T>> sum)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = first[i] + second[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(Vector<T> factor, ReadOnlySpan<Vector<T>> addend, Span<Vector<T>> sum)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += factor * addend[i];
        }
    }

    /// <summary>
    /// The cap holds for a whole step, in which the first stage's multiplier has some weight beside the second's. So where exercise
    /// begins within the step, the second may make up for the first. Tangents come first, since they need the field as it was solved.
    /// </summary>
    private void SolveAndProject(ReadOnlySpan<ColumnStep> steps, in Period period, double weightOfFirst)
    {
        Solve(steps);
        double scale = Headroom * resolvent.Shift;
        for (int i = 0; i < steps.Length; i++)
        {
            Affine obstacle = steps[i].Obstacle;
            var bounds = new Bounds(_fields, obstacle, scale * period.Decay(obstacle), weightOfFirst);
            Span<Vector<T>> solved = InPanel(_solved, i),
                multiplier = Own(steps[i].Slot + 1, 0);
            for (int field = 1; field < _fields.Stage.Fields; field++)
            {
                Direction direction = period.Directions[field - 1];
                Affine decay = new(direction.Rate * obstacle.Cash, direction.Dividend * obstacle.Asset);
                var change = new Bounds(_fields, default, scale * direction.Length * decay, weightOfFirst);
                ProjectTangent(
                    bounds,
                    change,
                    solved,
                    multiplier,
                    InPanel(_solved, field * steps.Length + i),
                    Own(steps[i].Slot + 1, field)
                );
            }

            if (tape is not null)
            {
                SaveProjection(bounds, new(_fields, default, default, weightOfFirst), solved, multiplier);
            }

            Project(bounds, solved, multiplier);
        }
    }

    /// <summary>
    /// Saves three derivatives of <see cref="Project"/> at each unknown: of the stage and of the new multiplier in the value that is
    /// held, and of the stage in the old multiplier.
    /// </summary>
    private void SaveProjection(Bounds bounds, Bounds still, ReadOnlySpan<Vector<T>> solved, ReadOnlySpan<Vector<T>> multiplier)
    {
        Span<Vector<T>> slopes = Lanes(tape!.Saved.Push(3 * _fields.Length));
        slopes.Fill(Vector<T>.One);
        ProjectTangent(bounds, still, solved, multiplier, slopes[(2 * Count)..], slopes.Slice(Count, Count));
        slopes.Slice(Count, Count).Clear();
        ProjectTangent(bounds, still, solved, multiplier, slopes[..Count], slopes.Slice(Count, Count));
    }

    /// <summary>Takes the old multiplier off a solution, and adds a new one that lifts it to the obstacle, as far as the cap allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(Bounds bounds, Span<Vector<T>> solved, Span<Vector<T>> multiplier)
    {
        for (int i = 0; i < solved.Length; i++)
        {
            Vector<T> held = solved[i] - multiplier[i],
                floor = bounds.Floor(i),
                cap = Vector.MaxNative(bounds.Cap(i), Vector<T>.Zero),
                lift = Vector.MaxNative(Vector.MinNative(floor - held, bounds.Allowance(cap, multiplier[i])), Vector<T>.Zero);

            // The value is never negative, so it cannot rest on a negative obstacle.
            lift &= Vector.GreaterThan(floor, Vector<T>.Zero);
            multiplier[i] = Vector.MinNative(lift, cap);
            solved[i] = held + lift;
        }
    }

    /// <summary>The derivative of <see cref="Project"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ProjectTangent(
        Bounds bounds,
        Bounds change,
        ReadOnlySpan<Vector<T>> solved,
        ReadOnlySpan<Vector<T>> multiplier,
        Span<Vector<T>> tangent,
        Span<Vector<T>> tangentMultiplier
    )
    {
        for (int i = 0; i < solved.Length; i++)
        {
            Vector<T> floor = bounds.Floor(i),
                lack = floor - solved[i] + multiplier[i],
                cap = bounds.Cap(i),
                held = tangent[i] - tangentMultiplier[i],
                lift = Vector.ConditionalSelect(
                    Vector.LessThan(lack, bounds.Allowance(cap, multiplier[i])),
                    -held,
                    change.Allowance(change.Cap(i), tangentMultiplier[i])
                );
            lift &= Vector.GreaterThan(Vector.MinNative(Vector.MinNative(lack, cap), floor), Vector<T>.Zero);
            tangentMultiplier[i] = Vector.ConditionalSelect(
                Vector.LessThan(lack, cap) | Vector.Equals(lift, Vector<T>.Zero),
                lift,
                change.Cap(i)
            );
            tangent[i] = held + lift;
        }
    }

    /// <summary>The obstacle and the multiplier's cap, which are both affine in the spot.</summary>
    private readonly ref struct Bounds(ColumnFields<T> fields, Affine floor, Affine cap, double weightOfFirst)
    {
        private readonly ReadOnlySpan<Vector<T>> _ones = Lanes(fields.Ones),
            _spots = Lanes(fields.Spots);
        private readonly Vector<T> _floorCash = Splat(floor.Cash),
            _floorAsset = Splat(floor.Asset),
            _capCash = Splat(cap.Cash),
            _capAsset = Splat(cap.Asset),
            _weightOfFirst = Splat(weightOfFirst);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<T> Floor(int i) => _floorCash * _ones[i] + _floorAsset * _spots[i];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<T> Cap(int i) => _capCash * _ones[i] + _capAsset * _spots[i];

        /// <summary>The cap, and what the stage before has left of its own.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<T> Allowance(Vector<T> ownCap, Vector<T> before) => ownCap + _weightOfFirst * (ownCap - before);
    }
}
