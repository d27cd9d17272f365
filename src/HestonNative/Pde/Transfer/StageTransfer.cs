using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Carries the solution back across a date, from one stage to another or within one. It interpolates in v. In x it samples each
/// piece at the element's nodes, applies all the date's events there, and projects once. A workspace that allocates only to grow.
/// </summary>
internal sealed class StageTransfer
{
    private readonly AlignedBuffer _change = new(),
        _later = new(),
        _samples = new(),
        _spots = new(),
        _sheared = new();
    private Stage? _from;
    private Stage _to = new();
    private int _fields;

    /// <summary>The later field of the last date, in the earlier variance basis.</summary>
    public ReadOnlySpan<double> Later => _later.Span;

    /// <summary>Sets an earlier stage's state and far sides. There is no later stage at the last date.</summary>
    public void Carry(Stage? later, EventDate date, Stage earlier)
    {
        (_from, _to, _fields) = (later, earlier, later?.Fields ?? 1);
        if (later is not null)
        {
            KeepLater(later, earlier.Basis);
        }

        var lines = new Lines(earlier.Basis);
        earlier.State.Clear();
        Span<double> target = lines.AreSheared ? _sheared.Zeros(earlier.Mesh.Nodes.Length * lines.Stride) : earlier.State;
        foreach (Piece piece in new PieceWalk(later?.Mesh, date, earlier.Mesh, lines))
        {
            AddPiece(piece, date, lines, target);
        }

        if (lines.AreSheared)
        {
            VarianceBasis basis = earlier.Basis;
            PaddedKernels.Multiply(
                basis.Tests,
                Strided.ByColumns(target, basis.Points),
                earlier.Field[..earlier.Size],
                basis.Stride,
                basis.Points
            );
        }

        earlier.Sides = earlier.Sides.Before(date, later?.Sides ?? default, earlier.Mesh);
    }

    /// <summary>Copies the later field and its tangents in the earlier variance basis, on their own mesh.</summary>
    private void KeepLater(Stage later, VarianceBasis basis)
    {
        ReadOnlySpan<double> change = later.Basis == basis ? [] : basis.ChangeFrom(later.Basis, _change);
        int size = later.Mesh.Nodes.Length * basis.Stride;
        Span<double> kept = _later.Resize(_fields * size);
        for (int field = 0; field < _fields; field++)
        {
            Span<double> from = later.FieldAt(field)[..later.Size],
                to = kept.Slice(field * size, size);
            if (change.IsEmpty)
            {
                from.CopyTo(to);
            }
            else
            {
                PaddedKernels.Multiply(change, Strided.ByColumns(from, later.Basis.Stride), to, basis.Stride, later.Basis.Size);
            }
        }
    }

    private void AddPiece(in Piece piece, EventDate date, in Lines lines, Span<double> target)
    {
        if (!piece.IsInOneZone)
        {
            Project(piece, StepCondition.Through, date, lines, target);
            return;
        }

        ref readonly StepCondition condition = ref date.Zones[piece.FirstZone];
        bool isUsual = piece.Fills(_to.Mesh, piece.Cell) && (!condition.GoesOn || (_from == _to && !condition.Moves));
        if (
            (condition.GoesOn || !condition.Paid.IsZero)
            && !(isUsual && WholeCell.TryAdd(_to, piece.Cell, condition, condition.GoesOn ? _later.Span : []))
        )
        {
            Project(piece, condition, date, lines, target);
        }
    }

    /// <summary>
    /// Samples the later value on a piece through a step condition, applies the date to the samples, and adds their moments.
    /// </summary>
    private void Project(in Piece piece, in StepCondition condition, EventDate date, in Lines lines, Span<double> target)
    {
        Span<double> samples = _samples.Resize((_to.Mesh.Degree + 1) * _fields * lines.Stride);
        if (_from is not null && condition.GoesOn)
        {
            ReadLater(_from, piece, condition, lines, samples);
        }
        else
        {
            samples.Clear();
        }

        if (!piece.IsInOneZone)
        {
            new LineCutter(_to.Mesh, lines, piece, Spots(piece, lines), samples, target, _to.Length).Apply(date);
        }
        else if (!condition.OnlyCarries)
        {
            new LineCutter(_to.Mesh, lines, piece, Spots(piece, lines), samples, target, _to.Length).Apply(condition);
        }

        AddMoments(piece, samples, lines.Stride, target);
    }

    /// <summary>eˣ on each line, at each of the element's nodes laid on a piece.</summary>
    private ReadOnlySpan<double> Spots(in Piece piece, in Lines lines)
    {
        SpotMesh mesh = _to.Mesh;
        if (!lines.AreSheared && piece.Fills(mesh, piece.Cell))
        {
            return _to.Spots[(piece.Cell * mesh.Degree * lines.Stride)..];
        }

        Span<double> spots = _spots.Resize((mesh.Degree + 1) * lines.Stride);
        for (int node = 0; node <= mesh.Degree; node++)
        {
            double y = piece.Y(mesh.Element.Nodes[node]);
            for (int line = 0; line < lines.Stride; line++)
            {
                spots[node * lines.Stride + line] = lines.X(line, y);
            }
        }

        TensorPrimitives.Exp(spots, spots);
        return spots;
    }

    /// <summary>Beyond the later mesh the tangents keep their values at its end.</summary>
    private void ReadLater(Stage later, in Piece piece, in StepCondition condition, in Lines lines, Span<double> samples)
    {
        (SpotMesh mesh, int count, int length) = (later.Mesh, later.Mesh.Degree + 1, samples.Length / _fields);
        int cell = Math.Clamp(piece.Source, 0, mesh.Cells - 1);
        Span<double> shares = stackalloc double[(_to.Mesh.Degree + 1) * count];
        for (int node = 0; node <= _to.Mesh.Degree; node++)
        {
            (double to, double share) = condition.Follow(piece.Y(_to.Mesh.Element.Nodes[node]));
            mesh.Evaluate(cell, to, share, shares.Slice(node * count, count));
        }

        for (int field = 0; field < _fields; field++)
        {
            ReadOnlySpan<double> blocks = _later.Span[((field * mesh.Nodes.Length + cell * mesh.Degree) * lines.Stride)..];
            PaddedKernels.Multiply(
                blocks,
                Strided.ByColumns(shares, count),
                samples.Slice(field * length, length),
                lines.Stride,
                count
            );
        }

        if (cell != piece.Source)
        {
            ReadSide(
                condition.Carry((piece.Source < 0 ? later.Sides.Low : later.Sides.High).Value),
                Spots(piece, lines),
                lines,
                samples[..length]
            );
        }
    }

    private static void ReadSide(Affine side, ReadOnlySpan<double> spots, in Lines lines, Span<double> samples)
    {
        for (int at = 0; at < samples.Length;)
        {
            foreach (double root in lines.RootWeights)
            {
                samples[at] = root * (side.Cash + side.Asset * spots[at]);
                at++;
            }
        }
    }

    /// <summary>By Lobatto's rule, which on a whole cell gives each node its own sample.</summary>
    private void AddMoments(in Piece piece, ReadOnlySpan<double> samples, int stride, Span<double> target)
    {
        (SpotMesh mesh, LobattoElement element, int count) = (_to.Mesh, _to.Mesh.Element, _to.Mesh.Degree + 1);
        (int firstNode, bool isWhole) = (piece.Cell * mesh.Degree, piece.Fills(mesh, piece.Cell));
        Span<double> tests = stackalloc double[count * count];
        for (int q = 0; q < count; q++)
        {
            double weight = piece.Length * element.Weights[q];
            if (isWhole)
            {
                tests[q * count + q] = weight * mesh.Heights[firstNode + q];
            }
            else
            {
                mesh.Evaluate(piece.Cell, piece.Y(element.Nodes[q]), weight, tests.Slice(q * count, count));
            }
        }

        for (int field = 0; field < _fields; field++)
        {
            Span<double> blocks = target.Slice(field * _to.Length + firstNode * stride, count * stride);
            PaddedKernels.AddProduct(
                1,
                samples[(field * count * stride)..],
                Strided.Transposed(tests, count),
                blocks,
                stride,
                count
            );
        }
    }
}
