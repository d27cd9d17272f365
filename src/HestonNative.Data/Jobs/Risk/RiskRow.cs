namespace HestonNative.Data;

/// <summary>One position of a book, with its risk.</summary>
public sealed class RiskRow
{
    internal RiskRow(RiskFacts facts, Value[] cells)
    {
        Cells = cells;
        Id = facts.LabelColumn < 0 ? null : cells[facts.LabelColumn].ToString();
    }

    /// <summary>The number of its row in the file.</summary>
    public int Line { get; internal init; }

    /// <summary>Its cell in a column such as id or trade, if the book has one.</summary>
    public string? Id { get; }

    /// <summary>How many options are held; negative if they were sold, and null if that could not be read.</summary>
    public double? Quantity { get; internal init; }

    /// <summary>The price of one option; null if it could not be priced.</summary>
    public double? Price { get; internal init; }

    /// <summary>The estimate of that price's error.</summary>
    public double? ErrorEstimate { get; internal init; }

    /// <summary>It is inexact too if some of the position's risk is missing.</summary>
    public PriceStatus Status { get; internal init; }

    /// <summary>Why it is not ok, and what was assumed in reading it. It may be empty.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>Its value and its risk in money; null if it could not be priced.</summary>
    public Exposure? Exposure { get; internal init; }

    /// <summary>Its cells in the book.</summary>
    internal Value[] Cells { get; }

    /// <summary>The message without the row's place in the file, so that rows can have it alike.</summary>
    internal string Reason { get; init; } = "";

    internal double? Spot { get; init; }

    /// <summary>What people call it.</summary>
    internal string Name => Id is [_, ..] ? Id : $"row {Line}";
}

/// <summary>The sum over some positions.</summary>
public sealed class RiskTotal
{
    private const double DaysInYear = 365;

    internal RiskTotal(RiskRow[] rows)
    {
        RiskRow[] priced = Array.FindAll(rows, row => row.Exposure is not null);
        Positions = priced.Length;
        Unpriced = Array.FindAll(rows, row => row.Status == PriceStatus.Error);
        Inexact = Array.FindAll(rows, row => row.Status == PriceStatus.Inexact);
        Exposure = priced.Length == 0 ? null : priced.Select(row => row.Exposure!).Aggregate((sum, one) => sum.Plus(one));
        if (priced.Length > 0 && Array.TrueForAll(priced, row => row.Spot is not null))
        {
            CashDelta = priced.Sum(row => row.Exposure!.Delta * row.Spot);
            CashGamma = priced.Sum(row => row.Exposure!.Gamma * row.Spot * row.Spot) / 100;
        }
    }

    /// <summary>The column of a subtotal; null for the whole book.</summary>
    public string? Column { get; internal init; }

    /// <summary>The cell that its rows have in that column.</summary>
    public string? Group { get; internal init; }

    /// <summary>How many positions it counts.</summary>
    public int Positions { get; }

    /// <summary>Their value and their risk in money; null if there are none.</summary>
    public Exposure? Exposure { get; }

    /// <summary>Delta times the spot: the worth of the shares that would move as the positions do.</summary>
    public double? CashDelta { get; }

    /// <summary>Gamma for 1%, which is ΓS²/100: the worth of the shares that delta gains if the spot rises by 1%.</summary>
    public double? CashGamma { get; }

    /// <summary>The time decay of one calendar day.</summary>
    public double? DecayPerDay => Exposure?.TimeDecay / DaysInYear;

    /// <summary>The rows that could not be priced, and are left out.</summary>
    public IReadOnlyList<RiskRow> Unpriced { get; }

    /// <summary>The rows that are counted, but are not ok.</summary>
    public IReadOnlyList<RiskRow> Inexact { get; }
}
