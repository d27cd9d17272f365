using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>
/// Looks at the columns that a reading left unused, by what they hold. One that could change the answer stops the reading with a
/// question, which the user answers by naming the column's field or by ignoring it.
/// </summary>
internal sealed partial class Audit(Table table, IEnumerable<int> used)
{
    // A date agrees with a maturity to within a long weekend, and the share by which day counts differ.
    private const double DateSlack = 3.5 / 365,
        DayCountSlack = 0.015;

    // A smaller rate than this would hardly move a price, and no rate in per cent is larger than the second.
    private const double LeastRate = 1e-3,
        MostPerCent = 30;

    private const int MostColumns = 200;

    public Table Table => table;

    /// <summary>The unused columns that hold anything.</summary>
    public int[] Unused { get; } =
    [.. table.Columns.Except(used).Where(column => table.Texts(column).Length > 0).Take(MostColumns)];

    /// <summary>Those of them that hold dates.</summary>
    public IEnumerable<int> Dates => Unused.Where(column => table.Holds(column, DateText.IsDateOrDigits));

    /// <summary>Offers the one unused column that could give a field that is missing, or else leaves its name to the user.</summary>
    public Remedy Offer(Field field, Func<int, bool> fits) =>
        Unused.Where(fits).ToArray() is [var only] ? table.As(field.Name, only) : Remedy.Column(field.Name);

    /// <summary>Stops at the first unused column that seems to give a field.</summary>
    public void RequireNone(Field field, Func<int, bool> seemsToGive)
    {
        if (Unused.Where(seemsToGive).ToArray() is [var column, ..])
        {
            throw Question(field, column, $"it seems to give {field.Name}", table.As(field.Name, column));
        }
    }

    public InvalidInputException Question(Field field, int column, string finding, params Remedy[] remedies) =>
        table.Reading.Conflict(
            field,
            $"column '{table.NameOf(column)}' is not used, but {finding}; "
                + $"pass {Phrase.Join(" ", remedies)}, or {table.Ignore(column)} if it does not matter",
            remedies
        );

    public bool Says(int column, string words) => Words.Says(table.Header[column], words);

    /// <summary>Stops at a column that says that the options can be exercised early, where nothing else gives their exercise.</summary>
    public void RequireNoExercise()
    {
        bool IsStyle(int column) =>
            table.Holds(column, cell => Words.StyleOf(cell) is not null)
            && table.Texts(column).Any(cell => Words.StyleOf(cell) != ExerciseStyle.European && cell.Length > 1);
        bool IsCode(int column) =>
            table.Holds(column, cell => cell is "A" or "E") && (table.Texts(column).Length > 1 || Says(column, @"exer\w*|style"));
        RequireNone(Field.Exercise, column => IsStyle(column) || IsCode(column));
        foreach (int column in Unused)
        {
            bool isFlag = Says(column, "american|early") && table.Texts(column).Any(cell => Words.YesOrNo(cell) != false);
            if (isFlag || table.Texts(column).Any(EarlyOption().IsMatch))
            {
                throw Question(Field.Exercise, column, "it seems to give exercise", new Remedy(Field.Exercise.Name));
            }
        }
    }

    /// <summary>Stops at a column that looks like a rate or a yield, where one of the two would be taken as zero.</summary>
    /// <param name="hasRate">Whether the rate is given.</param>
    /// <param name="hasYield">Whether the yield is.</param>
    /// <param name="mostValues">How many different rates there can be. A chain has one for each expiry.</param>
    public void RequireNoRate(bool hasRate, bool hasYield, int mostValues = int.MaxValue)
    {
        bool IsYield(int column) => Says(column, @"div\w*|yield|yld|foreign|carry|borrow|repo");
        bool SaysRate(int column) => Says(column, @"rates?|interest|libor|sofr|euribor");
        RequireNone(Field.Dividend, column => !hasYield && IsYield(column) && MayBeRates(column, MostPerCent));
        RequireNone(Field.Rate, column => !hasRate && SaysRate(column) && MayBeRates(column, MostPerCent));
        foreach (int column in Unused.Where(column => !(hasRate && hasYield) && !IsYield(column) && !SaysRate(column)))
        {
            // A rate is quoted with few digits, or is the same for many rows. A computed result is neither.
            string[] texts = table.Texts(column);
            bool isQuoted = texts.All(text => text.Length <= 7) || 2 * texts.Length <= table.Sample(column).Length;
            if (isQuoted && texts.Length <= mostValues && table.Header[column] != "" && MayBeRates(column, Usual.LargestRate))
            {
                string field =
                    hasRate ? Field.Dividend.Name
                    : hasYield ? Field.Rate.Name
                    : "FIELD";
                throw Question(Field.Rate, column, "it could give rate or dividend", table.As(field, column));
            }
        }
    }

    /// <summary>Stops at dates that rise with the maturities, as their expiries would, but lie elsewhere.</summary>
    /// <param name="lives">The rows whose maturity was read from no date, with their years.</param>
    /// <param name="today">Without it, the dates are counted from the first of them.</param>
    /// <param name="field">The field as which the dates would be read.</param>
    /// <param name="also">What else must be said for them to count.</param>
    public void RequireNoOtherExpiry(IEnumerable<(int Row, double Years)> lives, Moment? today, Field field, params Remedy[] also)
    {
        foreach (int column in Dates)
        {
            Func<int, Moment?> dateOf = DatesIn(column);
            (double Years, Moment Date)[] pairs =
            [
                .. from life in lives.Take(Table.MostSampled).DistinctBy(life => (life.Years, table.Cell(life.Row, column)))
                let date = dateOf(life.Row)
                where date is not null
                orderby life.Years
                select (life.Years, date.Value),
            ];
            bool rise = pairs
                .Zip(pairs.Skip(1))
                .All(two => two.First.Years < two.Second.Years && two.First.Date.Date < two.Second.Date.Date);
            if (pairs is not [var first, ..] || !rise || first.Date.Date <= today?.Date)
            {
                continue;
            }

            foreach ((double years, Moment date) in pairs)
            {
                double counted = today is { } start ? date.YearsSince(start) : first.Years + date.YearsSince(first.Date);
                if (Math.Abs(counted - years) > DateSlack + DayCountSlack * years)
                {
                    string finding =
                        $"its dates disagree with the maturities: {date.Text} is not {Math.Round(365 * years)} days away";
                    throw Question(field, column, finding, [table.As(field.Name, column), .. also]);
                }
            }
        }
    }

    /// <summary>Gives a row's date in a column. One that has two readings is taken month first.</summary>
    public Func<int, Moment?> DatesIn(int column)
    {
        DateOrder order = CellFormat.Infer(table, [column])[column].DateOrder == DateOrder.Dmy ? DateOrder.Dmy : DateOrder.Mdy;
        return row => DateText.Parse("date", table.Cell(row, column), order);
    }

    private bool MayBeRates(int column, double largest)
    {
        const string OtherThings =
            @"\w*vol\w*|\w*iv|\w*price|px|prem\w*|bid|ask|mid|mark|last|close|open|high|low|value|cost|fees?|change|chg|chng|gain|"
            + @"loss|pnl|return|acct|account|weight|spread|error\w*|residual\w*|expected|reference|ref|accuracy|tolerance|"
            + @"delta|gamma|vega|theta|rho|vanna|volga|charm|^d|sigma|\w*moneyness|time|^t|year\w*|term|tenor|fx|exchange|spot|strike|coupon|margin|tick\w*";
        double[] sizes = Array.ConvertAll(table.Numbers(column), Math.Abs);
        return sizes.Length > 0 && sizes.Max() >= LeastRate && sizes.Max() <= largest && !Says(column, OtherThings);
    }

    [GeneratedRegex(@"(american|bermudan)\W?_?(call|put|option)|(call|put)\W+american", RegexOptions.IgnoreCase)]
    private static partial Regex EarlyOption();
}
