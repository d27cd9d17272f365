using System.Text.Json.Nodes;

namespace HestonNative.Data;

/// <summary>The risk of a portfolio, by its rows and their groups.</summary>
public sealed class BookRisk
{
    private const int MostNamed = 10;

    /// <param name="facts">What it says besides its figures.</param>
    /// <param name="places">One for each of the book's rows; null for one that another shard has.</param>
    /// <param name="report">The calculator's figures.</param>
    internal BookRisk(RiskFacts facts, RiskRow?[] places, RiskReport report)
    {
        Facts = facts;
        Places = places;
        Report = report;
        RiskRow[] rows = [.. places.OfType<RiskRow>()];
        Rows = rows;
        Total = new(rows);
        Subtotals = [.. facts.By.SelectMany(SubtotalsBy)];
    }

    /// <summary>The sum over the book.</summary>
    public RiskTotal Total { get; }

    /// <summary>One for each group of each column in <see cref="RiskJob.By"/>.</summary>
    public IReadOnlyList<RiskTotal> Subtotals { get; }

    /// <summary>One for each position, in order.</summary>
    public IReadOnlyList<RiskRow> Rows { get; }

    /// <summary>The vega by quote, the hedge, the ladder and the scenarios.</summary>
    public RiskReport Report { get; }

    /// <summary>Null unless <see cref="RiskJob.VarLevel"/> asked for it, and every scenario has a result.</summary>
    public ValueAtRisk? Var =>
        Facts.VarLevel is { } level && Report.Scenarios.Count > 0 && Report.Scenarios.All(day => day.Pnl is not null)
            ? ValueAtRisk.Of(level, Report.Scenarios.Select(day => day.Pnl!.Value))
            : null;

    /// <summary>How the files were understood, and the reasons to doubt the totals.</summary>
    public IReadOnlyList<Note> Notes =>
        [.. Facts.Notes, .. Gaps().Concat(Misses()).Concat(ThinTail()).Select(text => new Note(text, isWarning: true))];

    /// <summary>Whether every row has all its risk within the tolerance, in every scenario.</summary>
    public bool IsComplete => !Gaps().Any();

    internal RiskFacts Facts { get; }

    /// <summary>The rows by their places in the book; null for one that another shard has.</summary>
    internal RiskRow?[] Places { get; }

    /// <summary>The contents of risk.json.</summary>
    public JsonObject ToJson() => RiskJson.Of(this);

    /// <summary>The texts of the warnings, or those of the other notes.</summary>
    internal IEnumerable<string> Texts(bool areWarnings) => Notes.Texts(areWarnings, Facts.Dialect);

    private IEnumerable<RiskTotal> SubtotalsBy(string name)
    {
        int column = Array.IndexOf(Facts.Columns, name);
        return Rows.GroupBy(row => row.Cells[column].ToString())
            .Select(same => new RiskTotal([.. same]) { Column = name, Group = same.Key });
    }

    private IEnumerable<Phrase> Gaps()
    {
        if (Total.Unpriced.Count > 0)
        {
            yield return About(Total.Unpriced, "could not be priced, and are in no total");
        }

        if (Total.Inexact.Count > 0)
        {
            yield return About(Total.Inexact, "are counted, but are not ok; their messages say why");
        }

        ScenarioResult[] moves = [.. Report.Ladder, .. Report.Scenarios];
        if (Array.FindAll(moves, move => move.Unpriced > 0) is [var first, ..] lacking)
        {
            yield return $"{lacking.Length} scenarios or steps of the ladder leave out rows that could not be priced in them; in the first, {first.Message}";
        }

        if (moves.Count(move => move.Inexact > 0) is > 0 and var inexact)
        {
            yield return $"{inexact} scenarios or steps of the ladder have rows that missed the tolerance";
        }
    }

    private IEnumerable<Phrase> Misses()
    {
        if (Report.Ladder.Concat(Report.Scenarios).Where(move => !move.RepricesQuotes).ToArray() is [_, ..] missed)
        {
            yield return $"in {missed.Length} scenarios or steps of the ladder the model does not reprice the moved quotes, by up to {100 * missed.Max(move => move.QuoteMiss):0.00} vol points; a leverage follows any move that is free of arbitrage";
        }
    }

    private IEnumerable<Phrase> ThinTail()
    {
        if (Var is { } tail && ValueAtRisk.TailDays(tail.Level, Report.Scenarios.Count) < 1)
        {
            yield return $"{Report.Scenarios.Count} scenarios are too few for a level of {100 * tail.Level:0.####}%, so the value at risk is only the worst of them";
        }
    }

    private Phrase About(IReadOnlyList<RiskRow> rows, string fault)
    {
        IEnumerable<string> names = rows.Take(MostNamed)
            .Select(row => row.Id is [_, ..] ? $"row {row.Line} ({row.Id})" : row.Name);
        return $"{rows.Count} of {Places.Length} rows {fault}: {string.Join(", ", names)}{(rows.Count > MostNamed ? ", …" : "")}";
    }
}
