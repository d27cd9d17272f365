using System.Globalization;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>A date, with the time of day and the zone if they were written.</summary>
internal readonly partial record struct Moment(DateOnly Date, TimeSpan? Time = null, string Zone = "")
{
    /// <summary>Hours ahead of UTC, if the zone says.</summary>
    public double? Offset { get; init; }

    /// <summary>Its day's number with the fraction of its time, by its own clock.</summary>
    public double Days => Date.DayNumber + (Time?.TotalDays ?? 0);

    public bool HasZone => Time is not null && (Offset is not null || Zone.Length > 0);

    /// <summary>As it is written to be read again.</summary>
    public string Text => FormattableString.Invariant($"{Date:yyyy-MM-dd}") + (Time is { } time ? TimeText(time) + ZoneText : "");

    private string ZoneText =>
        Offset is { } hours ? $"{(hours < 0 ? '-' : '+')}{TimeSpan.FromHours(hours):hh\\:mm}" : $" {Zone}".TrimEnd();

    /// <summary>A moment that was given as a number, in which midnight means that only the date was known.</summary>
    public static Moment Of(DateTime time, string zone) =>
        new(DateOnly.FromDateTime(time), time.TimeOfDay == default ? null : time.TimeOfDay, zone)
        {
            Offset = Zones.OffsetOf(zone, time),
        };

    /// <summary>A date with the time of day that the rest of its text gives, if any; null if that is no valid time.</summary>
    public static Moment? At(DateOnly date, string rest)
    {
        if (Pattern().Match(rest) is not { Success: true } match)
        {
            return new Moment(date);
        }

        double Number(string group) =>
            match.Groups[group].Success
                ? double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;
        double hour = Number("hour");
        string half = match.Groups["half"].Value.ToUpperInvariant();
        string zone = match.Groups["zone"].Value is var name && name.Contains('/') ? name : name.ToUpperInvariant();
        double hours =
            (half.Length == 0 ? hour : hour % 12 + (half == "P" ? 12 : 0)) + Number("minute") / 60 + Number("second") / 3600;

        // A name such as Etc/GMT+5 counts the hours behind UTC.
        double? offset = match.Groups["sign"].Success
            ? (match.Groups["sign"].Value == "+" != zone.StartsWith("Etc/", StringComparison.OrdinalIgnoreCase) ? 1 : -1)
                * (Number("ahead") + Number("more") / 60)
            : Zones.OffsetOf(zone, date.ToDateTime(default).AddHours(hours));
        return
            hours > 24
            || (half.Length > 0 && hour > 12)
            || Number("minute") >= 60
            || Number("second") > 60
            || Math.Abs(offset ?? 0) > 14
            ? null
            : new Moment(date, TimeSpan.FromSeconds(Math.Round(3600 * hours, 3)), zone) { Offset = offset };
    }

    /// <summary>Actual/365, by the clock if both have a time of day and else by the dates.</summary>
    public double YearsSince(Moment start) =>
        (Date.DayNumber - start.Date.DayNumber + ((Time - start.Time)?.TotalDays - ((Offset - start.Offset) ?? 0) / 24 ?? 0))
        / 365;

    /// <summary>What <see cref="YearsSince"/> had to assume, if anything.</summary>
    public string? Assumption(string name, Moment start) =>
        Time is null != start.Time is null
            ? $"only {(Time is null ? "the valuation date" : name)} has a time of day{(Time is null ? $", and {name} has none" : "")}, so the dates alone were used"
        : Time is not null && (Offset is null || start.Offset is null) && (Offset, Zone) != (start.Offset, start.Zone)
            ? $"{name} and the valuation date do not both have a known UTC offset, so they were taken to be in one zone"
        : null;

    private static string TimeText(TimeSpan time) =>
        $" {(int)time.TotalHours:00}:{time:mm\\:ss\\.fff}".Replace(".000", "", StringComparison.Ordinal);

    [GeneratedRegex(
        """
            (?: (?<![0-9+]) (?<hour>[0-9]{1,2}) [:h] (?<minute>[0-9]{2}) (?: : (?<second>[0-9]{2} (?:[.,][0-9]+)? ) )? (?![0-9])
              | ^\ ?T (?<hour>[0-9]{2}) (?: (?<minute>[0-9]{2}) (?<second>[0-9]{2})? )? (?![0-9:])
              | ^\ + (?<hour>[0-9]{1,2}) \. (?<minute>[0-9]{2}) (?: \. (?<second>[0-9]{2}) )? (?![0-9])
              | (?<![0-9]) (?<hour>[0-9]{1,2}) (?=\s*[ap]\.?m\b) )
            (?: \s* (?<half>[ap]) \.?m\b\.? )?
            (?: \s* [(\[]? (?<zone>[a-z]+ (?:/[a-z_]+(?:-[a-z_]+)*)+ | (?-i:[A-Z]{1,4}) | z | utc | et | [a-z]{2,3}t )\b )?
            (?: \s* (?<sign>[-+−]) (?<ahead>[0-9]{1,2}) (?: :?(?<more>[0-9]{2}) )? (?![0-9]) )?
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
