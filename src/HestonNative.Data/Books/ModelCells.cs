using System.Globalization;
using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>A model as five cells. Each but v0 may hold until:value pairs, of which the last holds on.</summary>
internal static class ModelCells
{
    /// <param name="cells">In the order of <see cref="BookFields.Model"/>.</param>
    /// <param name="clock">For the pairs whose times are dates.</param>
    public static HestonModel Read(ReadOnlySpan<Cell> cells, Clock clock)
    {
        foreach (Cell cell in cells[1..])
        {
            if (cell.Number is null && cell.Text.Contains(':'))
            {
                return InPieces(cells[0].Ratio, [.. cells[1..].ToArray().Select(one => Steps(one, clock))]);
            }
        }

        return new(cells[0].Ratio, cells[1].Ratio, cells[2].Ratio, cells[3].Ratio, cells[4].Ratio);
    }

    /// <summary>The five texts that <see cref="Read"/> turns into the same model, and then the three of any jumps.</summary>
    public static IEnumerable<string> Texts(HestonModel model)
    {
        static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
        double[] ends = [.. model.LaterPieces.Select(piece => piece.Start), Math.Floor(model.Pieces.Last().Start) + 1];
        string Cell(ModelParameter parameter) =>
            parameter.Part == ModelPart.Piece && ends.Length > 1
                ? string.Join(' ', ends.Select((end, piece) => $"{Text(end)}:{Text(parameter.Get(model, piece))}"))
                : Text(parameter.Get(model, 0));
        return (model.Jumps is null ? Parameter.OfHeston : Parameter.OfModel).Select(Cell);
    }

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
        double[] ends = Array.ConvertAll(pairs, pair =>
            pair.Time.Years <= 0 ? throw cell.Bad("until:value pairs whose times are positive") : clock.Years(pair.Time)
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
            Array.FindLast(parameters[Array.IndexOf(Parameter.OfPiece, slot.Parameter)], step => step.Start <= starts[slot.Piece]).Value;
        return layout.Build(slot => slot.Parameter == Parameter.V0 ? v0 : InPiece(slot));
    }
}
