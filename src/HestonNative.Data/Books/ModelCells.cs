using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>A model as five cells. Each but v0 may hold until:value pairs, of which the last holds on.</summary>
internal static class ModelCells
{
    /// <param name="cells">In the order of <see cref="BookFields.Model"/>.</param>
    /// <param name="fitted">It gives the parameters that have no cell.</param>
    /// <param name="clock">For the pairs whose times are dates.</param>
    public static HestonModel Read(ReadOnlySpan<Cell?> cells, HestonModel? fitted, Clock clock)
    {
        double v0 = cells[0]?.Ratio ?? fitted!.V0;
        foreach (Cell? cell in cells[1..])
        {
            if (cell is { } own ? own.Number is null && own.Text.Contains(':') : fitted!.LaterPieces.Count > 0)
            {
                (double, double)[] StepsOf(Cell? one, ModelParameter parameter) =>
                    one is { } given ? Steps(given, clock) : Steps(fitted!, parameter);
                return InPieces(v0, [.. cells[1..].ToArray().Zip(Parameter.OfPiece, StepsOf)]);
            }
        }

        return new(
            v0,
            cells[1]?.Ratio ?? fitted!.Kappa,
            cells[2]?.Ratio ?? fitted!.Theta,
            cells[3]?.Ratio ?? fitted!.Sigma,
            cells[4]?.Ratio ?? fitted!.Rho
        );
    }

    private static (double Start, double Value)[] Steps(HestonModel model, ModelParameter parameter) =>
        [.. model.Pieces.Select((piece, index) => (piece.Start, parameter.Get(model, index)))];

    /// <summary>Each value with the time from which it holds. A pair whose date has passed no longer counts.</summary>
    private static (double Start, double Value)[] Steps(Cell cell, Clock clock)
    {
        if (!cell.Text.Contains(':'))
        {
            return [(0, cell.Ratio)];
        }

        (Cell Time, Cell Value)[] pairs =
        [
            .. ListText.Pairs(cell, "a number, or until:value pairs separated by spaces, such as 0.25:2.1 1:1.8"),
        ];
        double[] ends = Array.ConvertAll(
            pairs,
            pair => pair.Time.Years <= 0 ? throw cell.Bad("until:value pairs whose times are positive") : clock.Years(pair.Time)
        );
        Require.Ascending(cell.Field, ends);
        return [.. pairs.Select((pair, i) => (i == 0 ? 0 : Math.Max(ends[i - 1], 0), pair.Value.Ratio))];
    }

    private static HestonModel InPieces(double v0, (double Start, double Value)[][] parameters)
    {
        double[] starts =
        [
            .. parameters
                .SelectMany(steps => steps)
                .Select(step => step.Start)
                .Where(start => start < Require.LongestMaturity)
                .Distinct()
                .Order(),
        ];
        var layout = new ParameterLayout(starts[1..], hasJumps: false);
        double InPiece(Slot slot) =>
            Array
                .FindLast(parameters[Array.IndexOf(Parameter.OfPiece, slot.Parameter)], step => step.Start <= starts[slot.Piece])
                .Value;
        return layout.Build(slot => slot.Parameter == Parameter.V0 ? v0 : InPiece(slot));
    }
}
