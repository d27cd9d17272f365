namespace HestonNative.Data;

/// <summary>The times of a list or of a rule, in years from today. Those that have passed are negative.</summary>
internal sealed record Schedule(double[] Times)
{
    /// <summary>Whether a rule gave them. The last is then the maturity.</summary>
    public bool IsRule { get; init; }

    /// <summary>Whether the rule had a first period that was too short, and joined it to the next.</summary>
    public bool HasJoinedFirstPeriod { get; init; }

    /// <summary>A rule's date for each time. One that has none, such as a maturity in years, is missing from the end.</summary>
    public Moment[] Dates { get; init; } = [];

    public double[] Passed => Array.FindAll(Times, time => time < 0);

    public double[] ToCome => Array.FindAll(Times, time => time >= 0);

    /// <summary>The times at the places that are kept.</summary>
    public Schedule Keeping(Func<double, int, bool> isKept) =>
        this with
        {
            Times = [.. Times.Where(isKept)],
            Dates = [.. Dates.Where((_, place) => isKept(Times[place], place))],
        };

    /// <summary>The list that reads back to the same times.</summary>
    public string Text =>
        string.Join(' ', Times.Select((time, k) => k < Dates.Length ? Dates[k].Text : CleanColumn.Text(time)));
}
